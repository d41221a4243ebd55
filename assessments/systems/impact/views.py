from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.rows import Row
from assessments.documents.views.access import project_view
from assessments.projects.errors import Refused
from assessments.projects.models import Project
from assessments.sheets.columns import UNSTORABLE
from assessments.systems.impact.preview import preview
from assessments.systems.impact.what_if import number_columns, suppose


def _fields(request: HttpRequest, row: Row) -> dict[str, Any]:
    fields = [
        {"name": f"{row.key}.{name}", "column": column, "now": column.show(row[name])}
        | {"typed": request.GET.get(f"{row.key}.{name}", "")}
        for name, column in number_columns(row).items()
    ]
    shown = [field for field in fields if field["now"] or field["typed"]]
    return {"row": row, "fields": shown, "empty_fields": [field for field in fields if field not in shown]}


def typed_in(request: HttpRequest) -> dict[str, dict[str, str]]:
    """By record and column."""
    typed: dict[str, dict[str, str]] = {UNSTORABLE.sub("", key): {} for key in request.GET.getlist("record") if key}
    for name, text in request.GET.dict().items():
        key, dot, column = UNSTORABLE.sub("", name).partition(".")
        if dot:
            typed.setdefault(key, {})[column] = text
    return typed


@project_view
def impact(request: HttpRequest, project: Project) -> HttpResponse:
    """The supposed values are in the address, so that a preview can be sent to a colleague."""
    case, typed = LiveCase(project), typed_in(request)
    context: dict[str, Any] = {
        "project": project,
        "profile": case.profile,
        "records": [_fields(request, row) for row in map(case.row, typed) if row],
    }
    try:
        supposed = suppose(case, typed, request.GET.get("flight_hours", ""))
        if supposed.changes or supposed.profile != case.profile:
            context["preview"] = preview(case, supposed)
    except Refused as refusal:
        context["refusal"] = str(refusal)
    return render(request, "systems/impact.html", context)
