"""Releases whose inputs have been released again with other values. No edit of a draft takes that away."""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial

from django.db.models import F

from assessments.documents.caching.memory import use_memory
from assessments.documents.cases.live import LiveCase
from assessments.documents.cases.snapshots import FrozenCase
from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.rows import filled
from assessments.signoff.models import Revision

# The topic under which the answers are remembered. Both revisions are frozen, so an answer never changes.
TOPIC = "superseded input"


def superseded_evidence(live: LiveCase, *revisions: Revision) -> dict[str, list[Revision]]:
    """By the key of each revision's document: the last releases of its inputs that differ in what it read.

    A withdrawn release counts too: withdrawing it does not bring the older one back.
    """
    by_id = {one.pk: one for one in revisions}
    cited = Revision.relies_on.through.objects.filter(
        from_revision__in=by_id, to_revision__document__releases__number__gt=F("to_revision__number")
    )
    if not (pairs := sorted(set(cited.values_list("from_revision", "to_revision", "to_revision__document")))):
        return {}
    released = Revision.objects.filter(document__in={document for *_, document in pairs}, release__isnull=False)
    inputs = {one.pk: one for one in released.select_related("document__project", "review").order_by("number")}
    last = {one.document_id: one for one in inputs.values()}
    use_memory(live)
    found = defaultdict(list)
    for reader, pinned, document in pairs:
        revision, newer = by_id[reader], last[document]
        if pinned not in inputs or document == revision.document_id:
            continue
        if live.recall((TOPIC, f"{reader}/{newer.pk}"), partial(_reads_otherwise, revision, inputs[pinned], newer)):
            found[revision.document.key].append(newer)
    return dict(found)


def newer_among(live: LiveCase, revision: Revision, others: Mapping[str, Revision]) -> list[Revision]:
    """The same, of these releases in place of the last ones."""
    use_memory(live)
    return [
        newer
        for pinned in revision.relies_on.select_related("document")
        if (newer := others.get(pinned.document.key)) and newer.number > pinned.number and newer != revision
        if live.recall((TOPIC, f"{revision.pk}/{newer.pk}"), partial(_reads_otherwise, revision, pinned, newer))
    ]


def left_on_superseded(released: Mapping[str, Revision], snapshots: Mapping[str, JSON]) -> list[Revision]:
    """The releases outside a set that would rest on superseded evidence once the set is released."""
    cases = {key: FrozenCase(one) for key, one in snapshots.items()}
    return [
        revision
        for key, revision in sorted(released.items())
        if key not in cases
        and any(
            _differs_in(revision, pinned, cases[pinned.document.key])
            for pinned in revision.relies_on.filter(document__key__in=cases).select_related("document")
        )
    ]


def _reads_otherwise(revision: Revision, pinned: Revision, newer: Revision, _: Case) -> bool:
    return _differs_in(revision, pinned, newer.case)


def _differs_in(revision: Revision, pinned: Revision, now: FrozenCase) -> bool:
    key = pinned.document.key
    if (kept := revision.case.snapshot["documents"].get(key)) is None:
        return False
    was = pinned.case
    read = [now.row(row.key) for row in revision.case.all_rows(key)]
    if None in read:
        return True
    listed = [row for row in now.all_rows(key) if row.type_name in kept["listed"]]
    # With what they now rest on, since a new continuation row changes a mode whose own cells stay.
    rows = (row for row in now.beneath([*filter(None, read), *listed]).values() if row.document == key)
    return any((old := was.row(row.key)) is None or filled(old.values) != filled(row.values) for row in rows)
