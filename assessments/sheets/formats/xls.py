"""Excel 97 to 2003 workbooks, through xlrd."""

from datetime import datetime
from io import StringIO
from itertools import pairwise
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc, CompDocError

from assessments.projects.errors import BadFile
from assessments.sheets.cells import Merge, Sheet, Shown, numeric
from assessments.sheets.formats import number_formats, runs, xls_formulas
from assessments.sheets.formats.number_formats import BUILT_IN, PLAIN, style_of

# An xlsx with a password, and an old Word file, are wrapped in the same container as an xls.
ENCRYPTED, WORD = "EncryptedPackage".encode("utf-16-le"), "WordDocument".encode("utf-16-le")
HAS_PASSWORD = "the file has a password. Save a copy without one."
OLD_WORD = "this is an older kind of Word file. In Word, choose File, Save As and “Word Document (*.docx)”."
RAISED = 1
NEVER_CALCULATED = "=(never calculated)"


def read(name: str, content: bytes) -> list[Sheet]:
    if ENCRYPTED in content:
        raise BadFile(name, None, HAS_PASSWORD)
    try:
        container = _Container(content, logfile=StringIO())
        stream = container.get_named_stream("Workbook") or container.get_named_stream("Book") or b"none"
        book = xlrd.open_workbook(
            file_contents=stream, formatting_info=True, ragged_rows=True, on_demand=True, logfile=StringIO()
        )
        formulas = dict(enumerate(xls_formulas.marks_of(stream)))
        return [_Reader(book, book.sheet_by_index(at), formulas.get(at, {})).sheet(name) for at in range(book.nsheets)]
    except BadFile:
        raise
    except Exception as fault:  # xlrd reports damage by whichever error its code then meets
        cause = OLD_WORD if WORD in content else "this is not a workbook, or it is damaged. Save it again as xlsx."
        raise BadFile(name, None, HAS_PASSWORD if "encrypted" in str(fault) else cause) from None


class _Container(CompDoc):
    def _get_stream(
        self, mem: bytes, base: int, sat: list[int], sec_size: int, start_sid: int, *more: Any, **named: Any
    ) -> bytes:
        """xlrd would follow a damaged file's circle of sectors until the memory is full."""
        sector = start_sid
        for _ in range(len(sat) + 1):
            if sector < 0:
                return super()._get_stream(mem, base, sat, sec_size, start_sid, *more, **named)
            sector = sat[sector]
        raise CompDocError("The sectors form a circle.")


class _Reader:
    def __init__(self, book: Any, source: Any, formulas: xls_formulas.Marks) -> None:
        self.fonts, self.source, self.formulas = book.font_list, source, formulas
        self.epoch = datetime(1904, 1, 1) if book.datemode else datetime(1899, 12, 30)
        codes = BUILT_IN | {key: one.format_str for key, one in book.format_map.items() if one.format_str}
        self.styles = {
            at: style_of(codes.get(one.format_key, ""), self._run("", one.font_index).struck is True)
            for at, one in enumerate(book.xf_list)
        }

    def sheet(self, file: str) -> Sheet:
        source = self.source
        sheet = Sheet(file, source.name, bool(source.visibility))
        for row in range(source.nrows):
            cells = [self._value(row, index, cell) for index, cell in enumerate(source.row(row))]
            for index, (_, how) in enumerate(cells):
                sheet.mark(row + 1, index, how)
            sheet.add(row + 1, [text for text, _ in cells])
        sheet.hidden_lines = {row + 1 for row, about in source.rowinfo_map.items() if about.hidden}
        sheet.merges = [Merge(top + 1, left, bottom, right - 1) for top, bottom, left, right in source.merged_cells]
        return sheet

    def _value(self, row: int, index: int, cell: Any) -> tuple[str, Shown | None]:
        if mark := self.formulas.get((row, index)):
            return NEVER_CALCULATED if mark is Shown.UNCALCULATED else numeric(0.0), mark
        style = self.styles.get(cell.xf_index, PLAIN)
        if cell.ctype == xlrd.XL_CELL_TEXT:
            starts = [(0, None), *self.source.rich_text_runlist_map.get((row, index), ()), (None, None)]
            parts = [self._run(cell.value[start:end], font) for (start, font), (end, _) in pairwise(starts)]
            return runs.as_shown(parts, style.struck)
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            text, how = number_formats.as_shown(float(cell.value), style, self.epoch)
            return text, Shown.STRUCK if style.struck else how
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A"), None
        return str(bool(cell.value)).upper() if cell.ctype == xlrd.XL_CELL_BOOLEAN else "", None

    def _run(self, text: str, font: int | None) -> runs.Run:
        if font is None or font >= len(self.fonts):
            return runs.Run(text)
        return runs.Run(text, bool(self.fonts[font].struck_out), self.fonts[font].escapement == RAISED)
