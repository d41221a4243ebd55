"""Makes PDFs in the worker. A release's PDF is made once, from its snapshot, and kept."""

import json
from datetime import timedelta
from functools import partial

from django.utils import timezone

from assessments.documents import jobs
from assessments.documents.canonical import canonical
from assessments.documents.findings import findings_of
from assessments.documents.kinds import Progress
from assessments.documents.live import LiveCase, read_at_one_moment
from assessments.documents.models import Document, Job
from assessments.documents.snapshots import FrozenCase, freeze
from assessments.reports.contents import Signed, Standing, read_report
from assessments.reports.pdf import print_report
from assessments.signoff.freezing import snapshot_of
from assessments.signoff.models import DraftReport, Release, Report, Revision

RELEASED, DRAFT = "print_release", "print_draft"
DRAFTS_KEPT = timedelta(hours=1)


def standing_of(revision: Revision, *, released: bool) -> Standing:
    signatures = [] if revision.review.is_void else revision.signatures.all()
    return Standing(
        released=released,
        content_hash=revision.content_hash,
        manifest_hash=revision.review.manifest_hash,
        signatures=tuple(Signed(s.role, s.user_name, s.username, s.meaning, s.at, s.answers) for s in signatures),
    )


def queue_report(release: Release, *, retry: bool = False) -> Job:
    """The job that prints the release; a new one only if there is none, or to retry one that has ended."""
    job = release.document.jobs.filter(task=RELEASED, input_hash=release.revision.content_hash).order_by("id").last()
    if job is None or (retry and job.state not in Job.OPEN):
        return jobs.queue(release.document, RELEASED, input_hash=release.revision.content_hash)
    return job


def store_report(release: Release, progress: Progress = lambda share, note: None) -> None:
    if not Report.objects.filter(release=release).exists():
        pdf = print_report(release.revision.case, standing_of(release.revision, released=True), progress)
        Report.objects.get_or_create(release=release, defaults={"pdf": pdf})


def queue_draft(document: Document, revision: Revision | None = None) -> Job:
    """Of a submitted revision, or else of the document as it is when the worker gets to it."""
    old = Job.objects.filter(task=DRAFT, created_at__lt=timezone.now() - DRAFTS_KEPT).exclude(state__in=Job.OPEN)
    old.delete()
    return jobs.queue(document, DRAFT, revision.pk if revision else None)


def _print_release(job: Job, progress: Progress) -> None:
    store_report(job.document.releases.get(revision__content_hash=job.input_hash), progress)


def _print_draft(job: Job, progress: Progress) -> None:
    if job.argument:
        revision = job.document.revisions.get(pk=job.argument)
        pdf = print_report(revision.case, standing_of(revision, released=False), progress)
    else:
        case = read_at_one_moment(job.document.project, partial(_draft_case, job.document.key))
        pdf = print_report(case, Standing(released=False), progress)
    DraftReport.objects.update_or_create(job=job, defaults={"pdf": pdf})


def _draft_case(key: str, live: LiveCase) -> FrozenCase:
    document = live.documents[key]
    content = freeze(live, document.key, read_report)
    inputs = {used: live.documents[used] for used in FrozenCase(content).inputs}
    return FrozenCase(json.loads(canonical(snapshot_of(document, content, findings_of(live, document), inputs, []))))


jobs.TASKS |= {RELEASED: _print_release, DRAFT: _print_draft}
