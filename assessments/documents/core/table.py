"""The one table that is worked out rather than typed. It feeds the page, the API, Excel and the report."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

from assessments.documents.core.controls import Marks
from assessments.documents.core.identifiers import is_key
from assessments.documents.core.words import Line, Reference, Sentence, Span, Words, joined, plain
from assessments.sheets.figures import figure
from assessments.sheets.writing import write_table


# Not frozen, which would make each of a long worksheet's cells several times as dear.
@dataclass(slots=True)
class Cell:
    # What is filtered by and exported. It is also what is shown, unless there are `words`.
    text: str = ""
    # Unrounded: it is what is sorted and exported.
    number: float | None = None
    tone: str = ""
    # The key of the record that the whole cell leads to.
    record: str = ""
    words: Words = ()
    style: str = ""
    # How many columns it takes.
    across: int = 1
    # Whether it names its row.
    heads: bool = False
    # How red its ground is, from 0 to 1.
    shade: float = 0
    marks: Marks = None

    @property
    def printed(self) -> str:
        return plain(self.words) if self.words else self.text

    @property
    def exported(self) -> str | float:
        return self.text if self.number is None or self.number == math.inf else self.number


class Derived(Protocol):
    """A record's cell as a case shows it (`Shown`)."""

    @property
    def value(self) -> Any: ...
    @property
    def text(self) -> str: ...
    @property
    def source(self) -> str: ...
    @property
    def tone(self) -> str: ...


def cell_of(given: Cell | Derived | str) -> Cell:
    if isinstance(given, Cell):
        return given
    if isinstance(given, str):
        return Cell(given)
    number = given.value if type(given.value) in (int, float) else None
    style = "key" if given.source == given.text else "unbroken" if given.tone and len(given.text) < 20 else ""
    return Cell(given.text, number, given.tone, given.source, style=style)


def shown_words(shown: Derived) -> Span:
    is_keys = not shown.source and all(map(is_key, shown.text.split(", ")))
    return Span(Sentence(shown.text) if is_keys else shown.text, "long" * bool(shown.tone), shown.tone, shown.source)


def words_cell(*words: Words, **more: Any) -> Cell:
    return Cell(plain(words), words=words, **more)


def number_cell(value: float | None, missing: str = "unknown") -> Cell:
    return Cell(missing) if value is None else Cell(figure(value), value)


def key_cell(key: str) -> Cell:
    return Cell(key, record=key, style="key")


def keys_cell(keys: Iterable[str]) -> Cell:
    listed = list(dict.fromkeys(keys))
    return key_cell(listed[0]) if len(listed) == 1 else words_cell(*joined(", ", map(Reference, listed)))


def records_cell(records: Sequence[Reference]) -> Cell:
    return Cell("; ".join(map(str, records)), words=[Line(one) for one in records])


@dataclass(frozen=True)
class Head:
    """Of a column. One without a label stands under the head before it."""

    label: str
    numeric: bool = False
    # What an address calls it, to sort by it.
    name: str = ""
    # Shown in place of the label.
    words: Words = ()
    style: str = ""
    # A label above it, which it shares with its neighbours.
    group: str = ""
    marks: Marks = None


class MarkedRow(list[Cell]):
    def __init__(self, cells: Iterable[Cell], marks: Marks) -> None:
        super().__init__(cells)
        self.marks = marks


@dataclass(frozen=True)
class Table:
    # Names it in a file, in the API and in a report. On a page, a heading does that.
    title: str
    heads: Sequence[Head]
    rows: Sequence[Sequence[Cell]]
    # Says which part of the whole this is. It goes wherever the table goes.
    extent: str = ""
    # How it is worked out: above it, and below it.
    note: str = ""
    footnotes: Sequence[str] = ()
    # Said in place of no rows.
    empty: str = ""
    total: Sequence[Cell] = ()
    style: str = "listing"
    # On paper it is set in small type, with only the cells' text and tone. Such a table may have any length.
    dense: bool = False
    # Whether a row that begins with an empty cell belongs to the one above, and stays with it.
    grouped: bool = False
    # False for one that only lines up a form's fields.
    ruled: bool = True
    # What a `CrossReference` calls it. A report gives it its label, such as "Table 3", and so a caption.
    anchor: str = ""
    label: str = ""

    @classmethod
    def of(
        cls, title: str, heads: Iterable[Head | str], rows: Iterable[Iterable[Cell | Derived | str]], **more: Any
    ) -> "Table":
        """From plain labels and texts, where those are enough."""
        made = [one if isinstance(one, Head) else Head(one) for one in heads]
        return cls(title, made, [list(map(cell_of, row)) for row in rows], **more)

    @property
    def labels(self) -> list[str]:
        return [head.label for head in self.heads]

    @property
    def bare(self) -> "Table":
        """For a page that has other places for what is said around it."""
        return replace(self, extent="", note="", footnotes=())

    def holding(self, words: str) -> "Table":
        """The rows whose text has all these words."""
        wanted = words.casefold().split()
        if not wanted:
            return self
        texts = (" ".join(cell.text for cell in row).casefold() for row in self.rows)
        rows = [row for row, text in zip(self.rows, texts, strict=True) if all(word in text for word in wanted)]
        return replace(self, rows=rows, extent=f"{self.extent} Of these, {len(rows):,} match “{words}”.".strip())

    def ordered(self, order: str) -> "Table":
        """By a head's name, falling if it starts with a minus. Rows without a number come last either way."""
        names = [head.name for head in self.heads]
        if not (name := order.removeprefix("-")) or name not in names:
            return self
        place, falling = names.index(name), name != order
        if not self.heads[place].numeric:
            return replace(self, rows=sorted(self.rows, key=lambda row: row[place].text.casefold(), reverse=falling))
        rows = sorted(self.rows, key=lambda row: row[place].number or 0, reverse=falling)
        return replace(self, rows=sorted(rows, key=lambda row: row[place].number is None))

    def first(self, count: int) -> "Table":
        if len(self.rows) <= count:
            return self
        return replace(self, rows=self.rows[:count], extent=f"{self.extent} The first {count} are shown.".strip())

    def file(self, suffix: str, widths: Sequence[int] = ()) -> bytes:
        """As "xlsx" or "csv", with unrounded numbers, and with all that is said around it below the rows."""
        rows = [[cell.exported for cell in row] for row in (*self.rows, *filter(None, [self.total]))]
        notes = [[note] for note in (self.extent, self.note, *self.footnotes) if note]
        widths = widths or [140 if head.numeric else 420 for head in self.heads]
        return write_table(
            suffix, self.labels, [*rows, *([[], *notes] if notes else [])], title=self.title, widths=widths
        )
