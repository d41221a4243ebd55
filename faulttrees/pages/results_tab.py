"""The Results tab."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from django.http import HttpRequest

from assessments.documents.calculation.calculations import Status
from assessments.documents.core.blocks import Bullets, Folded, Form, Group, Heading, Notice, Part, Text
from assessments.documents.core.controls import Button, Input, hidden
from assessments.documents.core.paging import page_links, query_with
from assessments.documents.core.table import Head, Table
from assessments.documents.core.words import NOTE, Sentence, Span, Svg, Words, spaced
from assessments.documents.views.pages import Visit
from faulttrees.exchange.exporting import export_warning
from faulttrees.pages.results import VIEWS, results_view
from faulttrees.pages.studies_tab import ended, field_block, job_notice, view_link

PAGE_LENGTH = 100
MOST_CAUTIONS = 3
_PLOTS = {
    "life_plot": "Over the life",
    "close_up_plot": "Around the worst flight",
    "contributors_plot": "Top contributors",
}


def results_tab(visit: Visit) -> Iterator[Part]:
    found = results_view(visit.request, visit.case, visit.document)
    links = [view_link(label, f"?view={name}", current=name == found["view"]) for name, label in VIEWS.items()]
    export = Span("Export Open-PSA", "button small push", address=visit.address("tree-open-psa"))
    for_cafta = Span("Export FTAP", "button small", address=visit.address("tree-cafta"), hint="For CAFTA")
    other = "dependence diagram" if visit.document.kind_name == "fault_tree" else "fault tree"
    question = "Make a new document with a copy of these gates, on the same events? This one stays as it is."
    convert = Button(f"Convert to {other}", {"hx-confirm": question}, "small", visit.address("tree-convert"))
    yield Group(
        [spaced(links, export, for_cafta, convert if visit.is_analyst else "")],
        "toolbar views",
        {"aria-label": "Parts of the result"},
        "nav",
    )
    warning = export_warning(visit.case, visit.document.key) if found["view"] == "summary" else ""
    shown = [
        _stale(found["status"]) if found["stale"] else "",
        Group(list(_result(visit, found)), "faded" * found["stale"]),
        Text(Span(warning, NOTE)) if warning else "",
    ]
    search = "" if found["view"] == "summary" else _search(visit, found)
    yield Group([search, visit.live("tree-results", shown, query=True)], "page")


def _search(visit: Visit, found: Mapping[str, Any]) -> Form:
    label = "Filter by key or words"
    words = Input("words", visit.request.GET.get("words", ""), {"placeholder": label, "aria-label": label}, "search")
    colour = Span("Colour the diagram by importance", "button push", tab="diagram", address="?colour=importance")
    parts: list[Part] = [
        hidden("view", found["view"]),
        Group([words, Button("Filter"), colour if found["view"] == "importance" else ""], "row"),
    ]
    if form := found.get("search"):
        buttons: Words = [Button("Search", style="primary"), Span("Clear", "button quiet", address="?view=cut-sets")]
        fields = [Group([field_block(one) for one in form], "fields"), Group([buttons], "row")]
        parts.append(
            Folded("Search all cut sets, also those that are not listed", fields, "", {"open": form.is_bound}, "muted")
        )
    return Form("", parts, "table-search", {"method": "get"})


def _stale(status: Status) -> Notice:
    if status.pending:
        now = "The new ones are being calculated."
    elif status.state == "incomplete":
        now = f"Nothing is calculated now: {status.note}"
    else:
        now = f"The new calculation {ended(status)}."
    said: Words = [Span("Stale.", element="strong"), f" These figures are for an earlier state of the inputs. {now}"]
    return Notice(said, "stale", {"role": "status"})


def _result(visit: Visit, found: Mapping[str, Any]) -> Iterator[Part]:
    status, listing, search = found["status"], found.get("listing"), found.get("search")
    if answer := found.get("answer"):
        yield job_notice(visit, answer["job"])
    elif listing and (listing.rows or visit.request.GET.get("words") or search):
        yield from _listing(visit, listing, stale=found["stale"])
    elif "output" in found:
        yield from _summary(found)
    elif found["results"] and not (search and search.is_bound):
        yield Text(
            ["This result has no such table. The ", Span("summary", address="?view=summary"), " says why."], "empty"
        )
    elif status.state == "incomplete":
        yield Text(
            [f"{status.note} Finish the ", Span("diagram", tab="diagram"), ", and the result appears here by itself."],
            "empty",
        )
    elif status.pending:
        yield Text(
            f"The calculation is {status.state}. The result appears here by itself.", "empty", {"role": "status"}
        )
    elif not found["results"]:
        yield Text(f"The calculation {ended(status)}. {status.note}", "empty")


def _listing(visit: Visit, listing: Table, *, stale: bool) -> Iterator[Part]:
    def file(label: str, suffix: str, style: str) -> Span:
        return Span(label, style, address=visit.address("tree-table", suffix) + query_with(request, page=None))

    request, page = visit.request, visit.page(listing.rows, PAGE_LENGTH)
    files = () if stale else (file("Excel", "xlsx", "button small push"), file("CSV", "csv", "button small"))
    yield Text(spaced(Span(listing.extent, "muted"), *files), "row")
    yield replace(listing.bare, heads=[_sorting(request, head) for head in listing.heads], rows=list(page))
    yield page_links(page, request)
    if listing.footnotes:
        yield Bullets(listing.footnotes, f"plain {NOTE}")


def _sorting(request: HttpRequest, head: Head) -> Head:
    """A click sorts figures from the highest and words from A. A second click turns that round."""
    now = {head.name: "ascending", f"-{head.name}": "descending"}.get(request.GET.get("order", ""), "")
    order = f"-{head.name}" if now == "ascending" or (not now and head.numeric) else head.name
    return replace(
        head, words=Span(head.label, address=query_with(request, page=None, order=order)), marks={"aria-sort": now}
    )


def _summary(found: Mapping[str, Any]) -> Iterator[Part]:
    def card(one: Mapping[str, Any]) -> Group:
        label = Group([one["label"] + " · the project's basis" * one["judged"]], NOTE)
        stale = Span("stale", tone="stale") if found["stale"] else ""
        return Group(
            [label, Span(one["text"], "big-figure"), Span(one["unit"], "muted"), stale],
            "card" + " judged" * one["judged"],
        )

    yield Heading(found["top"], 2)
    yield from (Notice(Sentence(one), "bad") for one in found["output"]["doubts"])
    if cautions := found.get("cautions"):
        more = f"There are {rest} more such points." if (rest := len(cautions[MOST_CAUTIONS:])) else ""
        yield Notice(
            spaced("These figures show no objective yet.", *map(Sentence, cautions[:MOST_CAUTIONS]), more), "doubt"
        )
    yield from (Group([card(one) for one in found["figures"]], "result-figures"), found["facts"])
    plots = [
        Group([Heading(title, 2), Svg(found[name])], element="section") for name, title in _PLOTS.items() if found[name]
    ]
    yield Group(plots, "result-plots")
    if (leading := found.get("leading")) and leading.rows:
        yield from (Heading("Leading cut sets", 2), leading.bare)
        yield Text(spaced(leading.extent, Span("All cut sets", address="?view=cut-sets")), "muted")
