"""The tables that an assessment's report quotes from a tree."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from assessments.documents.core.blocks import Block
from assessments.documents.core.case import Case
from assessments.documents.core.protocols import CutSetList
from assessments.documents.core.table import Cell, Table, words_cell
from assessments.reports.tables import dense
from faulttrees.analysis.rates import model_of
from faulttrees.analysis.results import Results, results_of
from faulttrees.analysis.structure import tree_events
from faulttrees.pages.sections import group_listing
from faulttrees.pages.tables import cut_set_listing, event_listing, first_cut_sets, named

LEADING_CUT_SETS = 10
MOST_EVENTS = 40
_SHARE = "The share is of the sum over all cut sets, at full exposure."


def leading_figures(case: Case, document: str) -> Iterator[Block]:
    results = results_of(case, document)
    if results and (found := results.output["cut_sets"]) and found["listed"]:
        table = cut_set_listing(case, results, first_cut_sets(found, LEADING_CUT_SETS))
        yield dense(
            replace(table, title=f"Leading cut sets of {document}", extent="", footnotes=[f"{table.extent} {_SHARE}"])
        )
    if (rates := _rates(case, document, results)).rows:
        yield dense(rates)
    if (groups := group_listing(case, document)).rows:
        yield dense(replace(groups, title=f"Common-cause groups in {document}"))


def cut_set_list(case: Case, document: str) -> CutSetList | None:
    if not (results := results_of(case, document)) or not (found := results.output["cut_sets"]):
        return None
    # The zero of a development error is no probability.
    listed = {
        tuple(sorted(one["events"])): None if any(map(results.is_error, one["events"])) else one["probability"]
        for one in found["listed"]
    }
    return CutSetList(listed, found["complete"], partial(named, case, results=results))


def _rates(case: Case, document: str, results: Results | None) -> Table:
    """Without the columns of types and budgets, which leaves an upright page room for the sources."""
    events, importance = list(tree_events(case, document)), results.importance() if results else {}
    quoted = sorted(events, key=lambda event: -importance.get(event.key, 0))[:MOST_EVENTS]
    quoted.sort(key=lambda event: (len(event.key), event.key))
    table, rows = event_listing(case, document, results, quoted), []
    for event, (first, kind, rate, exposure, source, result, *_) in zip(quoted, table.rows, strict=True):
        name = first if event["type"] == "basic" else words_cell(first.words, f"({kind.text.lower()})")
        lacking = model_of(event) and not source.text
        rows.append([name, rate, exposure, Cell("None is given", tone="doubt") if lacking else source, result])
    cut = f"These are {len(rows)} of its {len(events):,} events, chosen by their importance."
    heads = [table.heads[0], *table.heads[2:6]]
    return Table(f"Rates in {document}, and their sources", heads, rows, footnotes=[cut] * (len(events) > len(rows)))
