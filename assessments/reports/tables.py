"""Fits tables to the page: column widths from their content, and a wide worksheet in several parts."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from assessments.documents.case import Case
from assessments.documents.kinds import RecordType
from assessments.documents.rows import Heading, Shown
from assessments.sheets.columns import Number

# Widths are in characters of the tables' type. A landscape page takes this many.
PAGE_WIDTH = 178
PORTRAIT_WIDTH = 116
PADDING = 3
WIDEST = 48


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    rows: Sequence[Sequence[Shown]]
    # Indexes of the columns that hold figures.
    numeric: frozenset[int] = frozenset()
    caption: str = ""

    def shares(self, *, landscape: bool) -> list[float]:
        """Each column's share of the width. Where room is short, long texts give way before any word has to break."""
        columns = [(name, [row[at].text for row in self.rows]) for at, name in enumerate(self.headings)]
        wanted, least = ([measure(*column) for column in columns] for measure in (width, _least_width))
        spare = (PAGE_WIDTH if landscape else PORTRAIT_WIDTH) - sum(least)
        granted = min(1, max(0, spare) / (sum(wanted) - sum(least) or 1))
        widths = [low + granted * (high - low) for low, high in zip(least, wanted, strict=True)]
        return [one / sum(widths) for one in widths]


def _least_width(heading: str, texts: Sequence[str]) -> float:
    longest_word = max((len(word) for text in (heading, *texts) for word in text.split()), default=1)
    return min(longest_word, 22) * 1.1 + PADDING


def width(heading: str, texts: Sequence[str]) -> float:
    """Room for the longest word; more for long texts, but less than in proportion, since they wrap."""
    longest = max(map(len, texts), default=0)
    return max(_least_width(heading, texts), min(longest, 3.2 * math.sqrt(longest), WIDEST) + PADDING)


def record_tables(
    case: Case,
    heading: Heading,
    record_type: RecordType,
    names: Sequence[str] | None = None,
    lead: Sequence[str] | None = None,
    keys: Sequence[str] | None = None,
) -> Iterator[Table]:
    by_name = {column.name: column for column in heading.columns(record_type)}
    rows = case.rows(heading.key, record_type) if keys is None else list(filter(None, map(case.row, keys)))
    leading = [record_type.title_column] if lead is None else list(lead)
    wanted = [
        name for name in dict.fromkeys([*(lead or ()), *(by_name if names is None else names)]) if name in by_name
    ]
    cells = {name: [case.cell(row, by_name[name]) for row in rows] for name in dict.fromkeys([*wanted, *leading])}
    widths = {
        name: width(by_name[name].heading, [one.text for one in column])
        for name, column in cells.items()
        if any(map(_is_filled, column))
    }
    leading = [name for name in leading if name in widths]
    parts = _split([name for name in wanted if name in widths], leading, widths)
    for number, part in enumerate(parts, 1):
        own = [name for name in part if name not in leading]
        # The first part of a whole worksheet lists every record, even one that has only a name.
        whole = number == 1 and (names is None or record_type.title_column in names)
        listed = [at for at in range(len(rows)) if whole or any(_is_filled(cells[name][at]) for name in own)]
        if listed:
            yield Table(
                ["Key", *(by_name[name].heading for name in part)],
                [[Shown(rows[at].key, rows[at].key), *(cells[name][at] for name in part)] for at in listed],
                frozenset(at for at, name in enumerate(part, 1) if isinstance(by_name[name], Number)),
                f"Part {number} of {len(parts)}" if len(parts) > 1 else "",
            )


def _is_filled(cell: Shown) -> bool:
    return bool(cell.text) and cell.value is not False


def _split(names: list[str], leading: list[str], widths: dict[str, float]) -> list[list[str]]:
    room = PAGE_WIDTH - width("Key", ["FMES-00000"])
    parts: list[list[str]] = [[]]
    for name in names:
        if sum(widths[one] for one in {*parts[-1], *leading, name}) > room and set(parts[-1]) - set(leading):
            parts.append([])
        parts[-1].append(name)
    return [[*(name for name in leading if name not in part), *part] for part in parts]
