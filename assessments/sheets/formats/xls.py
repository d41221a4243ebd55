"""Excel 97 to 2003 workbooks, through calamine."""

from io import BytesIO

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from assessments.projects.errors import BadFile
from assessments.sheets.cells import Merge, Sheet, numeric

# An xlsx with a password is wrapped in the same container as an xls.
ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
HAS_PASSWORD = "the workbook has a password. Save a copy without one."


def read(name: str, content: bytes) -> list[Sheet]:
    if ENCRYPTED in content:
        raise BadFile(name, None, HAS_PASSWORD)
    try:
        with CalamineWorkbook.from_filelike(BytesIO(content)) as book:
            return [
                _read_sheet(book, Sheet(name, one.name, one.visible != SheetVisibleEnum.Visible, hides_errors=True))
                for one in book.sheets_metadata
                if one.typ == SheetTypeEnum.WorkSheet
            ]
    except PasswordError:
        raise BadFile(name, None, HAS_PASSWORD) from None
    except BaseException as fault:
        # Some damage makes calamine panic, which Python sees as no ordinary exception.
        if isinstance(fault, CalamineError | OSError) or type(fault).__name__ == "PanicException":
            raise BadFile(name, None, "this is not a workbook, or it is damaged. Save it again as xlsx.") from None
        raise


def _read_sheet(book: CalamineWorkbook, sheet: Sheet) -> Sheet:
    source = book.get_sheet_by_name(sheet.name)
    for number, row in enumerate(source.to_python(skip_empty_area=False), 1):
        sheet.add(number, [_text(value) for value in row])
    for (top, left), (bottom, right) in source.merged_cell_ranges or ():
        sheet.merges.append(Merge(top + 1, left, bottom + 1, right))
    return sheet


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    return numeric(float(value)) if isinstance(value, int | float) else str(value).strip()
