"""Copies the libraries or the whole of another FMEA, of any project that the user can read, and tailors scales."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Add, Edit, Set
from assessments.documents.core.rows import Row, filled
from assessments.documents.database.actions import editing
from assessments.documents.models import Document
from assessments.documents.services.attachments import attach
from assessments.documents.services.editing import edit
from assessments.documents.services.lifecycle import add_extra_columns
from assessments.projects.access import require_role
from assessments.projects.errors import Refused
from assessments.projects.models import Role, User
from fmea.library.following import bring_with_parts
from fmea.parts.records import LIBRARY_PART
from fmea.scales import PROBABILITIES, SEVERITIES
from fmea.wording import same
from fmea.worksheet import records

# What a library has once: a type with all its modes, a wording, a whole scale.
_LIBRARY_UNITS = {
    "library_mode": ("part_type",),
    "term": ("term_kind", "wording"),
    "scale_level": ("scale",),
    "library_part": ("part_number",),
    "table_figure": ("table_name", "figure", "entry"),
    "derating_limit": ("part_type", "style"),
}


@dataclass(frozen=True)
class Copied:
    records: int
    # Library entries for which this FMEA had its own.
    passed_over: int
    # Links to other documents of the other project.
    links_left: int


def _unit(row: Row) -> tuple[str, ...]:
    return (row.type_name, *(same(row[name]) for name in _LIBRARY_UNITS[row.type_name]))


def copy_from(document: Document, source: Document, *, whole: bool, by: User) -> Copied:
    require_role(source.project, by, Role.READER)
    if source.kind_name != "fmea" or source.deleted or source.pk == document.pk:
        raise Refused("Choose another FMEA to copy from.")
    with editing(document, by, reason=f"Copied from {source.key} of {source.project}") as action:
        here, there = LiveCase(action.project), LiveCase(source.project)
        had = {_unit(row) for name in _LIBRARY_UNITS for row in records(here, document.key, name)}
        plan, offered = there.row(source.key), _offered(there, source.key, whole)
        rows = [row for row in offered if row.type_name not in _LIBRARY_UNITS or _unit(row) not in had]
        for type_name in {row.type_name for row in rows}:
            labels = [*source.extra_columns.get(type_name, [])]
            add_extra_columns(document, type_name, labels, by=by)
        links = _Links(rows, same_project=source.project_id == document.project_id)
        edits: list[Edit] = [Add(row.type_name, links.values_of(row), ref=f"@{row.key}") for row in rows]
        if whole and plan and (own := here.row(document.key)):
            defaults = {name: (column.blank, column.default) for name, column in own.type.stored_columns.items()}
            unset = {name: value for name, value in filled(plan.values).items() if own[name] in defaults[name]}
            edits.append(Set(own.key, own.version, unset))
        keys = edit(document, edits, by=by, follow_up=False).refs | {f"@{source.key}": document.key}
        if not whole and (entries := [keys[f"@{row.key}"] for row in rows if row.type is LIBRARY_PART]):
            (stored := LiveCase(action.project)).fetch(entries)
            bring_with_parts(document, [(None, row) for row in filter(None, map(stored.row, entries))], by)
        own_files = set(document.attachments.values_list("record_key", "name"))
        for one in source.attachments.all() if whole else ():
            if (key := keys.get(f"@{one.record_key}")) and (key, one.name) not in own_files:
                attach(document, key, one.name, bytes(one.file.content), by=by)
        return Copied(len(rows), len(offered) - len(rows), links.left)


def _offered(case: LiveCase, document: str, whole: bool) -> list[Row]:
    rows = [row for row in case.analysis_rows(document) if row.key != document]
    if not whole:
        return [row for row in rows if row.type_name in _LIBRARY_UNITS]
    # Groups of other FMEAs come too, or their modes would arrive without effects.
    groups = filter(None, map(case.row, dict.fromkeys(key for row in rows for key in row.values.get("group", ()))))
    return rows + [
        Row(group.key, group.type_name, document, {name: group[name] for name in group.type.stored_columns})
        for group in groups
        if group.document != document
    ]


class _Links:
    def __init__(self, rows: Sequence[Row], *, same_project: bool) -> None:
        self.copied, self.same_project, self.left = {row.key for row in rows}, same_project, 0

    def values_of(self, row: Row) -> dict[str, Any]:
        values = filled(row.values)
        for column in row.type.link_columns:
            keys = row[column.name]
            if not self.same_project and not self.copied.issuperset(keys):
                # All or none: some of the sources would be a smaller sum.
                self.left += len(keys)
                keys = ()
            values[column.name] = [f"@{key}" if key in self.copied else key for key in keys]
        return values


def tailor_scale(document: Document, name: str, *, by: User) -> None:
    """Turn a built-in scale into levels of the document's own."""
    if name == "probability":
        levels = [{"scale": name, "name": level, "lowest_probability": lowest} for level, lowest in PROBABILITIES]
    elif name in SEVERITIES:
        levels = [{"scale": "severity", **asdict(level)} for level in SEVERITIES[name]]
    else:
        raise Refused(f"There is no scale “{name}”.")
    with editing(document, by) as action:
        scale = levels[0]["scale"]
        if any(row["scale"] == scale for row in records(LiveCase(action.project), document.key, "scale_level")):
            raise Refused(f"{document.key} has {scale} levels of its own already. Delete them first.")
        edit(document, [Add("scale_level", level) for level in levels], by=by)
