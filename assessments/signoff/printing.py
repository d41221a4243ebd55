"""Makes PDFs in the worker. A release's PDF is made once, from its snapshot, and kept."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import timedelta
from functools import partial

from django.utils import timezone

from assessments.documents.calculation import jobs
from assessments.documents.calculation.queues import RELEASED, VOLUME
from assessments.documents.cases.live import LiveCase, read_at_one_moment
from assessments.documents.cases.snapshots import FrozenCase, freeze
from assessments.documents.core.canonical import JSON, canonical
from assessments.documents.core.kinds import Progress
from assessments.documents.models import Document, Job
from assessments.documents.services.findings import findings_of
from assessments.projects.errors import Refused
from assessments.reports.contents import read_report
from assessments.reports.letterhead import letterhead_of
from assessments.reports.pdf import print_report, print_volume
from assessments.reports.sealing import seal_pdf, sealing_key
from assessments.reports.standing import Reassigned, Signed, Standing
from assessments.signoff.baselines import cautions_in, revisions_in, unsealable
from assessments.signoff.cautions import withdrawals
from assessments.signoff.freezing import snapshot_of
from assessments.signoff.models import (
    Acknowledgement,
    Baseline,
    DraftReport,
    Reassignment,
    Release,
    Report,
    Retraction,
    Revision,
    Signature,
    Volume,
)
from assessments.signoff.releases import withdrawn_evidence
from assessments.signoff.superseding import newer_releases, notices

DRAFT, WORD = "print_draft", "print_word"
DRAFTS_KEPT = timedelta(hours=1)


def standing_of(revision: Revision, *, released: bool) -> Standing:
    signatures = [] if revision.review.is_void else revision.signatures.all()
    given = [] if revision.review.is_void else list(revision.acknowledgements.all())
    notice, notice_hash = (given[-1].notice, given[-1].notice_hash) if given else (None, "")
    if current := notices(revision.review).get(revision.document.key):
        notice, notice_hash = current.content, current.hash
    newer = {} if revision.review.is_void else newer_releases(revision)
    return Standing(
        released=released,
        content_hash=revision.content_hash,
        manifest_hash=revision.review.manifest_hash,
        signatures=tuple(Signed(s.role, s.user_name, s.username, s.meaning, s.at, s.answers) for s in signatures),
        reassignments=tuple(
            Reassigned(r.role, r.user_name, str(r), r.reason, r.at) for r in revision.reassignments.all()
        ),
        newer={one.document.key: one.number for one in newer.values()},
        notice=notice,
        acknowledged=tuple(Signed(a.role, a.user_name, "", "", a.at) for a in given if a.notice_hash == notice_hash),
    )


def signatures_json(revision: Revision, cautions: Sequence[str] = ()) -> str:
    def listed(acts: Iterable[Signature | Reassignment | Acknowledgement], names: str) -> JSON:
        return [{name: getattr(one, name) for name in names.split()} | {"at": one.at.isoformat()} for one in acts]

    signatures = listed(revision.signatures.all(), "role user_name username meaning content_hash answers")
    standing: JSON = {
        "imported_from": revision.review.imported_from,
        "withdrawn": Retraction.objects.filter(release__revision=revision).exists(),
    }
    if withdrawn := withdrawn_evidence(revision):
        standing["withdrawn_evidence"] = sorted(map(str, withdrawn))
    if cautions:
        standing["baseline_cautions"] = list(cautions)
    if reassignments := listed(revision.reassignments.all(), "role user_name replaced_name by_name reason"):
        standing["reassignments"] = reassignments
    if acknowledgements := listed(revision.acknowledgements.all(), "role user_name notice notice_hash"):
        standing["acknowledgements"] = acknowledgements
    return canonical({"signatures": signatures, "manifest": json.loads(revision.review.manifest_json), **standing})


def _embedded(revision: Revision, cautions: Sequence[str] = ()) -> dict[str, str]:
    key = revision.document.key
    return {f"{key}.json": revision.snapshot_json, f"{key}.signatures.json": signatures_json(revision, cautions)}


def _job(document: Document, task: str, row_id: int, retry: bool) -> Job:
    """The job that prints this; a new one only if there is none, or to retry one that has ended."""
    job = document.jobs.filter(task=task, argument_json=canonical(row_id)).order_by("id").last()
    return jobs.queue(document, task, row_id) if job is None or (retry and job.state not in Job.OPEN) else job


def queue_report(release: Release, *, retry: bool = False) -> Job:
    return _job(release.document, RELEASED, release.pk, retry)


def store_report(release: Release, progress: Progress = lambda share, note: None) -> bytes:
    """The release's PDF, made now if it is not stored yet."""
    if (report := Report.objects.filter(release=release).first()) is None:
        revision = release.revision
        pdf = print_report(revision.case, standing_of(revision, released=True), progress, _embedded(revision))
        progress(0.9, "Sealing")
        report, _ = Report.objects.get_or_create(release=release, defaults={"pdf": seal_pdf(pdf, sealing_key())})
    return bytes(report.pdf)


def queue_volume(baseline: Baseline, *, retry: bool = False) -> Job:
    if reason := unsealable(baseline):
        raise Refused(reason)
    return _job(next(iter(revisions_in(baseline).values())).document, VOLUME, baseline.pk, retry)


def _print_volume(job: Job, progress: Progress) -> None:
    store_volume(job.document.project.baselines.get(pk=job.argument), progress)


def store_volume(baseline: Baseline, progress: Progress = lambda share, note: None) -> None:
    cautions = cautions_in(baseline)
    reports, listed = {}, []
    embedded: dict[str, str] = {}
    for done, (key, revision) in enumerate((revisions := revisions_in(baseline)).items()):
        progress(done / len(revisions), f"Adding {key}")
        heading = revision.case.heading(key)
        reports[f"{key} {heading.title}"] = store_report(revision.release)
        embedded |= _embedded(revision, then := cautions.get(key, []))
        listed.append(
            {
                "key": key,
                "title": heading.title,
                "kind": heading.kind.long_label,
                "document_number": heading.number,
                "cautions": [*then, *(one.text for one in withdrawals(revision) if one.text not in then)],
                "number": revision.number,
                "at": revision.release.at,
                "hash": revision.content_hash,
            }
        )
    cover = {"name": baseline.name, "at": baseline.at, "user_name": baseline.user_name, "reports": listed}
    cover["doubted"] = [one["key"] for one in listed if one["cautions"]]
    cover |= {"project_name": baseline.project.name, "letterhead": letterhead_of(baseline.project)}
    pdf = seal_pdf(print_volume(cover, reports, embedded), sealing_key())
    Volume.objects.get_or_create(baseline=baseline, defaults={"pdf": pdf})


def queue_draft(document: Document, revision: Revision | None = None) -> Job:
    """Of a submitted revision, or else of the document as it is when the worker gets to it."""
    forget_old_drafts()
    return jobs.queue(document, DRAFT, revision.pk if revision else None)


def forget_old_drafts() -> None:
    old = Job.objects.filter(task__in=(DRAFT, WORD), created_at__lt=timezone.now() - DRAFTS_KEPT)
    old.exclude(state__in=Job.OPEN).delete()


def _print_release(job: Job, progress: Progress) -> None:
    store_report(job.document.releases.get(pk=job.argument), progress)


def _print_draft(job: Job, progress: Progress) -> None:
    pdf = print_report(*copied(job.document, job.argument), progress)
    DraftReport.objects.update_or_create(job=job, defaults={"pdf": pdf})


def copied(document: Document, revision_id: int | None, *, releases: bool = False) -> tuple[FrozenCase, Standing]:
    """A revision, or else the document as it is now. Only with `releases` may the copy say that it is released."""
    if not revision_id:
        return read_at_one_moment(document.project, partial(_draft_case, document.key)), Standing(released=False)
    revision = document.revisions.get(pk=revision_id)
    release = Release.objects.filter(revision=revision).first() if releases else None
    standing = standing_of(revision, released=release is not None)
    return revision.case, replace(standing, since=_since(release)) if release else standing


def _since(release: Release) -> str:
    if hasattr(release, "retraction"):
        return f"This release has been withdrawn: {release.retraction.reason}"
    later = release.document.releases.filter(number__gt=release.number).last()
    return f"It has been superseded by revision {later.number}." if later else ""


def _draft_case(key: str, live: LiveCase) -> FrozenCase:
    document = live.documents[key]
    content = freeze(live, document.key, read_report)
    inputs = {used: live.documents[used] for used in FrozenCase(content).inputs}
    snapshot = snapshot_of(document, content, findings_of(live, document), inputs, [], submitted=False)
    return FrozenCase(json.loads(canonical(snapshot)))


jobs.TASKS |= {RELEASED: _print_release, DRAFT: _print_draft, VOLUME: _print_volume}
