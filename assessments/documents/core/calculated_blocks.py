"""What a page and a report say of the records that have a calculation of their own."""

from collections.abc import Iterator

from assessments.documents.core.blocks import Block, Facts, Heading, Notice, Text
from assessments.documents.core.calculated import Calculated
from assessments.documents.core.case import Case
from assessments.documents.core.doubts import doubtful_grounds
from assessments.documents.core.kinds import Section
from assessments.documents.core.rows import Row, Shown
from assessments.documents.core.words import Reference, Sentence, Words
from assessments.sheets.columns import Column, Links


def calculated_sections(case: Case, document: str, record_type: Calculated) -> list[Section]:
    blocks: list[Block] = []
    for row in case.rows(document, record_type):
        blocks += [Heading([Reference(row.key), " ", row.title]), *question_blocks(case, row)]
        blocks += list(answer_blocks(case, row)) or [Notice("There is no result for it as it stands.", "bad")]
    return [Section(record_type.plural, blocks=blocks)] if blocks else []


def question_blocks(case: Case, row: Row) -> Iterator[Block]:
    """Every filled cell but the title."""
    assert isinstance(row.type, Calculated)

    def said(column: Column) -> Words:
        if isinstance(column, Links):
            titles = "; ".join(one.title for one in map(case.row, row[column.name]) if one and one.title)
            return [Sentence(column.written(row[column.name])), titles and f" ({titles})"]
        return column.written(row[column.name])

    if row["remarks"]:
        yield Text(row["remarks"], "prose")
    columns = (one for one in case.heading(row.document).columns(row.type) if not one.derived)
    asked = (one for one in columns if one.name not in (row.type.title_column, "remarks"))
    yield Facts(
        [(row.type.heading(row, one), said(one)) for one in asked if row.values.get(one.name, one.blank) != one.blank]
    )


def answer_blocks(case: Case, row: Row) -> Iterator[Block]:
    """None while its result is missing: an earlier one is never shown."""
    assert isinstance(row.type, Calculated)
    calculation = case.calculation(row.key)
    if calculation.incomplete:
        yield Notice(Sentence(f"It cannot be calculated. {calculation.incomplete}"), "bad")
    elif calculation.output is not None:
        if doubts := doubtful_grounds(case, row):
            yield Notice(Sentence(" ".join(["This answer is in doubt.", *doubts])), "bad")
        yield from row.type.result_blocks(case, row, calculation.output)


def answer_cell(case: Case, row: Row) -> dict[str, Shown]:
    """For the type's `derive`."""
    assert isinstance(row.type, Calculated)
    calculation = case.calculation(row.key)
    if calculation.output is None:
        return {"answer": Shown(None, "") if calculation.incomplete else Shown(None, "stale", tone="stale")}
    shown = row.type.answer(case, row, calculation.output)
    doubted = shown.tone or doubtful_grounds(case, row)
    return {"answer": Shown(shown.value, f"{shown.text} (in doubt)", tone="doubt") if doubted else shown}
