"""How a snapshot differs from another case in what it read. `signed_differences.py` adds all else that is signed."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from assessments.documents.cases.cell_changes import CellChange, cell_changes
from assessments.documents.cases.snapshots import FrozenCase
from assessments.documents.core.calculated import calculated_type
from assessments.documents.core.canonical import canonical
from assessments.documents.core.case import Case
from assessments.documents.core.headings import Heading
from assessments.documents.core.rows import Row, filled
from assessments.projects.profile import DISPATCH_FIELDS
from assessments.sheets.columns import EXTRA
from assessments.sheets.figures import figure


@dataclass(frozen=True)
class Difference:
    # Of a record or a document; empty for the project's profile.
    key: str
    document: str
    title: str
    # Such as "changed", "added", "deleted", "reordered", "waiver added" or "calculated on other input".
    what: str
    cells: list[CellChange]


def differences(old: FrozenCase, new: Case, *, whole_profile: bool = False) -> list[Difference]:
    """Only in what the snapshot holds: another row of a worksheet that it uses does not outdate it."""
    found = []
    whole_profile = whole_profile or any(old.heading(key).kind.judges_dispatch for key in (old.document, *old.inputs))
    unread = () if whole_profile else DISPATCH_FIELDS
    profiles = (
        {name: one for name, one in case.profile.to_json().items() if name not in unread} for case in (old, new)
    )
    if cells := cell_changes(None, *profiles):
        found.append(Difference("", "", "Flight profile and rules", "changed", cells))
    present = {heading.key for heading in new.headings()}
    found += heading_differences(old.heading(old.document), new.heading(old.document))
    found += _waivers(old, new)
    found += _records(old, new, present)
    for key in (one for one in old.inputs if one in present):
        files = (_files(case.heading(key), lambda one: bool(old.row(one) and new.row(one))) for case in (old, new))
        if cells := cell_changes(None, *files):
            found.append(Difference(key, key, new.heading(key).title, "changed", cells))
    instances = ((name, was, new.instance_of(name)) for name, was in old.snapshot.get("instances", {}).items())
    if cells := [CellChange(f"“{name}” is an instance of", was, now) for name, was, now in instances if was != now]:
        found.append(Difference("", "", "The project's Items", "changed", cells))
    for key in old.snapshot["calculations"]:
        if calculated_type(key):
            # One that is gone is among the records' differences.
            if (row := new.row(key)) and new.calculation(key).input_hash != old.calculation(key).input_hash:
                found.append(Difference(key, row.document, row.title, "calculated on other input", []))
        elif key not in present or new.calculation(key).input_hash != old.calculation(key).input_hash:
            found.append(Difference(key, key, old.heading(key).title, "calculated on other input", []))
    return found


def heading_differences(old: Heading, new: Heading) -> Iterator[Difference]:
    """In a document's title, number, introduction and attachments."""
    words = (
        {"title": one.title, "number": one.number, "introduction": one.description} | _files(one) for one in (old, new)
    )
    if cells := cell_changes(None, *words):
        yield Difference(new.key, new.key, new.title, "changed", cells)


def _files(heading: Heading, counts: Callable[[str], bool] = bool) -> dict[str, str]:
    return {f"{EXTRA}File {one.name} on {one.record}": one.sha256 for one in heading.attachments if counts(one.record)}


def _waivers(old: FrozenCase, new: Case) -> Iterator[Difference]:
    """Of the findings that were signed. The drafts may also hold waivers that have lapsed."""
    if (before := old.waivers(old.document)) is None or (after := new.waivers(old.document)) is None:
        return
    findings = {one.id: one for one in (*old.findings, *(new.findings if isinstance(new, FrozenCase) else ()))}
    for name, finding in findings.items():
        if before.get(name) != after.get(name):
            yield waiver_difference(finding.record, old.document, finding.message, before.get(name), after.get(name))


def waiver_difference(
    key: str, document: str, finding: str, before: tuple[str, str] | None, after: tuple[str, str] | None
) -> Difference:
    what = "rewritten" if before and after else "added" if after else "gone"
    texts = (dict(zip(("rationale", "waived by"), one or (), strict=False)) for one in (before, after))
    return Difference(key or document, document, finding, f"waiver {what}", cell_changes(None, *texts))


def _records(old: FrozenCase, new: Case, present: set[str]) -> Iterator[Difference]:
    later = new.kept.copy() if isinstance(new, FrozenCase) else {row.key: row for row in new.used(old.document)}
    for key, kept in old.snapshot["documents"].items():
        types = [one for one in old.heading(key).kind.all_types if one.name in kept["listed"] or key == old.document]
        for record_type in types if key in present else ():
            listed = {row.key: row for row in new.rows(key, record_type)}
            later |= listed
            earlier = [row.key for row in old.rows(key, record_type) if row.key in listed]
            if key == old.document and earlier != [one for one in listed if one in old.kept]:
                yield Difference(key, key, record_type.plural, "reordered", [])
    new.fetch(old.kept)
    keys = sorted(old.kept | later, key=lambda key: (old.kept.get(key) or later[key]).document != old.document)
    for key in keys:
        before, after = old.row(key), new.row(key)
        if before and after:
            cells = row_changes(before, after)
            if before.document == old.document:
                cells += _derived(old, new, before, after)
            if cells:
                yield Difference(key, after.document, after.wording, "changed", cells)
        elif row := before or after:
            what = "added" if after else "deleted"
            # A snapshot cannot tell a record that it did not read from one that is not there.
            if isinstance(new, FrozenCase) and not _lists(old if after else new, row):
                what = "newly used" if after else "no longer used"
            yield Difference(key, row.document, row.wording, what, row_changes(before, after))


def _lists(case: FrozenCase, row: Row) -> bool:
    listed = case.snapshot["documents"].get(row.document, {}).get("listed", ())
    return row.document == case.document or row.type_name in listed


def row_changes(before: Row | None, after: Row | None) -> list[CellChange]:
    """In what is stored of a record. For one that is added or deleted, these are all its cells."""
    row = after or before
    assert row is not None
    cells = cell_changes(row.type, *(filled(one.values) if one else {} for one in (before, after)))
    if before and after:
        if before.document != after.document:
            cells.append(CellChange("Document", before.document, after.document))
        if before.confirmed != after.confirmed:
            cells += _confirmations(before, after)
    return cells


def _confirmations(before: Row, after: Row) -> Iterator[CellChange]:
    for column in after.type.link_columns:
        was: Mapping[str, str] = before.confirmed.get(column.name, {})
        for source, mark in after.confirmed.get(column.name, {}).items():
            if was.get(source, mark) != mark:
                yield CellChange(f"{column.heading}: the link to {source}", "", "confirmed anew")


def _derived(old: FrozenCase, new: Case, before: Row, after: Row) -> Iterator[CellChange]:
    for column in after.type.columns:
        if column.derived and not column.live_only and old.edition >= column.since_edition:
            was, now = old.cell(before, column), new.cell(after, column)
            # By value, so that a later version's rewording outdates no release.
            if canonical(was.value) != canonical(now.value):
                # Rounded for reading, a small move would look like none.
                alike = was.text == now.text and isinstance(was.value, float) and isinstance(now.value, float)
                texts = (figure(one.value, 8) if alike else one.text for one in (was, now))
                yield CellChange(column.heading, *texts)
