"""What a table's rows look like, so that a line can be judged beside its neighbours."""

import re
from collections import Counter
from collections.abc import Sequence

from assessments.sheets import vocabulary
from assessments.sheets.cells import Line
from assessments.sheets.columns import Number, Whole
from assessments.sheets.import_notes import AS_EXTRA, Source
from assessments.sheets.numerals import is_number
from assessments.sheets.values import DASHES, FAILED_FORMULA, NOTHING

LINES_JUDGED = 400
# 12, 3.1.2, FM-007, A.2b
SERIAL = re.compile(r"(?:[A-Za-z]{1,6}[-_. #]?){0,3}\d{1,6}(?:[-_.]\d{1,4})*[a-z.)]?")
STARTS_AS_A_NUMBER = re.compile(r"[<>≤≥~≈(]? ?[-+.,]?\d")


def is_figure(cell: str) -> bool:
    return is_number(cell) or cell in DASHES or cell.startswith("=") or bool(FAILED_FORMULA.fullmatch(cell))


def _stands_for_a_number(cell: str) -> bool:
    return cell in NOTHING or cell[0].isdigit() or {*cell.split()} <= vocabulary.GRADE_WORDS | vocabulary.CLASS_WORDS


def filled_in(line: Line) -> list[int]:
    return [index for index, cell in enumerate(line.cells) if cell]


class Shape:
    """`anchor` is the index of the column that every real row has, or inherits."""

    def __init__(self, lines: Sequence[Line], sources: Sequence[Source], anchor: int) -> None:
        self.anchor = anchor
        self.is_outline = any(one.index == anchor and one.target in vocabulary.OUTLINED for one in sources)
        self.first = min((one.index for one in sources if one.header and not one.is_aside), default=0)
        self.places = {one.index for one in sources if one.target in vocabulary.HIERARCHY and self.is_outline}
        self.unknown = {one.index for one in sources if one.target == AS_EXTRA}
        self.of_the_item = self.places | {index for index in self.unknown if index < anchor}
        self.of_the_item |= {one.index for one in sources if one.target in (*vocabulary.OF_THE_ITEM, "reference")}
        self.ranks = {one.index for one in sources if isinstance(one.column, Whole) and one.column.maximum == 10}
        self.ranks |= {one.index for one in sources if one.target == "severity"}
        named = [line for line in lines[:LINES_JUDGED] if line.cell(anchor)]
        widths = sorted(len(filled_in(line)) for line in named)
        self.rows = [line for line in named if len(filled_in(line)) >= 0.6 * widths[len(widths) * 3 // 4]]
        counts = Counter(index for line in self.rows for index in filled_in(line))
        # The columns that most rows fill, and those that all do.
        self.usual = {index for index, count in counts.items() if count >= 0.6 * len(self.rows)}
        self.always = {index for index, count in counts.items() if count == len(self.rows)}
        self.numeric = {one.index for one in sources if isinstance(one.column, Number) and one.index not in counts}
        self.wordy: set[int] = set()
        for index in counts:
            cells = [cell for line in self.rows[:60] if (cell := line.cell(index)) and cell.lower() not in NOTHING]
            figures = sum(
                bool(STARTS_AS_A_NUMBER.match(cell)) and (len(cell) < 16 or is_number(cell)) for cell in cells
            )
            if cells and figures >= 0.7 * len(cells):
                self.numeric.add(index)
            elif cells and sum(map(is_number, cells)) <= 0.25 * len(cells):
                self.wordy.add(index)
        self._other_words = (self.wordy & self.usual) - {anchor}
        self.numbering = next((one.index for one in sources if one.target == "reference"), None)
        if self.numbering is None and self.first in self.unknown & self.usual:
            self.numbering = (
                self.first if all(SERIAL.fullmatch(one.cell(self.first) or "0") for one in self.rows) else None
            )

    def number_of(self, line: Line) -> str:
        """The line's own number or code."""
        cell = "" if self.numbering is None else line.cell(self.numbering)
        return cell if SERIAL.fullmatch(cell) or re.fullmatch(r"[A-Z]\.?|[IVX]{1,4}\.?", cell) else ""

    def texts(self, line: Line) -> list[int]:
        """The cells that are neither figures nor the line's number."""
        numbered = self.numbering if self.number_of(line) else None
        return [index for index in filled_in(line) if index != numbered and not is_figure(line.cells[index])]

    def is_named(self, line: Line) -> bool:
        return bool(cell := line.cell(self.anchor)) and (self.anchor not in self.wordy or not is_number(cell))

    def misfits(self, line: Line) -> list[int]:
        """Words where the rows have numbers, and numbers where they have words."""
        words = [index for index in self.texts(line) if index in self.numeric]
        words = [at for at in words if not _stands_for_a_number(line.cells[at].lower())]
        return words + [index for index in self.wordy if is_number(line.cell(index))]

    def is_full(self, line: Line) -> bool:
        return sum(map(bool, map(line.cell, self.usual))) >= 0.6 * len(self.usual)

    def is_like_a_row(self, line: Line) -> bool:
        return self.is_named(line) and self.is_full(line) and 4 * len(self.misfits(line)) < len(filled_in(line))

    def is_bare(self, line: Line) -> bool:
        """Whether it lacks all the words that rows have beside their name."""
        return bool(self._other_words) and not any(map(line.cell, self._other_words))
