"""What an open page polls: whether anything has changed, and who else is there.

A page is drawn again whenever its stamp changes. In a crowd that would be all pages, all the time. So there, a
self-contained document's stamp follows at once only what its numbers rest on, and the rest of the project in rounds.
"""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import timedelta

from django.core.cache import caches
from django.db.models import Max
from django.utils import timezone

from assessments.documents.calculation.queues import attended, queue_of
from assessments.documents.core.canonical import digest
from assessments.documents.database.supplier_documents import SELF_CONTAINED_KINDS
from assessments.documents.models import Change, Document, Job, Link, Presence
from assessments.projects.models import Project, User
from assessments.projects.prepared import prepared

PRESENT_FOR = timedelta(seconds=25)
# Workers take some seconds to start.
PATIENCE = timedelta(seconds=15)
# People who have one of the project's documents open.
CROWD = 8
ROUND_SECONDS = 30
# Of a whole crowd together.
POLLS_PER_SECOND = 15
# So that the others' edits still show within 2 s.
LONGEST_PAUSE_SECONDS = 1.5


@dataclass(frozen=True)
class Stamp:
    # Differs whenever a page might.
    text: str
    busy: bool
    # A job has waited long, and its queue has no worker.
    unattended: bool


@dataclass(frozen=True)
class Pulse:
    stamp: Stamp
    # The names of the others who have the document open.
    others: list[str]
    # The least time until the page should ask again.
    pause_seconds: float = 0
    # For the parts of a page that show no record, if they can do with fewer redraws than the stamp asks for.
    general: str = ""


def pulse_of(project: Project, key: str, user: User) -> Pulse:
    """Also notes that the user has this document open, if there is one."""
    found = (
        prepared(Document.objects.all).filter(project=project, key=key).values_list("pk", "kind_name") if key else ()
    )
    if not found:
        return Pulse(stamp_of(project), [])
    ((document, kind_name),), now = found, timezone.now()
    lately = prepared(Presence.objects.all).filter(document__project=project, seen_at__gt=now - PRESENT_FOR)
    present = list(lately.values_list("document", "user", "seen_at"))
    here = {who: when for where, who, when in present if where == document}
    # Most polls then write nothing.
    if user.pk not in here or here[user.pk] < now - PRESENT_FOR / 2:
        mine = [Presence(document_id=document, user=user, seen_at=now)]
        Presence.objects.bulk_create(
            mine, update_conflicts=True, unique_fields=["document", "user"], update_fields=["seen_at"]
        )
    others = [_name_of(project, who) for who in sorted(here.keys() - {user.pk})]
    if (people := len({who for _, who, _ in present})) < CROWD:
        return Pulse(stamp_of(project), others)
    pause = min(people / POLLS_PER_SECOND, LONGEST_PAUSE_SECONDS)
    if kind_name not in SELF_CONTAINED_KINDS:
        return Pulse(stamp_of(project), others, pause)
    sources, last_change = _sources_of(project, document)
    # Each person's rounds start at another moment. They end one round after the project's last action.
    moment = min(now.timestamp(), (project.last_action_at or now).timestamp() + ROUND_SECONDS)
    turn = (moment + 7 * user.pk) // ROUND_SECONDS
    general = f"{project.last_general_action}:{turn}"
    return Pulse(_stamp([last_change, general], document__in=sources), others, pause, general)


def stamp_of(project: Project) -> Stamp:
    return _stamp(project.last_action, document__project=project)


def stamp_of_all(projects: Collection[int], changes: object) -> Stamp:
    """For a page that shows several. `changes` must differ whenever one of them does."""
    return _stamp(changes, document__project__in=projects)


def _stamp(changes: object, **whose: object) -> Stamp:
    jobs = prepared(Job.objects.all).filter(**whose)
    # A quick job can come and go between two polls.
    last_job = jobs.values_list("id", flat=True).last()
    open_jobs = list(jobs.filter(state__in=Job.OPEN).order_by("id").defer("argument_json")) if last_job else []
    progress = [(job.pk, job.state, round(job.share_done, 2), job.note) for job in open_jobs]
    waited_for = {queue_of(job) for job in open_jobs if job.created_at < timezone.now() - PATIENCE}
    unattended = bool(waited_for and waited_for - attended())
    return Stamp(digest([changes, last_job, progress])[:16], bool(open_jobs), unattended)


def _name_of(project: Project, user: int) -> str:
    name = f"name:{project.created_at.timestamp()}:{user}"
    return str(caches["process"].get_or_set(name, lambda: str(User.objects.get(pk=user)), 60))


def _sources_of(project: Project, document: int) -> tuple[Collection[int], int | None]:
    """The document with all that it rests on, and the last action that changed any of them."""
    cache, name = caches["process"], f"sources:{project.created_at.timestamp()}:{document}"
    looked_at, sources, last = cache.get(name, (None, {document}, None))
    if looked_at is None or looked_at < project.last_action:
        later = Change.objects.filter(project=project, action__gt=looked_at or 0, document__in=sources)
        # Only a change to one of them can add another.
        if changed := later.aggregate(last=Max("action"))["last"]:
            before, sources = sources, _beneath(document)
            last = changed if sources == before else _last_change(sources)
        cache.set(name, (project.last_action, sources, last), None)
    return sources, last


def _last_change(documents: Collection[int]) -> int | None:
    return Change.objects.filter(document__in=documents).aggregate(last=Max("action"))["last"]


def _beneath(document: int) -> set[int]:
    links = Link.objects.filter(target__deleted=False).values_list("source__document_id", flat=True).distinct()
    level = reached = {document}
    while level := set(links.filter(target__document__in=level)) - reached:
        reached = reached | level
    return reached
