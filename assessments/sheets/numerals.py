"""Numbers as worksheets write them: 1.234,5 and 1,234.5 and 1 234,5 and 2×10⁻⁷."""

import re
from collections.abc import Iterable
from decimal import Decimal

from assessments.sheets.cells import Numeric
from assessments.sheets.units import plain

DECIMAL_MARKS = {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
NUMERAL = re.compile(
    r"(?P<digits>[+-]?(?:\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?|[\d.,]*\d\.?))"
    r"(?: ?(?:e ?\^?|[x×*·⋅.] ?10 ?(?:\^|\*\*|(?=-)) ?)\(?(?P<exponent>[+-]?\d{1,3})\)?)?(?P<rest>.*)"
)
# Reads as thousands with one mark and as decimals with the other.
EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_BARE_POWER = re.compile(r"^10 ?(?:\^|(?=-\d))")
_GROUPED = re.compile(r"[+-]?(?:\d*|[1-9]\d{0,2}(?:[.,]\d{3})+)")
# To compare a decimal with such a float takes longer than all else in reading it.
_SMALLEST, _LARGEST = map(Decimal, (1e-300, 1e300))
_MARK, _SPACING, _NO_DIGIT = re.compile("[.,]"), re.compile("[ '’]"), re.compile(r"\D")


def _split(cell: str) -> re.Match[str] | None:
    if cell[:1].isalpha():
        return None
    text = cell if cell.isascii() else plain(cell)
    return NUMERAL.fullmatch(_BARE_POWER.sub("1x10^", text.lower().removeprefix("'")))


def is_number(cell: str) -> bool:
    return bool((match := _split(cell)) and match["rest"].strip() in ("", "%"))


def _own_mark(match: re.Match[str]) -> str:
    """The decimal mark that a numeral shows by itself; "?" if it could be either, and nothing if it has none."""
    digits = match["digits"]
    marks = _MARK.findall(digits)
    if not marks:
        return ""
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    return "?" if EITHER.fullmatch(digits) and not match["exponent"] and "%" not in match["rest"] else marks[-1]


def marks_in(cells: Iterable[str]) -> set[str]:
    return {mark for cell in cells if (mark := mark_of(cell))}


def mark_of(cell: str) -> str:
    return _own_mark(match) if not isinstance(cell, Numeric) and (match := _split(cell)) else ""


def read_numeral(cell: str, mark: str) -> tuple[Decimal, str]:
    """The number and what follows it. `mark` decides only where the numeral itself leaves it open."""
    if not (match := _split(cell)):
        raise ValueError(f"“{cell}” is not a number.")
    own = "." if isinstance(cell, Numeric) else _own_mark(match)
    mark = mark if own == "?" else own or "."
    whole, _, decimals = _SPACING.sub("", match["digits"]).partition(mark)
    if not _GROUPED.fullmatch(whole) or _NO_DIGIT.search(decimals):
        raise ValueError(f"“{cell}” is not a number.")
    number = Decimal(f"{_MARK.sub('', whole)}.{decimals}0e{match['exponent'] or 0}")
    if number and not _SMALLEST < abs(number) < _LARGEST:
        raise ValueError(f"“{cell}” is out of the range of numbers.")
    return number, match["rest"].strip()
