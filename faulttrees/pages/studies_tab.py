"""The Studies tab: a study's form and its answer, and the studies that are kept."""

from collections.abc import Iterator

from django.forms import BoundField
from django.http import Http404

from assessments.documents.calculation.calculations import Status
from assessments.documents.core.blocks import Bullets, Form, Group, Notice, Part, Text
from assessments.documents.core.controls import Button, Input, PageOnly, hidden
from assessments.documents.core.kinds import Incomplete
from assessments.documents.core.table import Cell, Table
from assessments.documents.core.words import Inset, Label, Span, Words, apart, spaced
from assessments.documents.views.calculated import calculated_records
from assessments.documents.views.pages import Visit
from assessments.projects.errors import Refused
from assessments.sheets.figures import exact
from faulttrees.columns import KEPT_STUDIES
from faulttrees.pages.forms import TreeForm, WhatIf
from faulttrees.pages.kept_studies import STUDY, usual_title
from faulttrees.pages.objective import objective_mark
from faulttrees.pages.requested_studies import answer_on_request
from faulttrees.pages.studies import BY_NAME, STUDIES, Study, answer_blocks

KEPT = "kept"


def view_link(label: str, query: str, *, current: bool) -> Span:
    return Span(label, "button quiet", address=query, marks={"aria-current": "page" * current})


def job_notice(visit: Visit, status: Status) -> Notice:
    def button(label: str, route: str) -> Words:
        return Button(label, style="small push", posts=visit.address(route, status.job.pk)) if status.job else ""

    if status.pending:
        share = f", {round(status.job.share_done * 100)} % done" if status.job and status.job.share_done else ""
        said = spaced(f"The calculation is {status.state}{share}.", status.note, button("Cancel", "study-cancel"))
        return Notice(said, "stale row", {"role": "status"})
    said = spaced(f"The calculation {ended(status)}.", status.note, button("Calculate again", "study-repeat"))
    return Notice(said, "bad row", {"role": "status"})


def ended(status: Status) -> str:
    return "was cancelled" if status.state == "cancelled" else status.state


def _errors(field: BoundField) -> Part:
    return (
        Bullets([str(one) for one in field.errors], "errorlist", {"id": f"{field.auto_id}_error"})
        if field.errors
        else ""
    )


def field_block(field: BoundField) -> Group:
    asked: Words = [Label(str(field.label), marks={"for": field.id_for_label}), PageOnly(str(field))]
    hint: Words = (
        Span(str(field.help_text), "help", marks={"id": f"{field.auto_id}_helptext"}) if field.help_text else ""
    )
    return Group([asked, _errors(field), hint] if field.errors else [[asked, hint]], "field")


def _events_block(field: BoundField) -> Group:
    boxes = [Label([PageOnly(one.tag()), " ", apart(one.choice_label)]) for one in field]
    parts: list[Part] = [
        Span(str(field.label), element="legend"),
        Group([boxes or Span("This tree has no such event.", "muted")], "event-choices"),
        _errors(field),
        Span(str(field.help_text), "help") if field.help_text else "",
    ]
    return Group(parts, "field", element="fieldset")


def _fields(form: TreeForm) -> Iterator[Part]:
    def cell(field: BoundField, line: int) -> Cell:
        label = Label(f"{field.label} {line}", "unseen", {"for": field.id_for_label})
        return Cell(words=[label, PageOnly(str(field)), Inset([_errors(field)])])

    if isinstance(form, WhatIf):
        lines, evident = form.lines(), form["evident_top"]
        rows = [[cell(field, number) for field in line] for number, line in enumerate(lines, 1)]
        yield Table.of("What if", [str(field.label) for field in lines[0]], rows, style="what-if", ruled=False)
        yield Text(Label([PageOnly(str(evident)), f" {evident.label}"]))
        return
    if "events" in form.fields:
        yield _events_block(form["events"])
    yield Group([field_block(field) for field in form if field.name != "events"], "fields")


def studies_tab(visit: Visit) -> Iterator[Part]:
    has_kept = bool(visit.case.calculated_rows(visit.document.key))
    name = visit.request.GET.get("study", KEPT if has_kept or "select" in visit.request.GET else STUDIES[0].name)
    views = {KEPT: "Kept studies"} | {one.name: one.label for one in STUDIES}
    if name not in views:
        raise Http404
    links = [view_link(label, f"?study={one}", current=one == name) for one, label in views.items()]
    yield Group([links], "toolbar views", {"aria-label": "Studies"}, "nav")
    if name == KEPT:
        kept: list[Part] = list(calculated_records(visit)) or [Text(STUDY.empty_hint, "empty")]
        # Under its own address, since the tab opens on another view once the last one is deleted.
        marks = {"id": "kept-studies", "data-live": f"{visit.request.path}?study={KEPT}"}
        yield Group(kept, "page", marks)
    else:
        yield Group(list(_study(visit, BY_NAME[name])), "page")


def _study(visit: Visit, study: Study) -> Iterator[Part]:
    case, key, query = visit.case, visit.document.key, visit.request.GET
    if gap := case.calculation(key).incomplete:
        yield Text([f"{gap} Finish the ", Span("diagram", tab="diagram"), " before you study it."], "empty")
        return
    objective, details = objective_mark(case, key), case.row(key)
    initial = {"objective": objective and exact(objective.value), "evident_top": details and details["evident_top"]}
    form = study.form(case, key, query if "ask" in query else None, **initial)
    fields = [hidden("study", study.name), *_fields(form), Button("Calculate", style="primary", name="ask", value="1")]
    yield Text(study.purpose, "muted")
    yield Form("", fields, "study-form", {"method": "get", "action": "#study-answer"})
    if form.is_valid():
        try:
            shown = list(_answer(visit, study, form))
        except (Refused, Incomplete) as refusal:
            shown = [Notice(str(refusal), "bad", {"role": "alert"})]
        yield visit.live("study-answer", shown, "spaced", query=True, element="section")


def _answer(visit: Visit, study: Study, form: TreeForm) -> Iterator[Part]:
    answer = answer_on_request(study, visit.case, visit.document, form)
    if "job" in answer:
        yield job_notice(visit, answer["job"])
        return
    if visit.can_edit and study.name in KEPT_STUDIES:
        marks = {"id": "study-title", "aria-label": "Title of the kept study", "autocomplete": "off"}
        fields: list[Part] = [Input("title", usual_title(study, form), marks, "text"), Button("Keep in this document")]
        yield Form(f"{visit.address('study-keep')}?{visit.request.GET.urlencode()}", fields, "row keep-study")
    yield from answer_blocks(answer)
