"""Worked-out cells of an export that say something else than the grid. An import does not read them."""

import math
from collections.abc import Iterator, Mapping

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.rows import RecordType, Row
from assessments.documents.exchange.exporting import exported_cell
from assessments.sheets.figures import figure
from assessments.sheets.import_notes import Doubt, name_lines, shorten
from assessments.sheets.worksheet import Worksheet
from assessments.sheets.writing import Value

MOST_SAID = 10


def typed_over(
    case: LiveCase, record_type: RecordType, worksheet: Worksheet, rows: Mapping[int, Row], exported: int
) -> Iterator[Doubt]:
    """`rows` are by line. `exported` is the project's last action before the export."""
    derived = {one.heading: one for one in record_type.columns if one.derived}
    columns = {one.index: derived[one.header] for one in worksheet.sources if one.header in derived}
    found: dict[int, list[str]] = {}
    for line in (one for one in worksheet.sheet.lines if one.number in rows):
        for index, column in columns.items():
            text, value = line.cell(index), exported_cell(case, rows[line.number], column)
            if not _reads_as(text, value):
                here = figure(value, 6) if isinstance(value, float) else shorten(str(value or "nothing"))
                said = f"{column.label} is “{shorten(text) or 'nothing'}” in the file and “{here}” here"
                found.setdefault(line.number, []).append(said)
    # What was worked out at the time is not kept.
    moved = (
        " It may also have changed here since the export." * case.project.changes.filter(action__gt=exported).exists()
    )
    for number, cells in list(found.items())[:MOST_SAID]:
        yield Doubt(
            f"Line {number}, {rows[number].key}: {'; '.join(cells)}. A worked-out cell is not imported, so change "
            f"the cells that it comes from.{moved}"
        )
    if more := list(found)[MOST_SAID:]:
        yield Doubt(f"Worked-out cells also differ on {name_lines(more)}.")


def _reads_as(text: str, value: Value) -> bool:
    try:
        return math.isclose(float(text.replace(",", ".")), float(str(value)), rel_tol=1e-9)
    except ValueError:
        # A CSV file guards what looks like a formula with an apostrophe.
        return text.lstrip("'").split() == str("" if value is None else value).lstrip("'").split()
