"""A table's columns in Word, which breaks a word wherever its cell ends. Lengths are in twentieths of a point."""

import math
from collections.abc import Sequence
from heapq import nlargest

from assessments.documents.core.table import Cell, Table
from assessments.reports import lettering

# A cell's margins and rules.
_AROUND = 160
_LONGEST_WORD, _MEASURED = 24, 12
# In half points: the smallest type for the sake of long texts, and for the sake of whole words.
_SMALL, _SMALLEST = 14, 11
# The reader's Word chooses the font, so all is measured in a wide one. Bold and serif capitals are wider.
_BOLD, _SERIFS = 1.17, 1.06


def _spread(row: Sequence[Cell], count: int) -> list[Cell]:
    """One that takes several columns widens none."""
    cells = [one for cell in row for one in ([cell] if cell.across == 1 else [Cell()] * cell.across)]
    return cells + [Cell()] * (count - len(cells))


def _widest(texts: set[str], longest: int) -> float:
    """At a size of one half point."""
    return max(
        (lettering.width(one[:longest], 10, lettering.FALLBACK) for one in nlargest(_MEASURED, sorted(texts), len)),
        default=0,
    )


def _wishes(head: str, cells: Sequence[Cell]) -> tuple[float, float, float]:
    """The least that breaks no word, what is fair, and what wraps no cell."""
    texts = {cell.printed for cell in cells}
    bold = {head, *(cell.printed for cell in cells if cell.tone or cell.heads)}
    words, bold_words = (set(" ".join(some).replace("\n", " ").split(" ")) for some in (texts, bold))
    words |= {cell.printed for cell in cells if cell.style == "unbroken" and not cell.tone}
    least = max(_SERIFS * _widest(words, _LONGEST_WORD), _BOLD * _widest(bold_words, _LONGEST_WORD))
    line = _widest(set("\n".join(texts).split("\n")), 180) * (_BOLD if len(bold) > 1 else 1)
    # Long texts get more, but less than in proportion, since they wrap.
    fair = max(least, min(line, 8 * math.sqrt(line)))
    return least, fair, max(fair, line, _widest({head}, 180) / 2)


def fitted(table: Table, room: int, half_points: int) -> tuple[list[int], int]:
    """The widths, and the size of type at which no word breaks and no text is squeezed."""
    count = len(table.heads)
    rows = table.rows if table.dense else [_spread(row, count) for row in (*table.rows, table.total) if row]
    wishes = [_wishes(label, [row[at] for row in rows]) for at, label in enumerate(table.labels)]
    least, fair, _ = (sum(some) or 1 for some in zip(*wishes, strict=True))
    inner = room - count * _AROUND
    size = max(_SMALLEST, math.floor(min(half_points, inner / least, max(_SMALL, inner / fair))))
    widths, *aims = ([one * size + _AROUND for one in some] for some in zip(*wishes, strict=True))
    for aim in aims:
        granted = min(1, max(0, room - sum(widths)) / (sum(aim) - sum(widths) or 1))
        widths = [low + granted * (high - low) for low, high in zip(widths, aim, strict=True)]
    return [round(one * room / sum(widths)) for one in widths], size
