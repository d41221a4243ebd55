"""What a tree's report says besides its drawing."""

from assessments.documents.core.blocks import Block, Figure, Notice, Text
from assessments.documents.core.calculated import Calculated
from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Section, table_section
from assessments.documents.core.table import Cell, Head, Table, records_cell, words_cell
from assessments.documents.core.words import Reference, Sentence, Span
from assessments.reports.tables import dense_section
from assessments.sheets.figures import exact
from faulttrees.analysis.results import results_of
from faulttrees.analysis.structure import tree_events
from faulttrees.analysis.translation import read_factors
from faulttrees.columns import GROUP_MODELS
from faulttrees.findings.unknowns import result_doubts
from faulttrees.pages.objective import budget_mark
from faulttrees.pages.summary import summary_of
from faulttrees.pages.tables import cut_set_listing, event_listing, first_cut_sets, gate_listing, importance_listing

PRINTED_CUT_SETS = 100
PRINTED_IMPORTANCE = 50

_CAPTIONS = {
    "life_plot": "The probability of the top event in each flight of the life.",
    "close_up_plot": "The same, in the flights around the worst.",
    "contributors_plot": "The events that contribute most.",
}


def result_section(case: Case, document: str) -> Section:
    if not (results := results_of(case, document)):
        gap = f"There is no result for the document as it stands. {case.calculation(document).incomplete}"
        return Section("Result", blocks=[Notice(gap, "bad")])
    summary, basis = summary_of(case, results, budget_mark(case, document)), Span(" (the project's basis)", "strong")
    figures = [
        (words_cell(one["label"], basis if one["judged"] else ""), one["text"], one["unit"])
        for one in summary["figures"]
    ]
    blocks: list[Block] = [
        Text(["The top event is ", summary["top"]]),
        *(Notice(Sentence(doubt), "bad") for doubt in result_doubts(case, results.output)),
        Table.of("Result", ("Figure", Head("Probability", numeric=True), "Unit"), figures),
        summary["facts"],
        *(Figure(summary[name], caption) for name, caption in _CAPTIONS.items() if summary[name]),
    ]
    return Section("Result", blocks=blocks)


def table_sections(case: Case, document: str) -> list[Section]:
    results = results_of(case, document)
    listings = []
    if results and (cut_sets := results.output["cut_sets"]):
        listings.append(cut_set_listing(case, results, first_cut_sets(cut_sets, PRINTED_CUT_SETS)))
    if results:
        listings.append(importance_listing(case, results).first(PRINTED_IMPORTANCE))
    listings += [
        event_listing(case, document, results),
        group_listing(case, document),
        gate_listing(case, document, results),
    ]
    listed = [dense_section(one) for one in listings if one.rows]
    # The lists above say what the calculation used. These hold every filled cell, also of a record under no gate.
    heading = case.heading(document)
    entered = [
        table_section(
            one, title=f"{one.plural} as entered", columns=[c.name for c in heading.columns(one) if not c.derived]
        )
        for one in heading.kind.record_types
        if case.rows(document, one) and not isinstance(one, Calculated)
    ]
    return [*listed, *entered]


def group_listing(case: Case, document: str) -> Table:
    members: dict[str, list[str]] = {}
    for event in tree_events(case, document):
        for key in event["group"]:
            members.setdefault(key, []).append(event.key)
    rows = [
        [
            records_cell([Reference(key, group.title)]),
            Cell(GROUP_MODELS.get(group["model"], "")),
            Cell(", ".join(map(exact, read_factors(group["factors"])))),
            Cell(Sentence(", ".join(events))),
            Cell(group["source"]),
        ]
        for key, events in members.items()
        if (group := case.row(key))
    ]
    labels = ("Group", "Model", "Factors", "Members in this tree", "Source")
    return Table("Common-cause groups", list(map(Head, labels)), rows)
