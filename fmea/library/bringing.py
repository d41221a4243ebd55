"""What comes with a part: its entry in the parts library, and the modes of its type."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from assessments.documents.core.case import Case
from assessments.documents.core.edits import Add, Delete, Edit, Set
from assessments.documents.core.rows import Row, filled
from fmea.library.entries import library_modes, library_parts, mode_type, starter_modes
from fmea.modes import grouped
from fmea.parts.rating import plain_number
from fmea.plan_columns import LIBRARY_EFFECTS
from fmea.wording import same
from fmea.worksheet import records

Changes = Sequence[tuple[Row | None, Row]]
# A row with no more than these has had no work put into it.
_BROUGHT = {"item", "part", "failure_mode", "mode_ratio", "ratio_source"}


def changed_in(changes: Changes, type_name: str, *names: str) -> list[Row]:
    rows = ((old, new) for old, new in changes if new.type_name == type_name)
    return [
        new for old, new in rows if any(new[name] != (old[name] if old else new.type.blanks[name]) for name in names)
    ]


def library_links(case: Case, document: str, changes: Changes) -> Iterator[Set]:
    """For items whose part number has changed, and for those of this FMEA that a new entry is of."""
    chosen = {item.key for item in changed_in(changes, "item", "library_part")}
    renumbered = {item.key for item in changed_in(changes, "item", "part_number")} - chosen
    entered = {plain_number(entry.values) for entry in changed_in(changes, "library_part", "part_number")}
    if not (renumbered or entered):
        return
    library = library_parts(case, document)
    for item in records(case, document, "item") if entered or len(renumbered) > 20 else map(case.row, renumbered):
        if item and (item.key in renumbered or (not item["library_part"] and plain_number(item.values) in entered)):
            entry = library.get(plain_number(item.values))
            if (keys := (entry.key,) if entry else ()) != item["library_part"]:
                yield Set(item.key, item.version, {"library_part": keys})


def modes_of_item(case: Case, item: Row) -> list[Row]:
    def index() -> dict[tuple[str, ...], list[Row]]:
        return grouped(records(case, item.document, "failure_mode"), lambda row: row["part"])

    return case.remember(("fmea linked modes", item.document), index).get((item.key,), [])


def _statement(mode: Mapping[str, Any], source: str) -> tuple[str, float | None, str]:
    return same(mode["failure_mode"]), mode["mode_ratio"], mode[source]


def modes_for(case: Case, document: str, items: Sequence[Row], *, from_file: bool = False) -> Iterator[Edit]:
    """Adds the modes of each item's type, in place of those that came with an earlier type."""
    library = library_modes(case, document)
    brought = {_statement(row.values, "source") for rows in library.values() for row in rows if row["source"]}
    named = {same(row["item"]) for row in records(case, document, "failure_mode") if from_file and not row["part"]}
    for part_type, alike in grouped(items, lambda item: mode_type(case, item)).items():
        rows = library.get(same(part_type.name), [])
        entries = [row.values for row in rows] or starter_modes(*part_type)
        # The effects are those in one FMEA's circuits, and nothing to another's.
        effects = LIBRARY_EFFECTS if rows and rows[0].document == document else ()
        wanted = {same(entry["failure_mode"]): entry for entry in entries}
        used = False
        for item in alike if wanted else ():
            has = modes_of_item(case, item)
            came = [row for row in has if _statement(row.values, "ratio_source") in brought]
            if from_file and not came and (has or same(item["name"]) in named):
                continue
            used = True
            yield from _replacing(case, came, wanted)
            for name in (name for name in wanted if all(same(row["failure_mode"]) != name for row in has)):
                mode = {column: wanted[name][column] for column in ("failure_mode", "mode_ratio", *effects)}
                own = {"ratio_source": wanted[name]["source"], "item": item["name"], "part": [item.key]}
                yield Add("failure_mode", filled(mode | own))
        if used and not rows:
            # Copied into the library, where they can be given other ratios and reworded.
            yield from (Add("library_mode", entry) for entry in entries)


def _replacing(case: Case, came: Sequence[Row], wanted: Mapping[str, Mapping[str, Any]]) -> Iterator[Edit]:
    for row in came:
        if entry := wanted.get(same(row["failure_mode"])):
            if _statement(entry, "source") != _statement(row.values, "ratio_source"):
                yield Set(row.key, row.version, {"mode_ratio": entry["mode_ratio"], "ratio_source": entry["source"]})
        elif filled(row.values).keys() <= _BROUGHT and not case.dependents([row.key])[row.key]:
            yield Delete(row.key, row.version, despite_dependents=True)
        else:
            # Its effects stay, and its rate is unknown until someone has looked at it.
            yield Set(row.key, row.version, {"mode_ratio": None, "ratio_source": ""})
