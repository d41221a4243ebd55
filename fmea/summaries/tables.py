"""A summary as plain text cells, each line with the records that it stands for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from assessments.sheets.figures import figure

RATE = "Rate (per hour)"
_MOST_KEYS_IN_QUERY = 100
_FIGURES = ("(per hour)", "(per million)", "(h)", "RPN", "RPN after", "Coverage", "Share", "Quantity")


@dataclass(frozen=True)
class Entry:
    keys: Sequence[str]
    cells: Sequence[str]

    @property
    def filter(self) -> str:
        """What makes the worksheet show only these rows. A server refuses a long query, and never sees a fragment."""
        return f"{'?' if len(self.keys) <= _MOST_KEYS_IN_QUERY else '#'}keys={','.join(self.keys)}"


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    entries: Sequence[Entry]
    # How it is worked out.
    note: str = ""
    # Whether each line is one record, shown by its key; else the records are counted, or all named if `naming`.
    single: bool = False
    naming: bool = False
    total: Sequence[str] = ()

    @property
    def figures(self) -> list[bool]:
        return [heading.endswith(_FIGURES) for heading in self.headings]

    @property
    def counts_rows(self) -> bool:
        return not self.single and any(entry.keys for entry in self.entries)

    @property
    def printed(self) -> tuple[list[str], list[list[str]]]:
        """Headings and lines as plain text, with the keys that are links on screen."""
        before, after = ["Key"] * self.single, ["Rows" if self.naming else "Modes"] * self.counts_rows
        lines = []
        for entry in self.entries:
            keys = ", ".join(entry.keys) if self.single or self.naming else str(len(entry.keys))
            lines.append([*(keys for _ in before), *entry.cells, *(keys for _ in after)])
        if self.total:
            lines.append([*("" for _ in before), *self.total, *("" for _ in after)])
        return [*before, *self.headings, *after], lines

    def without_empty_columns(self) -> "Table":
        used = [place for place in range(len(self.headings)) if any(entry.cells[place] for entry in self.entries)]
        if len(used) == len(self.headings):
            return self
        entries = [Entry(entry.keys, [entry.cells[place] for place in used]) for entry in self.entries]
        total = [self.total[place] for place in used] if self.total else ()
        return replace(self, headings=[self.headings[place] for place in used], entries=entries, total=total)


def number(value: float | None) -> str:
    return "unknown" if value is None else figure(value)


def percent(share: float | None) -> str:
    """Never rounded up to a perfect 100 %."""
    if share is None:
        return "unknown"
    return "over 99.9 %" if 0.9995 <= share < 1 else f"{figure(share * 100)} %"


def distinct(texts: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(filter(None, texts)))
