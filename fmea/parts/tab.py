"""The Prediction tab: an overview, each part's working, and the handbook's tables."""

from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import urlencode

from assessments.documents.core.blocks import Bullets, Facts, Group, Heading, Notice, Part, Text
from assessments.documents.core.paging import page_links
from assessments.documents.core.rows import Row
from assessments.documents.core.table import Cell, words_cell
from assessments.documents.core.words import NOTE, Reference, Span, Words, joined
from assessments.documents.views.pages import Visit, figure_text
from fmea.parts import summary
from fmea.parts.findings import called
from fmea.parts.records import DERATING_LIMIT, LIBRARY_PART, TABLE_FIGURE
from fmea.parts.tables import handbook_of
from fmea.prediction.handbook import TRANSCRIBED
from fmea.tabs import PAGE_LINES, paged

NAME = "prediction"
_VIEWS = {"overview": "Overview", "parts": "Predicted rates", "tables": "Handbook tables"}
GRIDS = {LIBRARY_PART: "Parts library", TABLE_FIGURE: "Table corrections", DERATING_LIMIT: "Derating limits"}


def import_button(visit: Visit, style: str = "quiet") -> Iterator[Words]:
    if visit.can_edit:
        hint = "Parts with predicted rates and failure modes, from a bill of materials"
        yield Span("Import a bill", f"button {style}", address=visit.address("fmea-bill"), hint=hint, page_only=True)


def prediction(visit: Visit) -> Iterator[Part]:
    query = visit.request.GET
    view = "parts" if "part" in query else query.get("view", "")
    view = view if view in _VIEWS else "overview"
    links = [
        Span(title, "nav-link", address=f"?view={name}", marks={"aria-current": "page" * (name == view)})
        for name, title in _VIEWS.items()
    ]
    links += (Span(title, "nav-link", tab=one.name) for one, title in GRIDS.items())
    links.append(Span("Mode library", "nav-link", tab="library_mode"))
    choice = Group([links], marks={"aria-label": "Prediction"}, element="nav")
    shown = _tables(visit) if view == "tables" else _of_parts(visit, view)
    yield Group([Group([choice, visit.live("prediction", shown, query=True, element="section")], "summaries")], "page")


def _address(key: str) -> str:
    return f"?part={key}"


def _of_parts(visit: Visit, view: str) -> Iterator[Part]:
    case, document = visit.case, visit.document.key
    if not (parts := summary.parts_of(case, document)):
        items = Span("Items", tab="item")
        how = "Import a bill of materials, or give an assembly an environment and its parts a type under "
        yield Group([Text(["No rate is predicted yet. ", how, items, "."]), *import_button(visit, "primary")], "empty")
    elif part := next((one for one in parts if one.item.key == visit.request.GET.get("part")), None):
        yield from _one_part(visit, part)
    elif view == "parts":
        page = visit.page(sorted(parts, key=lambda one: (one.per_hour is not None, -(one.per_hour or 0))), PAGE_LINES)
        yield Heading(_VIEWS[view], 2)
        yield replace(summary.parts_table(case, list(page), _linked), style="listing predicted")
        yield page_links(page, visit.request)
    else:
        yield Group([Heading("Reliability prediction", 2), *import_button(visit, "push")], "row")
        yield from summary.overview(case, document)
        for title, plot in (
            ("The parts that dominate", summary.dominating(case, document, _address)),
            ("The rate against temperature", summary.against_temperature(case, document)),
        ):
            yield from (Heading(title, 2), replace(plot, caption=""))
        if (assemblies := summary.assemblies(case, document)).rows:
            yield from (Heading(assemblies.title, 2), assemblies)


def _linked(item: Row) -> Cell:
    return words_cell(Span(called(item), address=_address(item.key)))


def _one_part(visit: Visit, part: summary.Counted) -> Iterator[Part]:
    yield Heading(f"{called(part.item)}: {summary.kind_in_words(visit.case, part) or 'no type'}", 2)
    if not (part.rate and (worst := part.rate.worst) and not worst.fault):
        yield Notice(summary.working(visit.case, part), "doubt" if part.per_hour is None else "info")
        yield Text(["Its cells are in ", Reference(part.item.key), "."])
        return
    facts: list[tuple[Words, Words]] = [
        ("Item", Reference(part.item.key, part.item["description"])),
        ("Predicted rate of one", f"{figure_text(part.rate.per_hour)} per hour"),
        ("Formula", f"{worst.formula}, per million hours"),
        ("Handbook", part.rate.source),
    ]
    if part.rate.by_phase:
        rates = "; ".join(f"{name or 'Ground'}: {figure_text(rate)}" for name, rate in part.rate.by_phase.items())
        facts.append(("Per hour in each phase", f"{rates}. The factors are those of the highest."))
    yield from (Facts(facts), summary.factors_table(part.rate))
    yield from (Notice(one, "doubt") for one in worst.doubts)
    if worst.defaults:
        yield from (Heading("Defaults that it takes"), Bullets(worst.defaults))
    yield from (Heading("Marks"), summary.marks_table())


def _tables(visit: Visit) -> Iterator[Part]:
    handbook = handbook_of(visit.case, visit.document.key)
    name = handbook.table_called(visit.request.GET.get("table", "")) or handbook.tables[0]
    links = (
        Span(one, "strong") if one == name else Span(one, address=f"?{urlencode({'view': 'tables', 'table': one})}")
        for one in handbook.tables
    )
    correct: Words = ["Correct a figure, or add one, under ", Span("Table corrections", tab=TABLE_FIGURE.name), "."]
    yield Heading(handbook.edition, 2)
    yield Text([TRANSCRIBED, " Rates are per million hours. ", correct], NOTE)
    yield Text(joined(" · ", links))
    yield from paged(visit, summary.figures_table(handbook, name))
