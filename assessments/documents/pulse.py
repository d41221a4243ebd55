"""What an open page polls: whether anything has changed, and who else is there."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Max
from django.utils import timezone

from assessments.documents.canonical import digest
from assessments.documents.models import Document, Job, Presence
from assessments.projects.models import Project, User

PRESENT_FOR = timedelta(seconds=25)
PATIENCE = timedelta(seconds=30)


@dataclass(frozen=True)
class Stamp:
    # Differs whenever a page might.
    text: str
    busy: bool
    # Jobs have waited long while none runs.
    unattended: bool


def stamp_of(project: Project) -> Stamp:
    jobs = Job.objects.filter(document__project=project)
    open_jobs = list(jobs.filter(state__in=Job.OPEN).order_by("id").only("state", "share_done", "note", "created_at"))
    # A quick job can come and go between two polls.
    last_job = jobs.aggregate(last=Max("id"))["last"]
    progress = [(job.pk, job.state, round(job.share_done, 2), job.note) for job in open_jobs]
    overdue = any(job.created_at < timezone.now() - PATIENCE for job in open_jobs)
    working = Job.objects.filter(state=Job.State.RUNNING, heartbeat__gt=timezone.now() - PATIENCE)
    return Stamp(
        digest([project.last_action, last_job, progress])[:16], bool(open_jobs), overdue and not working.exists()
    )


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
