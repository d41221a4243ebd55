"""OpenDocument spreadsheets. Empty rows and cells come as one element repeated a million times, and are never built."""

import re
from decimal import Decimal

from assessments.sheets.cells import MOST_COLUMNS, Merge, Numeric, Sheet, numeric
from assessments.sheets.formats.package import Element, Package

TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
SPACES = {f"{TEXT}s": " ", f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}
MOST_SPACES = 100


def read(package: Package) -> list[Sheet]:
    sheets: list[Sheet] = []
    table, number = None, 1
    for row in package.elements("content.xml", "table-row"):
        if (owner := next(row.iterancestors(f"{TABLE}table"), None)) is None:
            continue
        if owner is not table:
            table, number = owner, 1
            sheets.append(Sheet(package.name, owner.get(f"{TABLE}name", "")))
        repeats = int(row.get(f"{TABLE}number-rows-repeated", "1"))
        if cells := _cells(sheets[-1], number, row):
            for repeat in range(repeats):
                sheets[-1].add(number + repeat, list(cells))
                if row.get(f"{TABLE}visibility", "visible") != "visible":
                    sheets[-1].hidden_lines.add(number + repeat)
        number += repeats
    return sheets


def _cells(sheet: Sheet, number: int, row: Element) -> list[str]:
    cells: list[str] = []
    index = 0
    for cell in row:
        repeats = int(cell.get(f"{TABLE}number-columns-repeated", "1"))
        down, across = (int(cell.get(f"{TABLE}number-{way}-spanned", "1")) for way in ("rows", "columns"))
        if down > 1 or across > 1:
            sheet.merges.append(Merge(number, index, number + down - 1, index + across - 1))
        if len(cells) <= MOST_COLUMNS and (text := _value(cell)):
            cells += [""] * (min(index, MOST_COLUMNS) - len(cells)) + [text] * min(repeats, MOST_COLUMNS + 1)
        index += repeats
    return cells


def _value(cell: Element) -> str:
    kind, stored = cell.get(f"{OFFICE}value-type"), cell.get(f"{OFFICE}value")
    shown = "\n".join(_text(paragraph) for paragraph in cell.iterchildren(f"{TEXT}p")).strip()
    # A formula that failed is stored as the number 0.
    if re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", shown):
        return shown
    if stored and kind == "percentage":
        return Numeric(f"{(Decimal(stored) * 100).normalize():f}%")
    if stored and kind in ("float", "currency"):
        return Numeric(shown) if re.fullmatch(r"0\d+", shown) else numeric(float(stored))
    if kind == "date":
        return cell.get(f"{OFFICE}date-value", shown).removesuffix("T00:00:00").replace("T", " ")
    if kind == "boolean":
        return cell.get(f"{OFFICE}boolean-value", shown).upper()
    if kind is None and not len(cell):
        return cell.get(f"{TABLE}formula", "").removeprefix("of:")
    return shown or cell.get(f"{OFFICE}string-value", "").strip()


def _text(element: Element) -> str:
    if element.tag in SPACES:
        return SPACES[element.tag] * min(int(element.get(f"{TEXT}c", "1")), MOST_SPACES)
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
