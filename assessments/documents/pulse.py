"""What an open page polls: whether anything has changed, and who else is there."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Max
from django.utils import timezone

from assessments.documents.canonical import digest
from assessments.documents.models import Document, Job, Presence
from assessments.documents.queues import attended, queue_of
from assessments.projects.models import Project, User

PRESENT_FOR = timedelta(seconds=25)
# Workers take some seconds to start.
PATIENCE = timedelta(seconds=15)


@dataclass(frozen=True)
class Stamp:
    # Differs whenever a page might.
    text: str
    busy: bool
    # A job has waited long, and its queue has no worker.
    unattended: bool


def stamp_of(project: Project) -> Stamp:
    jobs = Job.objects.filter(document__project=project)
    open_jobs = list(jobs.filter(state__in=Job.OPEN).order_by("id").defer("argument_json"))
    # A quick job can come and go between two polls.
    last_job = jobs.aggregate(last=Max("id"))["last"]
    progress = [(job.pk, job.state, round(job.share_done, 2), job.note) for job in open_jobs]
    waited_for = {queue_of(job) for job in open_jobs if job.created_at < timezone.now() - PATIENCE}
    unattended = bool(waited_for and waited_for - attended())
    return Stamp(digest([project.last_action, last_job, progress])[:16], bool(open_jobs), unattended)


def others_present(document: Document, user: User) -> list[str]:
    """Also notes that the user is here."""
    now = timezone.now()
    present = list(document.presences.filter(seen_at__gt=now - PRESENT_FOR).select_related("user").order_by("id"))
    # Most polls then write nothing.
    if not any(one.user == user and one.seen_at > now - PRESENT_FOR / 2 for one in present):
        mine = [Presence(document=document, user=user, seen_at=now)]
        Presence.objects.bulk_create(
            mine, update_conflicts=True, unique_fields=["document", "user"], update_fields=["seen_at"]
        )
    return [str(one.user) for one in present if one.user != user]
