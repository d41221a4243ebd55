"""A grid as an xlsx or CSV file that imports back the same."""

from collections.abc import Sequence
from operator import attrgetter
from types import NoneType

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.case import Case
from assessments.documents.core.identifiers import beside, is_key, key_pattern, with_each_beside
from assessments.documents.core.rows import RecordType, Row
from assessments.documents.exchange.since_export import stamp_now
from assessments.documents.models import Document
from assessments.documents.services.extra_columns import grid_columns
from assessments.sheets.columns import EXTRA, Column, Flag, Links, Number
from assessments.sheets.import_notes import KEY_HEADING
from assessments.sheets.stamps import STAMP_HEADING, Stamp
from assessments.sheets.writing import HIDDEN, Value, write_table

KEY_WIDTH = 90
# The rows are read again if they changed meanwhile. An older stamp errs towards a clash.
READINGS = 3
_STORED = attrgetter("values")
_PLAIN = (str, int, float, tuple, NoneType)


def export_for_editing(document: Document, record_type: RecordType, suffix: str) -> bytes:
    """With a stamp on each row, by which an import tells the file's changes from those made here meanwhile."""
    for _ in range(READINGS):
        stamp, case = stamp_now(document), LiveCase(document.project)
        case.rows(document.key, record_type)
        if not document.changes.filter(action__gt=stamp.action).exists():
            break
    return export_grid(case, document.key, record_type, suffix, grid_columns(document, record_type), stamp)


def export_grid(
    case: Case,
    document: str,
    record_type: RecordType,
    suffix: str,
    offered: Sequence[Column] = (),
    stamp: Stamp | None = None,
) -> bytes:
    """Empty columns are left out, unless the grid is empty: then the file is a form to fill in."""
    rows = case.rows(document, record_type)
    case.fetch(key for row in rows for _, key in row.links())
    table: dict[Column, list[Value]] = {}
    for column in dict.fromkeys([*case.heading(document).columns(record_type), *offered]):
        cells = _exported_cells(case, rows, column)
        blanks: set[Value] = {"", column.show(False) if isinstance(column, Flag) else None}
        is_declared = column.required or column.default is not None or column.name == record_type.title_column
        is_filled = not blanks.issuperset(cells) if rows else not column.derived
        if is_declared or is_filled or column.name.startswith(EXTRA):
            table[column] = cells
    stamps = {STAMP_HEADING: [str(stamp)] * len(rows)} if stamp and rows else {}
    return write_table(
        suffix,
        [KEY_HEADING, *(column.heading for column in table), *stamps],
        zip((row.key for row in rows), *table.values(), *stamps.values(), strict=True),
        title=f"{document} {record_type.plural}",
        widths=[KEY_WIDTH, *(column.width for column in table), HIDDEN],
    )


def _exported_cells(case: Case, rows: Sequence[Row], column: Column) -> list[Value]:
    """Most cells are blank or repeat another, so each value of a column is written out once."""
    name, blank = column.name, column.blank
    values = [one.get(name, blank) for one in (map(case.derived, rows) if column.derived else map(_STORED, rows))]
    if not all(isinstance(one, _PLAIN) for one in dict(zip(map(type, values), values, strict=True)).values()):
        return [exported_cell(case, row, column) for row in rows]
    written = {value: exported_cell(case, row, column) for value, row in dict(zip(values, rows, strict=True)).items()}
    return list(map(written.__getitem__, values))


def _named(case: Case, key: str) -> str:
    """As a link cell reads it back, where a comma or a semicolon parts two records."""
    identifier = row.identifier if (row := case.row(key)) else ""
    return key if {",", ";"} & {*identifier} else beside(identifier, key)


def exported_cell(case: Case, row: Row, column: Column) -> Value:
    if not column.derived:
        value = row.values.get(column.name, column.blank)
        if isinstance(column, Links):
            return column.show(tuple(_named(case, key) for key in value))
        return value if isinstance(column, Number) else column.show(value)
    shown = case.cell(row, column)
    if all(map(is_key, keys := shown.text.split(", "))):
        return ", ".join(_named(case, key) for key in keys)
    if row.type.verdict_column and isinstance(shown.value, str) and not shown.source:
        named = filter(None, map(case.row, key_pattern().findall(shown.text)))
        return with_each_beside(shown.text, {one.key: one.identifier for one in named})
    # A figure that the grid qualifies, as stale or as a bound, must not leave as a bare number.
    is_bare = isinstance(column, Number) and isinstance(shown.value, int | float) and abs(shown.value) < float("inf")
    return shown.value if is_bare and shown.text == column.show(shown.value) else shown.text
