"""Guide words against functions: what has been considered, ruled out, or not yet either."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from urllib.parse import quote

from assessments.documents.core.case import Case
from assessments.documents.core.controls import Checkbox
from assessments.documents.core.rows import Row
from assessments.documents.core.table import Cell, Head, Table, words_cell
from assessments.documents.core.words import NOTE, ForEditors, Reference, Span, Words, joined
from assessments.fha.columns import GUIDE_WORDS
from assessments.fha.records import EXCLUSION, FAILURE_CONDITION, FUNCTION, plain_name

OPENINGS = {
    "total_loss": "total loss of",
    "partial_loss": "partial loss of",
    "inadvertent": "inadvertent operation of",
    "erroneous": "erroneous operation of",
}


def proposed_wording(function: str, guide_word: str) -> str:
    opening, _, annunciation = guide_word.rpartition("_")
    return f"{annunciation.capitalize()} {OPENINGS[opening]} “{function}”"


@dataclass(frozen=True)
class Square:
    guide_word: str
    conditions: list[Row]
    exclusions: list[Row]

    @property
    def label(self) -> str:
        return GUIDE_WORDS[self.guide_word]

    @property
    def open(self) -> bool:
        """Ruling out counts only with its reason."""
        return not self.conditions and not any(row["reason"] for row in self.exclusions)


@dataclass(frozen=True)
class Line:
    function: str
    depth: int
    # Empty for a function that is considered through its parts.
    cells: list[Square]
    # Its conditions that have no guide word.
    unsorted: list[Row]


def _grouped(rows: Iterable[Row]) -> dict[tuple[str, str], list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[plain_name(row["function"]), row["guide_word"]].append(row)
    return groups


def _hierarchy(functions: list[Row]) -> Iterator[tuple[str, int, bool]]:
    """Each function's name, depth, and whether it has parts here."""
    keys, parts = {row.key for row in functions}, defaultdict(list)
    for row in functions:
        parts[next((key for key in row["parent"] if key in keys), "")].append(row)
    waiting = [(row, 0) for row in reversed(parts[""])]
    while waiting:
        row, depth = waiting.pop()
        yield row["name"], depth, bool(parts[row.key])
        waiting += [(part, depth + 1) for part in reversed(parts[row.key])]


def coverage(case: Case, document: str) -> list[Line]:
    rows = [*case.rows(document, FAILURE_CONDITION), *case.rows(document, EXCLUSION)]
    conditions, exclusions = _grouped(case.rows(document, FAILURE_CONDITION)), _grouped(case.rows(document, EXCLUSION))
    named = {plain_name(row["function"]) for row in rows}
    lines: dict[str, Line] = {}
    for name, depth, has_parts in (
        *_hierarchy(case.rows(document, FUNCTION)),
        *((r["function"], 0, False) for r in rows),
    ):
        if (plain := plain_name(name)) and plain not in lines:
            words = GUIDE_WORDS if plain in named or not has_parts else ()
            cells = [Square(word, conditions[plain, word], exclusions[plain, word]) for word in words]
            lines[plain] = Line(name, depth, cells, conditions[plain, ""])
    return list(lines.values())


def coverage_table(lines: Iterable[Line]) -> Table:
    ways = ("Total loss", "Partial loss", "Inadvertent operation", "Erroneous operation")
    heads = [Head(label, group=way) for way in ways for label in ("annunciated", "not annunciated")]
    through_parts = [Cell("Considered through its parts", style=NOTE, across=len(heads))]
    rows = [
        [
            Cell("\N{EM SPACE}" * min(line.depth, 8) + line.function, heads=True),
            *([_answer(line.function, cell) for cell in line.cells] or through_parts),
            words_cell(joined(" ", (Reference(row.key) for row in line.unsorted))),
        ]
        for line in lines
    ]
    return Table("Coverage", [Head("Function"), *heads, Head("No guide word")], rows, style="coverage")


def _answer(function: str, cell: Square) -> Cell:
    said: list[Words] = [Reference(row.key) for row in cell.conditions]
    said += [Span(["Ruled out, ", Reference(row.key)], NOTE, hint=row["reason"]) for row in cell.exclusions]
    if cell.open:
        name = f"cell-{quote(function, safe='')}-{cell.guide_word}"
        marks = {"id": name, "data-typed": "true", "aria-label": f"{function}: {cell.label}"}
        box = Checkbox("cell", f"{cell.guide_word} {function}", "Open", "doubt", marks)
        said.append(ForEditors(box, Span("Open", tone="doubt")))
    return words_cell(joined(" ", said))


def open_coverage(lines: Iterable[Line]) -> str:
    """Empty too for an FHA that does not work with guide words."""
    cells = [cell.open for line in lines for cell in line.cells]
    if all(cells) or not any(cells):
        return ""
    return f"Coverage is open in {sum(cells):,} of {len(cells):,} cells: no condition, and no reason why there is none."
