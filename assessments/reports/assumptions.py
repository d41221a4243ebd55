"""The assumptions that a report uses."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from assessments.documents.core.blocks import Block, Text
from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Section
from assessments.documents.core.rows import ASSUMES, Row
from assessments.documents.core.table import Cell, Table, key_cell
from assessments.documents.core.words import Sentence
from assessments.reports.tables import confirmation, dense

TITLE = "Assumptions"
_TONES = {"confirmed": "", "refuted": "bad"}


def _assumed_by(case: Case, row: Row) -> list[str]:
    """Under Assumes, or any other column that takes an assumption. A chapter that cites one assumes nothing."""
    links = ((column, key) for column, key in row.links() if row.type.in_analysis and "assumption" in column.accepts)
    keys = (key for column, key in links if column is ASSUMES or ((one := case.row(key)) and one.type.fits(ASSUMES)))
    return list(dict.fromkeys(keys))


def _assuming(case: Case, document: str) -> dict[str, list[str]]:
    """By assumption, the records that rest on it directly: the document's, those it uses, and their documents."""
    rows = (*case.all_rows(document), *case.used(document))

    def of_details(reader: Case) -> dict[str, list[str]]:
        details = filter(None, map(reader.row, sorted({row.document for row in rows})))
        return {row.key: list(keys) for row in details if (keys := row.values.get(ASSUMES.name))}

    # Observed, or every other cell of those details would be signed too.
    named = {row.key: keys for row in rows if (keys := _assumed_by(case, row))}
    found = defaultdict(list)
    for key, assumed in (named | case.observe(f"assumed by the inputs of {document}", of_details)).items():
        for one in dict.fromkeys((*assumed, *named.get(key, ()))):
            found[one].append(key)
    return found


def assumptions_of(case: Case, document: str) -> list[Row]:
    """Its own, and all that it rests on."""
    rows = (*case.all_rows(document), *case.used(document), *filter(None, map(case.row, _assuming(case, document))))
    return list({row.key: row for row in rows if row.type.fits(ASSUMES)}.values())


def status_cell(assumption: Row) -> Cell:
    status = assumption["status"] or "open"
    return Cell(status.capitalize(), tone=_TONES.get(status, "doubt"))


def assumption_table(title: str, rows: Sequence[Row], assuming: Mapping[str, Sequence[str]] | None = None) -> Table:
    heads = ["Key", "Assumption", "Status", "Confirmed by", "In", *["Assumed by"] * bool(assuming)]
    lines: list[list[Cell | str]] = [
        [
            *(key_cell(row.key), row.title, status_cell(row), confirmation(row), key_cell(row.document)),
            *([Sentence(", ".join(assuming.get(row.key, ())))] if assuming else []),
        ]
        for row in rows
    ]
    return dense(Table.of(title, heads, lines))


def with_assumptions(case: Case, document: str, sections: Iterable[Section]) -> list[Section]:
    """A kind that has assumptions of its own prints them itself, and this follows in the same section."""
    sections, assuming = list(sections), _assuming(case, document)
    if not (rows := [one for one in assumptions_of(case, document) if one.document != document or one.key in assuming]):
        return sections
    is_printed = any(one.title == TITLE and one.blocks for one in sections)
    if all(one.title != TITLE for one in sections):
        last = next((at for at, one in enumerate(sections) if one.title == "Conclusion"), len(sections))
        sections.insert(last, Section(TITLE))
    # Its own are printed just above, so only what rests on them is new.
    own = [row for row in rows if row.document == document and is_printed]
    blocks: list[Block] = [Text([Sentence(f"{row.key} is assumed by {', '.join(assuming[row.key])}.")]) for row in own]
    if others := [row for row in rows if row not in own]:
        blocks.append(assumption_table("Assumptions relied on", others, assuming))
    return [replace(one, blocks=[*one.blocks, *blocks]) if one.title == TITLE else one for one in sections]
