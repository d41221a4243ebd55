"""OpenDocument spreadsheets. Empty rows and cells come as one element repeated a million times, and are never built."""

import math
import re
from collections.abc import Iterator
from decimal import Decimal

from assessments.sheets.cells import MOST_COLUMNS, Merge, Numeric, Sheet, Shown, numeric
from assessments.sheets.formats.number_formats import MEANINGFUL, MULTIPLES, elapsed
from assessments.sheets.formats.package import Element, Package
from assessments.sheets.formats.runs import Run, as_shown

TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
SPACES = {f"{TEXT}s": " ", f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}
MOST_SPACES = 100
DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
AROUND_DIGITS = re.compile(r"(\D*?)-?(\d(?:[\d.,'’]|\s(?=\d{3}))*(?:\s*\d*/\d+)?)(E[+-]?\d+)?(.*)", re.S)


def read(package: Package) -> list[Sheet]:
    sheets: list[Sheet] = []
    looks = _Looks()
    for style in package.elements("styles.xml", "style") if "styles.xml" in package else ():
        looks.learn(style)
    table, number = None, 1
    for row in package.elements("content.xml", "style", "table-column", "table-row"):
        if (owner := next(row.iterancestors(f"{TABLE}table"), None)) is None:
            looks.learn(row)
            continue
        if owner is not table:
            table, number, looks.columns = owner, 1, []
            hidden = owner.get(f"{TABLE}style-name") in looks.hidden
            sheets.append(Sheet(package.name, owner.get(f"{TABLE}name", ""), hidden))
        if row.tag != f"{TABLE}table-row":
            repeats = min(int(row.get(f"{TABLE}number-columns-repeated", "1")), MOST_COLUMNS - len(looks.columns))
            looks.columns += [row.get(f"{TABLE}default-cell-style-name", "")] * repeats
            continue
        repeats = int(row.get(f"{TABLE}number-rows-repeated", "1"))
        if cells := _cells(sheets[-1], number, row, looks):
            for repeat in range(repeats):
                sheets[-1].add(number + repeat, list(cells))
                if row.get(f"{TABLE}visibility", "visible") != "visible":
                    sheets[-1].hidden_lines.add(number + repeat)
        number += repeats
    return sheets


class _Looks:
    """What the file's styles say, by their names."""

    def __init__(self) -> None:
        self.struck: dict[str, bool] = {}
        self.raised: dict[str, bool] = {}
        self.hidden: set[str] = set()
        # The style of each column's cells, where they name none.
        self.columns: list[str] = []

    def learn(self, style: Element) -> None:
        name, parent = style.get(f"{STYLE}name", ""), style.get(f"{STYLE}parent-style-name", "")
        for known in (self.struck, self.raised):
            known |= {name: known[parent]} if parent in known else {}
        for properties in style:
            if line := {properties.get(f"{STYLE}text-line-through-{one}") for one in ("style", "type")} - {None}:
                self.struck[name] = "none" not in line
            if position := properties.get(f"{STYLE}text-position"):
                self.raised[name] = bool(re.match(r"super|0*[1-9]", position))
            if properties.get(f"{TABLE}display") == "false":
                self.hidden.add(name)

    def runs(self, element: Element, outer: Run) -> Iterator[Run]:
        if element.tag in SPACES:
            yield outer._replace(text=SPACES[element.tag] * min(int(element.get(f"{TEXT}c", "1")), MOST_SPACES))
            return
        name = element.get(f"{TEXT}style-name", "")
        own = Run(element.text or "", self.struck.get(name, outer.struck), self.raised.get(name, outer.raised))
        yield own
        for child in element:
            yield from self.runs(child, own)
            yield own._replace(text=child.tail or "")


def _cells(sheet: Sheet, number: int, row: Element, looks: _Looks) -> list[str]:
    cells: list[str] = []
    index = 0
    for cell in row:
        repeats = max(int(cell.get(f"{TABLE}number-columns-repeated", "1")), 1)
        down, across = (int(cell.get(f"{TABLE}number-{way}-spanned", "1")) for way in ("rows", "columns"))
        if down > 1 or across > 1:
            sheet.merges.append(Merge(number, index, number + down - 1, index + across - 1))
        style = cell.get(f"{TABLE}style-name") or "".join(looks.columns[index : index + 1])
        paragraphs = cell.iterchildren(f"{TEXT}p")
        runs = [run for one in paragraphs for run in (*looks.runs(one, Run("")), Run("\n"))]
        shown, struck = as_shown(runs, looks.struck.get(style, False))
        text, how = _value(cell, shown)
        if len(cells) <= MOST_COLUMNS and text:
            cells += [""] * (min(index, MOST_COLUMNS) - len(cells)) + [text] * min(repeats, MOST_COLUMNS + 1)
            for at in range(index, len(cells)):
                sheet.mark(number, at, struck or how)
        index += repeats
    return cells


def _value(cell: Element, shown: str) -> tuple[str, Shown | None]:
    kind, stored = cell.get(f"{OFFICE}value-type"), cell.get(f"{OFFICE}value")
    formula = cell.get(f"{TABLE}formula", "").removeprefix("of:")
    # A formula that failed is stored as the number 0.
    if re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", shown):
        return shown, None
    if stored and kind == "percentage":
        return Numeric(f"{(Decimal(repr(float(stored))) * 100).normalize():f}%"), None
    if stored and kind in ("float", "currency"):
        text, how = _number(float(stored), shown if kind == "float" else "")
        return text, Shown.ZERO if formula and not float(stored) else how
    if kind == "time" and (time := DURATION.fullmatch(cell.get(f"{OFFICE}time-value", ""))):
        parts = zip(time.groups("0"), (86400, 3600, 60, 1), strict=True)
        return elapsed(sum(float(count) * seconds for count, seconds in parts)), Shown.BY_FORMAT
    if kind == "date":
        return cell.get(f"{OFFICE}date-value", shown).removesuffix("T00:00:00").replace("T", " "), None
    if kind == "boolean":
        return cell.get(f"{OFFICE}boolean-value", shown).upper(), None
    if kind is None and formula and not len(cell):
        return formula, Shown.UNCALCULATED
    return shown or cell.get(f"{OFFICE}string-value", "").strip(), None


def _number(stored: float, shown: str) -> tuple[str, Shown | None]:
    """The stored digits, with the words and the scale that the cell shows."""
    if not (parts := AROUND_DIGITS.fullmatch(shown)):
        return numeric(stored), None
    before, digits, exponent, after = parts.groups("")
    before, after = (words if MEANINGFUL.search(words) else "" for words in (before, after))
    # The digits with either mark as the decimal one, since the file's language decides that.
    sizes = [_size(digits, mark) for mark in ".,"]
    thousands = 0
    if exponent and not any(math.isclose(one * float(f"1{exponent}"), abs(stored), rel_tol=0.5) for one in sizes):
        after = exponent + after
    elif not exponent and "/" not in digits and any(sizes):
        fitting = (n for n in range(4) if any(abs(one - abs(stored) / 1000**n) <= 0.5 for one in sizes))
        thousands = next(fitting, 0)
    if thousands and after.strip().lower() == MULTIPLES[thousands]:
        thousands, after = 0, ""
    text = digits if re.fullmatch(r"0\d+", digits) and not thousands else numeric(stored / 1000**thousands)
    return Numeric(f"{before}{text}{after}"), Shown.BY_FORMAT if before or after or thousands else None


def _size(digits: str, mark: str) -> float:
    whole, _, decimals = (re.sub(r"\D", "", part) for part in digits.partition(mark))
    return float(f"{whole}.{decimals}")
