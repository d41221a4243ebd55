"""Differences as a table, for a reviewer's page and for a report."""

from collections.abc import Iterator, Mapping, Sequence

from django.utils.text import Truncator

from assessments.documents.cases.differences import Difference
from assessments.documents.cases.effects import SLIGHT, as_json, is_effect, is_slight, worked_out_labels
from assessments.documents.cases.passages import changed_passages, replaced
from assessments.documents.core.blocks import Block, Notice, Text
from assessments.documents.core.canonical import JSON
from assessments.documents.core.table import Cell, Table, words_cell
from assessments.documents.core.words import NOTE, Line, Reference, Span, Words

MOST_LISTED = 500
# In characters. Of a longer text, only the passages that differ are shown.
LONGEST_WHOLE = 200


def difference_blocks(
    differences: Sequence[Difference | JSON], rest: str | None = "", authors: Mapping[str, str] | None = None
) -> Iterator[Block]:
    """Causes come before effects. A snapshot keeps its differences as JSON.

    `rest` is the address that lists them all; with None, this does. `authors` says by key who has edited each.
    """
    shown = sorted(map(as_json, differences if rest is None else differences[:MOST_LISTED]), key=is_effect)
    yield Table.of("Differences", ("Record", "Difference"), (_row(one, authors or {}) for one in shown))
    if len(shown) < len(differences):
        first = f"These are the first {MOST_LISTED} of {len(differences)}."
        yield Notice([first, " ", Span("Show them all", address=rest)], "doubt") if rest else Text(first, "muted")


def _row(one: JSON, authors: Mapping[str, str]) -> list[Cell]:
    where: list[Words] = [Reference(one["key"]) if one["key"] else "Project"]
    if one["key"] and one["document"] != one["key"]:
        where += [" ", Span(f"in {one['document']}", f"{NOTE} key")]
    what: list[Words] = [Truncator(one["title"]).chars(140), " ", Span(f"({one['what']})", "muted")]
    if one["key"] in authors and not is_effect(one):
        what += [" ", Span(f"Edited by {authors[one['key']]}", NOTE)]
    worked_out = worked_out_labels(one["key"])
    slight = [cell["label"] for cell in one["cells"] if cell["label"] in worked_out and is_slight(cell)]
    lines = [_change(cell) for cell in one["cells"] if cell["label"] not in slight]
    if slight:
        lines.append(Line(Span(f"Moved by at most {SLIGHT * 100:g} %: {'; '.join(slight)}", "muted"), "small"))
    return [words_cell(where), words_cell(what, *lines)]


def _change(cell: JSON) -> Line:
    label, before, after = Span(cell["label"], "muted"), cell["before"], cell["after"]
    is_long = "\n" in before + after or min(len(before), len(after)) > LONGEST_WHOLE
    if is_long and (passages := list(changed_passages(before, after))):
        return Line([label, *map(Line, passages)], "small")
    return Line([label, " ", replaced(before, after)], "small")
