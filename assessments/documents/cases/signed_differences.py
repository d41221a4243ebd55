"""How two snapshots of a document differ, in all that a signature covers.

A part of a snapshot that this module does not know is compared value by value, so nothing that is added later can
differ unseen.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice

from assessments.documents.cases.cell_changes import CellChange, json_changes
from assessments.documents.cases.differences import Difference, differences
from assessments.documents.cases.snapshots import FrozenCase
from assessments.documents.core.calculated import calculated_type
from assessments.documents.core.canonical import JSON
from assessments.documents.core.rows import Row

# These say which revision it is, so they are compared only between two attempts at the same one.
OF_THE_REVISION = ("revision", "note", "earlier_releases")
# The list of what differs from the last release. It would repeat every difference, in either comparison.
LISTED = "changes"
# These follow from the content, and would only repeat its differences. They are listed where there is no other.
FOLLOWING = ("instances", "pictures", "surveyed", LISTED)
# These have words of their own, here or in `differences`.
WORDED = (
    "profile",
    "documents",
    "calculations",
    "variants",
    "derived",
    "findings",
    "relies_on",
    "differences_from_live",
)
WORDED_OF_A_DOCUMENT = ("records", "attachments", "listed")
WORDED_OF_A_RECORD = ("key", "values", "confirmed", "hash")
TITLES = {
    "project": "Project",
    "letterhead": "Letterhead",
    "signers": "Signers",
    "edition": "The rules by which cells are read",
    "observed": "What the verdicts count on",
    "more_differences": "Further differences from the drafts",
}
RELIED_ON = "Revisions relied on"
FROM_DRAFTS = "Where the drafts differed from the pinned values"
MOST_VALUES = 50


def signed_differences(old: FrozenCase, new: FrozenCase) -> list[Difference]:
    apart = (*OF_THE_REVISION, LISTED) if old.snapshot["revision"] != new.snapshot["revision"] else ()
    read = differences(old, new, whole_profile=True)
    found = _joined([*read, *_records(old, new), *_documents(old, new), *_calculations(old, new)])
    found += [*_findings(old, new), *_references(old, new)]
    before, after = (_without(case.snapshot, apart) for case in (old, new))
    for name in _without(before | after, (*WORDED, *FOLLOWING)):
        title = TITLES.get(name, name.replace("_", " ").capitalize())
        key = "" if name in ("project", "letterhead") else new.document
        found += _changed(key, key, title, before.get(name), after.get(name))
    return found or list(_changed(new.document, new.document, "Other signed data", before, after))


def _without(data: JSON, names: Collection[str]) -> JSON:
    return {name: value for name, value in data.items() if name not in names}


def _changed(key: str, document: str, title: str, before: JSON, after: JSON) -> Iterator[Difference]:
    if cells := list(islice(changes := json_changes(before, after), MOST_VALUES)):
        if more := sum(1 for _ in changes):
            cells.append(CellChange(f"… and {more} more values", "", ""))
        yield Difference(key, document, title, "changed", cells)


def _joined(found: list[Difference]) -> list[Difference]:
    """One line for each changed record or document, with each of its cells once."""
    lines: dict[object, Difference] = {}
    for place, one in enumerate(found):
        name = one.key if one.key and one.what == "changed" else place
        if first := lines.get(name):
            said = {cell.label for cell in first.cells}
            one = replace(first, cells=[*first.cells, *(cell for cell in one.cells if cell.label not in said)])
        lines[name] = one
    return list(lines.values())


def _records(old: FrozenCase, new: FrozenCase) -> Iterator[Difference]:
    before, after = (
        {one["key"]: one for document in case.snapshot["documents"].values() for one in document["records"]}
        for case in (old, new)
    )
    for key, row in new.kept.items():
        if key in before:
            rest = (_without(one[key], WORDED_OF_A_RECORD) for one in (before, after))
            yield from _changed(key, row.document, row.wording, *rest)
            # Another edition words them all anew, and is listed itself.
            if old.edition == new.edition and (cells := list(_worked_out(old, new, row))):
                yield Difference(key, row.document, row.wording, "changed", cells)


def _worked_out(old: FrozenCase, new: FrozenCase, row: Row) -> Iterator[CellChange]:
    """As they are printed, also those that are quoted from another document."""
    before, after = (case.snapshot["derived"].get(row.key) for case in (old, new))
    if not before or not after or before == after:
        return
    columns = {one.name: one for one in row.type.columns}
    for name in (one for one in after if one in before and one in columns and before[one] != after[one]):
        was, now = (case.cell(row, columns[name]).text for case in (old, new))
        if was != now:
            yield CellChange(columns[name].heading, was, now)
        else:
            yield from json_changes(before[name]["value"], after[name]["value"], columns[name].heading)


def _documents(old: FrozenCase, new: FrozenCase) -> Iterator[Difference]:
    for key, after in new.snapshot["documents"].items():
        if (before := old.snapshot["documents"].get(key)) is None:
            continue
        worded = (*WORDED_OF_A_DOCUMENT, *["description"] * (key == new.document))
        yield from _changed(key, key, after["title"], _without(before, worded), _without(after, worded))
        for record_type in new.heading(key).kind.all_types if key != new.document else ():
            if record_type.name in before["listed"] and record_type.name in after["listed"]:
                was, now = (
                    [row.key for row in a.rows(key, record_type) if b.row(row.key)] for a, b in ((old, new), (new, old))
                )
                if was != now and set(was) == set(now):
                    yield Difference(key, key, record_type.plural, "reordered", [])


def _calculations(old: FrozenCase, new: FrozenCase) -> Iterator[Difference]:
    earlier, later = (case.snapshot["calculations"] | case.snapshot.get("variants", {}) for case in (old, new))
    for name, after in later.items():
        if before := earlier.get(name):
            key = new.document if name not in new.snapshot["calculations"] else name
            # On other input, all of a result differs. The worked-out cells show what that comes to.
            implied = ("input", "input_hash", "output") if before["input_hash"] != after["input_hash"] else ()
            kept = ({"calculation": _timeless(_without(one, implied))} for one in (before, after))
            row = new.row(key) if calculated_type(key) else None
            title = row.title if row else name if name != key or calculated_type(key) else new.heading(key).title
            yield from _changed(key, row.document if row else key, title, *kept)


def _timeless(calculation: JSON) -> JSON:
    output = calculation.get("output")
    return calculation | {"output": _without(output, ["seconds"])} if isinstance(output, dict) else calculation


def _findings(old: FrozenCase, new: FrozenCase) -> Iterator[Difference]:
    before, after = (dict.fromkeys((one.record, one.severity, one.message) for one in c.findings) for c in (old, new))
    cells = defaultdict(list)
    for finding in before | after:
        key, severity, message = finding
        if (finding in before) != (finding in after):
            texts = (message * (finding in some) for some in (before, after))
            cells[key or new.document].append(
                CellChange(f"{severity.capitalize()} {'gone' if finding in before else 'new'}:", *texts)
            )
    for key, some in cells.items():
        row = new.row(key) or old.row(key)
        yield Difference(key, row.document if row else new.document, row.wording if row else "", "findings", some)


def _references(old: FrozenCase, new: FrozenCase) -> Iterator[Difference]:
    before, after = ({one["document"]: one for one in case.snapshot["relies_on"]} for case in (old, new))
    cells = []
    for key in before | after:
        was, now = before.get(key, {}), after.get(key, {})
        retitled = was.get("title") != now.get("title")
        texts = [f"revision {one['revision']}" + f", {one['title']}" * retitled if one else "" for one in (was, now)]
        if texts[0] != texts[1]:
            cells.append(CellChange(key, *texts))
    if cells:
        yield Difference(new.document, new.document, RELIED_ON, "changed", cells)
    hidden = (
        {one["key"] or one["title"]: _said(one) for one in case.snapshot["differences_from_live"]}
        for case in (old, new)
    )
    yield from _changed(new.document, new.document, FROM_DRAFTS, *hidden)


def _said(difference: JSON) -> str:
    cells = (f"{one['label']} {one['before'] or '—'} to {one['after'] or '—'}" for one in difference["cells"])
    return "; ".join(cells) or difference["what"]
