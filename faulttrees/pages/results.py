"""What the Results tab and its files hold: the summary, and the tables behind it."""

from typing import Any

from django.http import Http404, HttpRequest

from assessments.documents.calculation.calculations import given_status, live_status
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.case import Case
from assessments.documents.core.table import Table
from assessments.documents.models import Document
from faulttrees.analysis.methods import LISTED_CUT_SETS, QUESTION_METHOD
from faulttrees.analysis.results import Results, basis_of
from faulttrees.findings.checks import cautions
from faulttrees.pages.forms import CutSetSearch
from faulttrees.pages.objective import objective_mark
from faulttrees.pages.studies import Asked
from faulttrees.pages.summary import summary_of
from faulttrees.pages.tables import cut_set_listing, event_listing, first_cut_sets, gate_listing, importance_listing

VIEWS = {
    "summary": "Summary",
    "cut-sets": "Cut sets",
    "importance": "Importance",
    "events": "By event",
    "gates": "By gate",
}
LEADING_CUT_SETS = 5


def results_view(request: HttpRequest, case: Case, document: Document) -> dict[str, Any]:
    """With the whole of the table that the address asks for, as `listing`."""
    if (view := request.GET.get("view", "summary")) not in VIEWS:
        raise Http404
    assert isinstance(case, LiveCase)
    status = live_status(case, document)
    output = status.output or status.stale_output
    results = Results(output, basis_of(case.profile)) if output else None
    stale = results is not None and status.output is None
    context: dict[str, Any] = {"views": VIEWS, "view": view, "status": status, "results": results, "stale": stale}
    listing: Table | None = None
    if view in ("events", "gates"):
        # These show today's cells, so an earlier result has no place beside them.
        make = event_listing if view == "events" else gate_listing
        listing, context["stale"] = make(case, document.key, None if stale else results), False
    elif results and view == "summary":
        context |= summary_of(case, results, objective_mark(case, document.key))
        if not stale:
            context["cautions"] = cautions(case, document.key)
        if found := results.output["cut_sets"]:
            context["leading"] = cut_set_listing(case, results, first_cut_sets(found, LEADING_CUT_SETS))
    elif results and view == "importance":
        listing = importance_listing(case, results)
    elif results:
        listing = _cut_sets(request, case, document, context)
    if listing:
        context["listing"] = listing.holding(request.GET.get("words", "")).ordered(request.GET.get("order", ""))
    return context


def _cut_sets(request: HttpRequest, case: Case, document: Document, context: dict[str, Any]) -> Table | None:
    results: Results = context["results"]
    searched = any(request.GET.get(name) for name in CutSetSearch.base_fields)
    context["search"] = form = CutSetSearch(case, document.key, request.GET if searched else None)
    if not searched:
        return cut_set_listing(case, results, found) if (found := results.output["cut_sets"]) else None
    if context["stale"] or not form.is_valid():
        return None
    arguments = {name: value for name, value in form.cleaned_data.items() if value}
    question = Asked(case, document.key, form).question("cut_sets", **{"most": LISTED_CUT_SETS} | arguments)
    status = given_status(document, QUESTION_METHOD, question)
    context["answer"] = {"job": status} if status.output is None else None
    return status.output and cut_set_listing(case, results, status.output, searched=True)
