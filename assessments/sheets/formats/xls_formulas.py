"""Which formulas of an xls were never calculated. xlrd gives only their stored results, so the records are read here.

A program that writes formulas without calculating them stores 0 or an empty text for each.
"""

from collections.abc import Iterator
from struct import unpack_from

from assessments.sheets.cells import Shown

FORMULA, END, UNCALCULATED, SHEET, START = 0x06, 0x0A, 0x5E, 0x85, 0x809
# "Always calculate" and "calculate on opening".
ASKS_FOR_CALCULATING = 0b11
Marks = dict[tuple[int, int], Shown]


def marks_of(stream: bytes) -> list[Marks]:
    """For each worksheet, by the indexes of row and column."""
    starts = [unpack_from("<I", data)[0] for code, data in _records(stream, 0) if code == SHEET and data[5] == 0]
    sheets = [[one for one in _records(stream, at) if one[0] in (FORMULA, UNCALCULATED)] for at in starts]
    # A formula that was added by another program than the one that calculated the rest has other flags.
    trusted = {
        data[14] & ASKS_FOR_CALCULATING
        for records in sheets
        for code, data in records
        if code == FORMULA and not (_is_zero(data) or _is_empty(data))
    }
    found: list[Marks] = []
    for records in sheets:
        found.append(marks := {})
        is_stale = any(code == UNCALCULATED for code, _ in records)
        for data in (data for code, data in records if code == FORMULA):
            is_trusted = not is_stale and data[14] & ASKS_FOR_CALCULATING in trusted
            if _is_zero(data) or (_is_empty(data) and not is_trusted):
                marks[unpack_from("<HH", data)] = Shown.ZERO if is_trusted else Shown.UNCALCULATED
    return found


def _is_zero(formula: bytes) -> bool:
    return not any(formula[6:14])


def _is_empty(formula: bytes) -> bool:
    return formula[6] == 3 and formula[12:14] == b"\xff\xff"


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """To the end of the part that starts there. A chart within it is a part of its own."""
    depth = 0
    while at + 4 <= len(stream):
        code, size = unpack_from("<HH", stream, at)
        yield code, stream[at + 4 : at + 4 + size]
        at += 4 + size
        depth += (code == START) - (code == END)
        if depth <= 0:
            return
