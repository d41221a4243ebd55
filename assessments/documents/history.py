"""The history as people read it, and the restoring of what it holds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from assessments.documents.actions import acting
from assessments.documents.canonical import JSON
from assessments.documents.editing import edit
from assessments.documents.edits import Edit, Restore, Set
from assessments.documents.kinds import RecordType
from assessments.documents.models import Change, Record
from assessments.documents.registry import RECORD_TYPES
from assessments.documents.store import records_by_key
from assessments.projects.errors import Refused
from assessments.projects.models import Project, User
from assessments.sheets.columns import EXTRA
from assessments.sheets.figures import exact

LONGEST_SHOWN = 400


@dataclass(frozen=True)
class CellChange:
    label: str
    before: str
    after: str


@dataclass(frozen=True)
class Entry:
    change: Change
    # Of the record, or else of the document; empty for the project's profile.
    key: str
    cells: list[CellChange]
    restorable: bool


def cell_changes(
    record_type: RecordType | None, before: Mapping[str, JSON], after: Mapping[str, JSON]
) -> list[CellChange]:
    columns = record_type.stored_columns if record_type else {}
    changes = []
    for name in dict.fromkeys([*columns, *before, *after]):
        old, new = before.get(name), after.get(name)
        if old != new:
            column = columns.get(name)
            label = name.removeprefix(EXTRA) if name.startswith(EXTRA) else name.replace("_", " ").capitalize()
            texts = [column.show(value) if column and value is not None else _plain(value) for value in (old, new)]
            changes.append(CellChange(column.heading if column else label, *texts))
    return changes


def _plain(value: JSON) -> str:
    if isinstance(value, list):
        text = "; ".join(map(_plain, value))
        return text if len(text) <= LONGEST_SHOWN else text[:LONGEST_SHOWN] + "…"
    if isinstance(value, dict):
        return " ".join(map(_plain, value.values()))
    return "" if value is None else exact(value) if isinstance(value, float) else str(value)


def entries(project: Project, changes: Iterable[Change]) -> list[Entry]:
    """Give it changes with their documents selected."""
    changes = list(changes)
    records = records_by_key(project, [change.record_key for change in changes])
    return [_entry(change, records.get(change.record_key)) for change in changes]


def _entry(change: Change, record: Record | None) -> Entry:
    cells: Sequence[CellChange] = cell_changes(
        RECORD_TYPES[record.type_name] if record else None, change.before, change.after
    )
    if change.verb == Change.Verb.MOVED:
        cells = ()
    elif record and change.verb in (Change.Verb.ADDED, Change.Verb.DELETED, Change.Verb.RESTORED):
        cells = cells[:4]
    key = change.record_key or (change.document.key if change.document else "")
    wanted = Change.Verb.DELETED if record and record.deleted else Change.Verb.CHANGED
    return Entry(change, key, list(cells), restorable=record is not None and change.verb == wanted)


def restore(change: Change, *, by: User) -> None:
    """Bring back the record that a change deleted, or the values that it replaced."""
    with acting(change.project, by, reason="Restored from the history"):
        record = Record.objects.filter(project=change.project, key=change.record_key).first()
        if record is None or change.verb not in (Change.Verb.DELETED, Change.Verb.CHANGED):
            raise Refused("This line of the history holds nothing to restore.")
        step: Edit = Restore(record.key)
        if change.verb == Change.Verb.CHANGED:
            step = Set(record.key, record.version, change.before, confirmed=change.confirmed)
        edit(record.document, [step], by=by)
