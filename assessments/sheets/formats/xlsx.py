"""Excel's xlsx, row by row.

Read here rather than by calamine, which takes #REF! for an empty cell, hides whether 0.4 is shown as 40 %, and
allocates the whole rectangle up to the farthest cell.
"""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache
from posixpath import normpath

from assessments.sheets.cells import MOST_COLUMNS, MOST_LINES, Merge, Numeric, Sheet, numeric
from assessments.sheets.formats.package import Element, Package, attribute

ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
# Quoted text, escaped characters, colours and locales, none of which says what kind of value is shown.
LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*\]')
BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"} | dict.fromkeys(map(str, range(14, 18)), "d")
BUILT_IN_FORMATS |= dict.fromkeys(("18", "19", "20", "21", "45", "46", "47"), "h") | {"22": "d h"}
DIGITS = "0123456789"
SUPERSCRIPTS = str.maketrans("0123456789-−–+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺")


@dataclass(frozen=True)
class Style:
    # "percent", "date", "time", "padded" or nothing.
    shows: str = ""
    digits: int = 0
    struck: bool = False


PLAIN = Style()


def read(package: Package) -> list[Sheet]:
    book = _Book(package)
    return [book.read_sheet(sheet, part) for sheet, part in book.sheets]


class _Book:
    def __init__(self, package: Package) -> None:
        self.package = package
        parts, by_type = {}, {}
        for link in package.elements("xl/_rels/workbook.xml.rels", "Relationship"):
            target = link.get("Target", "")
            part = target[1:] if target.startswith("/") else normpath(f"xl/{target}")
            parts[link.get("Id")] = by_type[link.get("Type", "").rpartition("/")[2]] = part
        self.epoch = datetime(1899, 12, 30)
        self.sheets = []
        for element in package.elements("xl/workbook.xml", "sheet", "workbookPr"):
            if element.get("date1904") in ("1", "true"):
                self.epoch = datetime(1904, 1, 1)
            if element.tag.endswith("sheet"):
                sheet = Sheet(package.name, element.get("name", ""), element.get("state", "visible") != "visible")
                self.sheets.append((sheet, parts[attribute(element, "id")]))
        for sheet, part in self.sheets:
            if package.occurrences(part, b"</v></c></row>") > MOST_LINES:
                raise sheet.too_long()
        strings, styles = by_type.get("sharedStrings", ""), by_type.get("styles", "")
        self.strings = [_text(one) for one in package.elements(strings, "si")] if strings in package else []
        self.styles = _styles(package, styles) if styles in package else {}

    def read_sheet(self, sheet: Sheet, part: str) -> Sheet:
        number = 0
        for element in self.package.elements(part, "row", "mergeCell"):
            if element.tag.endswith("row"):
                number = int(element.get("r") or number + 1)
                self._read_row(sheet, number, element)
            else:
                first, _, last = element.get("ref", "").replace("$", "").partition(":")
                sheet.merges.append(Merge(*_place(first), *_place(last or first)))
        return sheet

    def _read_row(self, sheet: Sheet, number: int, row: Element) -> None:
        cells: list[str] = []
        index, struck = -1, 0
        for cell in row:
            address = cell.get("r")
            index = _column(address.rstrip(DIGITS)) if address else index + 1
            if not len(cell):
                continue
            style = self.styles.get(cell.get("s", "0"), PLAIN)
            if text := self._value(cell, style):
                cells += [""] * (min(index, MOST_COLUMNS) + 1 - len(cells))
                cells[min(index, MOST_COLUMNS)] = text
                struck += style.struck
        if struck:
            sheet.struck_lines.add(number)
        if row.get("hidden") in ("1", "true"):
            sheet.hidden_lines.add(number)
        sheet.add(number, cells)

    def _value(self, cell: Element, style: Style) -> str:
        kind, stored, formula = cell.get("t", "n"), None, None
        for child in cell:
            if child.tag[-2:] == "}v":
                stored = child.text
            elif child.tag[-2:] == "}f":
                formula = child.text or ""
            elif child.tag[-3:] == "}is":
                return _text(child)
        if not stored:
            # A formula that no spreadsheet has calculated must not pass for an empty cell.
            return f"={formula}" if formula is not None and kind != "str" else ""
        if kind == "s":
            return self.strings[int(stored)]
        if kind == "b":
            return "TRUE" if stored == "1" else "FALSE"
        if kind != "n":
            return _unescape(stored).removesuffix("T00:00:00" if kind == "d" else "").strip()
        return self._number(float(stored), style)

    def _number(self, number: float, style: Style) -> str:
        if style.shows == "percent":
            return Numeric(f"{(Decimal(repr(number)) * 100).normalize():f}%")
        if style.shows == "date" and 1 <= number < 2_900_000:
            return str(self.epoch + timedelta(seconds=round(number * 86400))).removesuffix(" 00:00:00")
        if style.shows == "time" and number >= 0:
            minutes, seconds = divmod(round(number * 86400), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        if style.shows == "padded" and number.is_integer():
            return Numeric(f"{int(number):0{style.digits}}")
        return numeric(number)


def _text(string: Element) -> str:
    """Plain or rich text, without its phonetic guide. A raised exponent stays raised: 10⁶ is not 106."""
    pieces = []
    for child in string:
        if child.tag[-2:] == "}t":
            pieces.append(child.text or "")
        elif child.tag[-2:] == "}r":
            piece = child.findtext("{*}t") or ""
            raised = child.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
            pieces.append(piece.translate(SUPERSCRIPTS) if raised else piece)
    return _unescape("".join(pieces)).strip()


def _unescape(text: str) -> str:
    return ESCAPED.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _styles(package: Package, part: str) -> dict[str, Style]:
    codes, struck, styles = dict(BUILT_IN_FORMATS), [], {}
    for group in package.elements(part, "numFmts", "fonts", "cellXfs"):
        if group.tag.endswith("numFmts"):
            codes |= {one.get("numFmtId", ""): one.get("formatCode", "") for one in group}
        elif group.tag.endswith("fonts"):
            marks = [font.find("{*}strike") for font in group]
            struck = [n for n, mark in enumerate(marks) if mark is not None and mark.get("val") not in ("0", "false")]
        else:
            for index, one in enumerate(group):
                code = LITERALS.sub("", codes.get(one.get("numFmtId", ""), "")).lower()
                styles[str(index)] = Style(_shows(code), len(code), int(one.get("fontId", "0")) in struck)
    return styles


def _shows(code: str) -> str:
    patterns = {"percent": "%", "": "general|standard", "date": "[dy]", "time": "[hs]", "padded": "^00+$"}
    return next((name for name, pattern in patterns.items() if re.search(pattern, code)), "")


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _place(address: str) -> tuple[int, int]:
    letters = address.rstrip(DIGITS)
    return int(address[len(letters) :]), _column(letters)
