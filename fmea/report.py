"""The sections of an FMEA's report."""

from collections.abc import Iterator

from assessments.documents.case import Case
from assessments.documents.kinds import Section, table_section
from assessments.documents.rows import Row, filled
from fmea import columns, records
from fmea.budgets import BUDGET_ANSWER
from fmea.summaries import charts
from fmea.summaries.lists import TABLES, summaries_of, table_of
from fmea.summaries.scales import scale_table
from fmea.summaries.tables import Table
from fmea.worksheet import BLANKS
from fmea.worksheet import records as records_of

# Printed even when empty: that there are none is a result.
_ALWAYS = ("critical_items", "single_failure_points", "undetected", "latent")
_LEAD = ("item", "failure_mode")
_DETECTION = tuple(
    column.name for column in columns.EFFECT[[column.name for column in columns.EFFECT].index("detection_method") :]
)


def summary_section(title: str, table: Table) -> Section:
    return Section(title, "fmea/report/table.html", {"table": table}, landscape=True)


def details_section(title: str, case: Case, details: Row) -> Section:
    cells = [(column, case.cell(details, column)) for column in details.type.columns]
    return Section(
        title,
        "fmea/report/plan.html",
        {"facts": [(c.heading, cell.text) for c, cell in cells if cell.value not in BLANKS]},
    )


def sections(case: Case, document: str) -> Iterator[Section]:
    if plan := case.row(document):
        yield details_section("Plan", case, plan)
    if diagrams := records_of(case, document, "diagram"):
        yield Section("Block diagrams", "fmea/report/diagrams.html", {"diagrams": diagrams})
    yield Section("Severity scale", "fmea/report/table.html", {"table": scale_table(case, document)})
    summaries = summaries_of(case, document)
    drawn = {"matrices": list(charts.matrices(summaries)), "paretos": list(charts.paretos(summaries, lambda key: ""))}
    if any(drawn.values()):
        yield Section("Criticality", "fmea/charts.html", drawn)
    for name, (title, _) in TABLES.items():
        table = table_of(case, document, name)
        if table.entries or name in _ALWAYS:
            yield summary_section(title, table)
    yield from _worksheet(case, document)
    for record_type in (
        records.ITEM,
        records.EQUIVALENCE_GROUP,
        BUDGET_ANSWER,
        records.SCALE_LEVEL,
        records.TERM,
        records.LIBRARY_MODE,
    ):
        if records_of(case, document, record_type.name):
            yield table_section(record_type)


def _worksheet(case: Case, document: str) -> Iterator[Section]:
    """One table for each topic, so that what is read together stands together. Every column is in one of them."""
    topics = {
        "rates and criticality": [column.name for column in (*columns.RATE, *columns.CRITICALITY)],
        "detection and provisions": list(_DETECTION),
        "causes and ranking": [column.name for column in (*columns.CAUSE, *columns.RANKING)],
        "actions and tests": [column.name for column in (*columns.ACTION, *columns.CLOSING)],
    }
    placed = {name for names in topics.values() for name in names}
    every = case.heading(document).columns(records.FAILURE_MODE)
    own = [column.name for column in every[len(columns.FAILURE_MODE) :]]
    topics = {
        "modes and effects": [c.name for c in columns.FAILURE_MODE if c.name not in placed],
        **topics,
        "further columns": own,
    }
    rows = records_of(case, document, "failure_mode")
    for topic, names in topics.items():
        if any(filled({name: row.values.get(name, case.derived(row).get(name)) for name in names}) for row in rows):
            yield table_section(records.FAILURE_MODE, title=f"Worksheet: {topic}", columns=names, lead=_LEAD)
