"""What the FMEA's tabs show."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest

from assessments.documents.core.blocks import Figure, Form, Group, Heading, Notice, Part, Text
from assessments.documents.core.case import Case
from assessments.documents.core.controls import BREAK, Button, Input, Marks, Select, hidden
from assessments.documents.core.paging import page_links
from assessments.documents.core.table import Table
from assessments.documents.core.words import Label, Sentence, Span, Words, labelled
from assessments.documents.models import Document
from assessments.documents.views.pages import Visit
from assessments.projects.models import Project, project_labels
from assessments.projects.supplier_scope import supplier_scope
from fmea import layouts, models
from fmea.columns_in_use import IN_USE, columns_in_use, leading_columns
from fmea.fleet import comparison, doubts
from fmea.plan_columns import SEVERITY_SCALES
from fmea.records import FAILURE_MODE
from fmea.summaries import charts
from fmea.summaries.lists import TABLES, summaries_of, table_of
from fmea.summaries.scales import scale_table
from fmea.worksheet import plan_of, records

PAGE_LINES = 200
_MOST_FAULTS = 5
STYLESHEET = "fmea/fmea.css"
_LIBRARIES = {"library_mode": "Mode library", "library_part": "Parts library", "term": "Terms", "scale_level": "Scales"}


def worksheet(request: HttpRequest, case: Case, document: Document) -> Mapping[str, Any]:
    choices = {IN_USE: columns_in_use(document)}
    choices |= {label: layouts.COLUMNS[name] for name, label in layouts.LABELS.items()}
    layout = layouts.LABELS.get(plan_of(case, document.key)["layout"], IN_USE)
    return {"layouts": choices, "layout": layout, "leading": leading_columns(choices[IN_USE])}


def worksheet_tools(visit: Visit) -> Iterator[Part]:
    users = visit.case.dependents([visit.document.key])[visit.document.key]
    if fmes := next((row.key for row in users if row.type_name == "fmes_details"), None):
        address = visit.project_address("document", fmes)
        yield Span(f"Open {fmes}", "button quiet", address=address, hint="This worksheet's rates, summed by effect")
    elif visit.is_analyst and not supplier_scope():
        marks = {"hx-disabled-elt": "this", "title": "A new document that sums these rates by effect, for fault trees"}
        yield Button("Make an FMES", marks, "quiet", visit.address("fmea-start-fmes"))


def items(request: HttpRequest, case: Case, document: Document) -> Mapping[str, Any]:
    has_parts = models.Item._default_manager.filter(record__document=document, record__deleted=False).exclude(
        environment=""
    )
    return {"layouts": layouts.ITEM_LAYOUTS} | ({"layout": "Prediction"} if has_parts.exists() else {})


def paged(visit: Visit, table: Table) -> list[Part]:
    page = visit.page(table.rows, PAGE_LINES)
    return [replace(table, rows=list(page)), page_links(page, visit.request)]


def summaries(visit: Visit) -> Iterator[Part]:
    name = visit.request.GET.get("table", "")
    name = name if name in TABLES else next(iter(TABLES))
    links = [
        Span(title, "nav-link", address=f"?table={other}", marks={"aria-current": "page" * (other == name)})
        for other, (title, _) in TABLES.items()
    ]
    shown = [Heading(TABLES[name][0], 2), *paged(visit, table_of(visit.case, visit.document.key, name))]
    choice = Group([links], marks={"aria-label": "Summaries"}, element="nav")
    yield Group([Group([choice, visit.live("summary", shown, query=True, element="section")], "summaries")], "page")


def criticality(visit: Visit) -> Iterator[Part]:
    summed = summaries_of(visit.case, visit.document.key)
    if matrices := list(charts.matrices(summed)):
        paretos = charts.paretos(summed, lambda key: visit.project_address("record", key))
        shown: Part = Group([*matrices, *paretos], "charts")
    else:
        rest = " a severity, and a rate or an occurrence ranking. The matrix and the Pareto chart then appear here."
        shown = Text(["Give the modes in the ", Span("worksheet", tab=FAILURE_MODE.name), rest], "empty")
    yield visit.live("criticality", [shown], "page")


def fleet_tools(visit: Visit) -> Iterator[Part]:
    yield Span("Compare with the predictions", "button quiet", tab="service")


def service(visit: Visit) -> Iterator[Part]:
    table = comparison.table(visit.case, visit.document.key)
    faults = [Sentence(f"{one.message} {one.remedy}") for one in doubts.check(visit.case, visit.document.key)]
    shown: list[Part] = [
        Text(["Enter hours and removals under ", Span("Fleet data", tab="service_period"), "."], "empty")
    ]
    if table.rows:
        plots = Group(list(comparison.plots(visit.case, visit.document.key)), "charts")
        shown = [Group([Heading(table.title, 2), *_choice_of_source(visit)], "row"), *paged(visit, table), plots]
    notices = [Notice(one, "bad") for one in faults[:_MOST_FAULTS]]
    if more := len(faults[_MOST_FAULTS:]):
        notices.append(Notice([f"{more} more are under ", Span("Findings", tab="findings"), "."], "bad"))
    yield visit.live("service", [*notices, *shown], "page", query=True)


def _choice_of_source(visit: Visit) -> Iterator[Part]:
    if visit.can_edit:
        layout = "?" + urlencode({"layout": layouts.GOVERNING})
        yield Span("Choose what governs", "button push", tab="item", address=layout)


def setup(visit: Visit) -> Iterator[Part]:
    plan = "Ground rules, assumptions, thresholds, the layout and the choice of scale are in the plan, under "
    none = Text("None yet. A PNG or JPEG picture that you attach is signed and printed with the FMEA.", "muted")
    parts = [
        Notice([plan, Span("Details", tab="details"), "."], "info"),
        Heading("Libraries", 2),
        Group([Span(label, "button", tab=name) for name, label in _LIBRARIES.items()], "row"),
        Heading("Block diagrams", 2),
        visit.live("diagrams", list(_diagrams(visit)) or [none]),
        _attaching(visit) if visit.can_edit else "",
        Heading("Severity scale", 2),
        visit.live("scale", [scale_table(visit.case, visit.document.key)]),
        *((_tailoring(visit), Heading("Copy from another FMEA", 2), _copying(visit)) if visit.can_edit else ()),
    ]
    yield Group(parts, "page narrow")


def _diagrams(visit: Visit) -> Iterator[Part]:
    def card(picture: str, name: str, *caption: Part) -> Group:
        return Group(
            [Figure(picture, name=name), Group(caption, "row", element="figcaption")], "card diagram", element="figure"
        )

    document = visit.document
    for row in records(visit.case, document.key, "diagram"):
        fields: Words = [hidden("version", row.version), Button("Remove", style="quiet small")]
        form = Form(
            visit.address("fmea-remove-diagram", row.key), [fields], "push", {"hx-confirm": f"Remove {row.key}?"}
        )
        yield card(row["picture"], row.title, [Span(row.key, "key"), " ", row.title], form if visit.can_edit else "")
    attached = document.attachments.filter(record_key=document.key).exclude(file__picture="")
    for number, name, picture in attached.values_list("pk", "name", "file__picture"):
        remove = Button(
            "Remove", {"hx-confirm": f"Remove {name}?"}, "push quiet small", visit.project_address("detach", number)
        )
        yield card(picture, name, name, remove if visit.can_edit else "")


def _attaching(visit: Visit) -> Form:
    marks: Marks = {"accept": "image/png,image/jpeg", "aria-label": "PNG or JPEG picture", "required": True}
    caption = Input("caption", marks={"placeholder": "Caption", "aria-label": "Caption"})
    fields: list[Part] = [Input("picture", marks=marks, type="file"), caption, Button("Attach")]
    return Form(visit.address("fmea-attach-diagram"), fields, "row", {"hx-encoding": "multipart/form-data"})


def _tailoring(visit: Visit) -> Form:
    scales = [*SEVERITY_SCALES.items(), ("probability", "Probability levels A to E")]
    fields: list[Part] = [
        Select("scale", scales, marks={"aria-label": "Scale to tailor"}),
        Button("Tailor this scale"),
        Span("Copies its levels to the Scales tab, where they can be edited.", "help"),
    ]
    return Form(visit.address("fmea-tailor-scale"), fields, "row")


def _copying(visit: Visit) -> Part:
    readable = Document.objects.present().filter(
        project__in=Project.objects.visible_to(visit.request.user), kind_name="fmea"
    )
    others = readable.exclude(pk=visit.document.pk).select_related("project").order_by("project__name", "project", "id")
    projects = project_labels(visit.request.user)
    options = [
        (projects[project.slug], [(f"{project.slug}/{one.key}", str(one)) for one in some])
        for project, some in groupby(others, lambda one: one.project)
    ]
    if not options:
        return Text("None of your projects has another FMEA.", "muted")
    libraries = Label(
        [Input("what", "libraries", type="radio", checked=True), " Its libraries, terms, scales and tables"]
    )
    whole = Label(
        [Input("what", "whole", type="radio"), " Everything: also the worksheet, items, groups, diagrams and plan"]
    )
    fields: list[Part] = [
        labelled("From", Select("source", options)),
        Text([libraries, BREAK, whole]),
        Button("Copy"),
        Span("The copies are added to what is here.", "help"),
    ]
    return Form(visit.address("fmea-copy"), fields)
