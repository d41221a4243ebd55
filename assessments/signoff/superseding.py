"""Pinned releases that were superseded during a review, and what the newer ones would make of the set."""

from dataclasses import asdict, dataclass

from django.db.models import F

from assessments.documents.calculation.calculations import ask_for_variants, given_status
from assessments.documents.cases.differences import differences
from assessments.documents.cases.live import LiveCase
from assessments.documents.cases.snapshots import FrozenCase
from assessments.documents.core.canonical import JSON, digest
from assessments.documents.core.case import Case
from assessments.documents.core.rows import Shown
from assessments.signoff.freezing import MOST_DIFFERENCES
from assessments.signoff.models import Release, Review, Revision
from assessments.signoff.pinning import PinnedCase


@dataclass(frozen=True)
class Notice:
    """What the signers of one revision must have seen. docs/formats.md describes `content`."""

    content: JSON
    # A result on the newer releases is still being calculated.
    pending: bool

    @property
    def hash(self) -> str:
        """Of the releases alone: all else in it follows from them."""
        return digest([[one["document"], one["newer_hash"]] for one in self.content["superseded"]])


def newer_releases(revision: Revision) -> dict[Revision, Release]:
    """Each pinned input, however indirect, with its last release if that is another. For a release: as it was then."""
    pinned = {one.document_id: one for one in revision.relies_on.exclude(review=revision.review_id)}
    releases = Release.objects.filter(document__in=pinned).select_related("document").order_by("number")
    if pinned and (own := Release.objects.filter(revision=revision).first()):
        releases = releases.filter(at__lte=own.at)
    # A withdrawn release counts too: withdrawing it does not bring the older one back.
    return {pinned[one.document_id]: one for one in releases if one.number > pinned[one.document_id].number}


def notices(review: Review) -> dict[str, Notice]:
    """By document key, for the revisions of an open review that read something which a newer release has changed."""
    relied_on = Revision.objects.filter(relied_on_by__review=review).exclude(review=review)
    if not review.is_open or not relied_on.filter(document__releases__number__gt=F("number")).exists():
        return {}
    revisions = {one.document.key: one for one in review.revisions.select_related("document")}
    live = LiveCase(review.project)
    released = Revision.objects.filter(document__project=review.project, release__isnull=False)
    latest = {one.document.key: one for one in released.select_related("document").order_by("number")}
    case = PinnedCase(live, latest | revisions, ())
    case.profile = next(iter(revisions.values())).case.profile
    return {key: notice for key, one in revisions.items() if (notice := _notice(one, case, live))}


def hash_to_sign(review: Review, found: dict[str, Notice]) -> str:
    """No page that was read before a newer release can vouch for it."""
    return digest([review.manifest_hash, {k: one.hash for k, one in found.items()}]) if found else review.manifest_hash


def _notice(revision: Revision, case: PinnedCase, live: LiveCase) -> Notice | None:
    if not (newer := newer_releases(revision)):
        return None
    signed, key = revision.case, revision.document.key
    changes = differences(signed, case)
    # Once somebody has been asked, all are: otherwise a set could be left with nobody to give the last signature.
    if not changes and not revision.acknowledgements.exists():
        return None
    conclusion = signed.heading(key).kind.conclusion(case, key)
    content = {
        "superseded": [
            {
                "document": release.document.key,
                "revision": pinned.number,
                "newer_revision": release.number,
                "newer_hash": release.revision.content_hash,
                "released": release.at.date().isoformat(),
                "withdrawn": hasattr(release, "retraction"),
            }
            for pinned, release in sorted(newer.items(), key=lambda pair: pair[1].document.key)
        ],
        "conclusion": conclusion.text if conclusion else "",
        "verdicts": _verdicts(signed, case, key),
        "differences": [asdict(one) for one in changes[:MOST_DIFFERENCES]],
        "more_differences": len(changes[MOST_DIFFERENCES:]),
    }
    return Notice(content, _calculate(case, live, key))


def _verdicts(signed: FrozenCase, newer: Case, key: str) -> list[JSON]:
    found = []
    for row in sorted(signed.kept.values(), key=lambda row: row.document != key):
        if not (column := row.type.verdict_column) or (later := newer.row(row.key)) is None:
            continue
        was, now = signed.derived(row).get(column), newer.derived(later).get(column)
        if not (isinstance(was, Shown) and isinstance(now, Shown)) or was.text == now.text:
            continue
        # A report may quote another's verdict. One that it does not quote lacks its evidence here, and is never met.
        if row.document == key or was.text.startswith("Met"):
            about = next((one for _, source in row.links() if (one := signed.row(source))), row)
            named = {"key": row.key, "document": row.document, "judges": about.key, "title": about.wording}
            found.append(named | {"signed": was.text, "newer": now.text})
    return found


def _calculate(case: Case, live: LiveCase, key: str) -> bool:
    """Ask for the results that the newer releases need; returns whether any is still to come."""
    pending = False
    for used in {key, *(row.document for row in case.used(key))} & live.documents.keys():
        document = live.documents[used]
        if (method := document.kind.method) and (wanted := case.calculation(used)).missing:
            status = given_status(document, method, wanted.input)
            pending |= status.pending or status.output is not None
    return pending or any(one.pending or one.output is not None for one in ask_for_variants(case, live, key).values())
