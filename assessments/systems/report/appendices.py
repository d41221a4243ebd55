"""The evidence in full: each model and each common cause analysis as its own report has it, and the rates' sources."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from assessments.documents.core.blocks import Block, Heading
from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Deferred, Records, Section
from assessments.documents.core.protocols import EvidenceSource, ModelPart, RateSource
from assessments.documents.core.rows import Row
from assessments.documents.core.table import Table, key_cell, keys_cell, number_cell
from assessments.reports.tables import dense, record_tables
from assessments.systems.report.assessment import Assessment


def appendices(assessment: Assessment) -> Iterator[Section]:
    case = assessment.case
    judged = (*assessment.standings, *(one for some in assessment.verifications.values() for one in some))
    beneath = {key: row for one in judged for key, row in assessment.beneath(one).items()}
    # A tree that another transfers into is drawn and listed with that one.
    models = (row for row in beneath.values() if isinstance(row.type, EvidenceSource))
    for row in (*models, *(row for row, _ in assessment.analyses)):
        title, blocks = f"{row.key} {case.heading(row.document).title}", list(_quoted(case, row.document))
        yield Section(title, blocks=blocks, landscape=True, anchor=f"evidence-{row.key}", appendix=True)
    if (table := _rate_sources(case, beneath.values())).rows:
        yield Section(table.title, blocks=[table], landscape=True, appendix=True)


def _rate_sources(case: Case, beneath: Iterable[Row]) -> Table:
    rows = [
        (
            key_cell(row.key),
            key_cell(row.document),
            row.title,
            number_cell(row.type.rate_per_hour(case, row)),
            keys_cell(key for key in row.type.origins(case, row) if key != row.key),
            row.type.data_source_in(case, row),
        )
        for row in sorted(beneath, key=lambda row: (row.document, len(row.key), row.key))
        if isinstance(row.type, RateSource) and not isinstance(row.type, ModelPart | EvidenceSource)
    ]
    heads = ("Key", "In", "Description", "Rate (per hour)", "Sum of", "Source of the data")
    return dense(Table.of("Rates that the models take from other analyses", heads, rows))


def _quoted(case: Case, document: str) -> Iterator[Block | Deferred]:
    for section in case.heading(document).kind.sections(case, document):
        yield Heading(section.title)
        for block in section.blocks:
            if isinstance(block, Records):
                yield from record_tables(case, document, block)
            else:
                yield replace(block, level=block.level + 1) if isinstance(block, Heading) else block
