"""Writes a table as xlsx or CSV. Text never becomes a formula, and the same table gives the same bytes."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from functools import cache, lru_cache
from io import BytesIO, StringIO
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from assessments.sheets.cells import column_letters
from assessments.sheets.columns import UNSTORABLE
from assessments.sheets.figures import exact

Value = str | int | float | None
CONTENT_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
}
# Text that already starts with apostrophes gets one more, so that reading can always take one off.
FORMULA = re.compile(r"\s*'*[=+\-@]")
PIXELS_PER_CHARACTER = 6.5
# As a column's width.
HIDDEN = 0
FIXED_TIME = datetime(1980, 1, 1)
LONGEST_XLSX_TEXT = 32_767


def write_table(
    suffix: str,
    headings: Sequence[str],
    rows: Iterable[Sequence[Value]],
    *,
    title: str = "Sheet",
    widths: Sequence[int] = (),
) -> bytes:
    """`suffix` is a key of CONTENT_TYPES. An xlsx sheet is named `title`, and its `widths` are in pixels."""
    return _csv(headings, rows) if suffix == "csv" else _xlsx(headings, rows, title, widths)


def _csv(headings: Sequence[str], rows: Iterable[Sequence[Value]]) -> bytes:
    text = StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_csv_cell, headings))
    writer.writerows(map(_csv_cell, row) for row in rows)
    # Without the mark, Excel reads UTF-8 as the local code page.
    return text.getvalue().encode("utf-8-sig", "replace")


def _csv_cell(value: Value) -> str:
    if isinstance(value, str):
        return f"'{value}" if FORMULA.match(value) else value
    return "" if value is None else exact(value) if isinstance(value, float) else str(value)


def _xlsx(headings: Sequence[str], rows: Iterable[Sequence[Value]], title: str, widths: Sequence[int]) -> bytes:
    # Imported late: it brings numpy, which reading a sheet does not need.
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, NamedStyle, PatternFill

    book = Workbook(write_only=True)
    top = Alignment(vertical="top", wrap_text=True)
    for style in (
        NamedStyle("heading", Font(name="Calibri", bold=True), PatternFill("solid", fgColor="DDE3EC"), alignment=top),
        NamedStyle("words", Font(name="Calibri"), alignment=top, number_format="@"),
        NamedStyle("number", Font(name="Calibri"), alignment=top),
        NamedStyle("small number", Font(name="Calibri"), alignment=top, number_format="0.00##E+00"),
    ):
        book.add_named_style(style)
    sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]'\x00-\x1f]", " ", title)[:31].strip() or "Sheet")
    for index in range(len(headings)):
        pixels = widths[index] if index < len(widths) else 140
        dimensions = sheet.column_dimensions[column_letters(index)]
        dimensions.width, dimensions.hidden = round((pixels or 140) / PIXELS_PER_CHARACTER), pixels == HIDDEN
    sheet.freeze_panes, sheet.print_title_rows = "B2", "1:1"
    sheet.page_setup.orientation = "landscape"

    def styled(style: str, text: str = "") -> WriteOnlyCell:
        written = WriteOnlyCell(sheet, _xlsx_text(text))
        written.data_type, written.style = "s", style
        return written

    sheet.append([styled("heading", heading) if heading else None for heading in headings])
    body = list(_row_elements(rows, cache(lambda style: styled(style).style_id)))
    sheet.auto_filter.ref = f"A1:{column_letters(max(len(headings) - 1, 0))}{len(body) + 1}"
    book.properties.creator, book.properties.created = "Wingspar", FIXED_TIME
    saved = BytesIO()
    book.save(saved)
    return _completed(saved, body)


def _row_elements(rows: Iterable[Sequence[Value]], style_id: Callable[[str], int]) -> Iterator[bytes]:
    """The rows below the headings. openpyxl takes ten times as long, since it makes several objects for each cell."""
    letters = cache(column_letters)

    @lru_cache(maxsize=4096)
    def content(value: str | float) -> str:
        if isinstance(value, str):
            text = escape(_xlsx_text(value)[:LONGEST_XLSX_TEXT], {"\r": "&#13;"})
            spaced = ' xml:space="preserve"' * (value != value.strip())
            return f's="{style_id("words")}" t="inlineStr"><is><t{spaced}>{text}</t></is>'
        style = "small number" if 0 < abs(value) < 1e-3 else "number"
        return f's="{style_id(style)}" t="n"><v>{repr(float(value)).removesuffix(".0")}</v>'

    for number, row in enumerate(rows, 2):
        cells = [f'<c r="{letters(at)}{number}" {content(one)}</c>' for at, one in enumerate(row) if one or one == 0]
        yield f'<row r="{number}">{"".join(cells)}</row>'.encode()


def _xlsx_text(text: str) -> str:
    """Excel reads _x0041_ as A, unless the underscore is itself escaped."""
    return re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", UNSTORABLE.sub("\ufffd", text))


def _completed(saved: BytesIO, body: Iterable[bytes]) -> bytes:
    """With the sheet's rows, and without the time of writing."""
    fixed = BytesIO()
    with ZipFile(saved) as source, ZipFile(fixed, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            if name == "docProps/core.xml":
                part = re.sub(rb"\d{4}-[\d-]+T[\d:]+", FIXED_TIME.isoformat().encode(), part)
            elif name == "xl/worksheets/sheet1.xml":
                end = part.rindex(b"</sheetData>")
                part = b"".join((part[:end], *body, part[end:]))
            target.writestr(ZipInfo(name), part, ZIP_DEFLATED)
    return fixed.getvalue()
