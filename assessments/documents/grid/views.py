import json
from typing import Any

from django.http import Http404, HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_GET, require_POST

from assessments.documents.core.rows import RecordType
from assessments.documents.database.actions import Action, editing
from assessments.documents.grid import content, vocabulary
from assessments.documents.models import Document
from assessments.documents.services import extra_columns
from assessments.documents.services.lifecycle import add_extra_columns
from assessments.documents.views.access import grid_view
from assessments.projects.access import open_to_suppliers, signed_in
from assessments.projects.errors import Refused
from assessments.sheets.columns import Text, extra_column


def _record_type(document: Document, name: str) -> RecordType:
    for record_type in document.kind.record_types:
        if record_type.name == name:
            return record_type
    raise Http404


@open_to_suppliers
@require_GET
@never_cache
@gzip_page
@grid_view
def rows(request: HttpRequest, document: Document, type_name: str) -> JsonResponse:
    since = request.GET.get("since")
    if since is not None and not (since.isdecimal() and len(since) < 19):
        raise Refused("“since” must be the number of an action.")
    record_type = _record_type(document, type_name)
    action = None if since is None else int(since)
    return JsonResponse(content.stored_cells(document, record_type, action, reader=signed_in(request)))


@open_to_suppliers
@require_GET
@never_cache
@gzip_page
@grid_view
def worked(request: HttpRequest, document: Document, type_name: str) -> JsonResponse:
    keys = request.GET["keys"].split(",") if "keys" in request.GET else None
    return JsonResponse(content.worked_cells(document, _record_type(document, type_name), keys))


@open_to_suppliers
@require_GET
@grid_view
def suggestions(request: HttpRequest, document: Document, type_name: str) -> JsonResponse:
    record_type = _record_type(document, type_name)
    column = record_type.stored_columns.get(request.GET.get("column", ""))
    if not isinstance(column, Text):
        raise Http404
    found = vocabulary.suggestions(document, record_type, column, request.GET.get("typed", ""))
    return JsonResponse({"suggestions": found})


def _column_form(request: HttpRequest) -> dict[str, Any]:
    try:
        sent = json.loads(request.body)
        form = {"new_label": sent["label"], "shared": None} | sent
        if all(isinstance(form[name], str) for name in ("label", "new_label")) and isinstance(
            form["shared"], bool | None
        ):
            return form
    except (ValueError, LookupError, TypeError):
        pass
    raise Refused("Give the column's name as text, under “label”.")


def _column_answer(action: Action, label: str) -> JsonResponse:
    return JsonResponse({"name": extra_column(label).name, "action": action.number if action.changes else None})


@open_to_suppliers
@require_POST
@grid_view
def add_column(request: HttpRequest, document: Document, type_name: str) -> JsonResponse:
    form, record_type, user = _column_form(request), _record_type(document, type_name), signed_in(request)
    with editing(document, user) as action:
        label = extra_columns.add_column(document, record_type, form["label"], shared=bool(form["shared"]), by=user)
        return _column_answer(action, label)


@open_to_suppliers
@require_POST
@grid_view
def change_column(request: HttpRequest, document: Document, type_name: str) -> JsonResponse:
    form, record_type, user = _column_form(request), _record_type(document, type_name), signed_in(request)
    with editing(document, user) as action:
        label = form["label"]
        extra_columns.require_column(document, type_name, label)
        if form["shared"] is False:
            add_extra_columns(document, type_name, [label], by=user)
            extra_columns.share_column(document.project, record_type, label, shared=False, by=user)
        if form["new_label"] != label:
            label = extra_columns.rename_column(document, record_type, label, form["new_label"], by=user)
        if form["shared"]:
            extra_columns.share_column(document.project, record_type, label, shared=True, by=user)
        return _column_answer(action, label)


@open_to_suppliers
@require_POST
@grid_view
def remove_column(request: HttpRequest, document: Document, type_name: str) -> JsonResponse:
    label, user = _column_form(request)["label"], signed_in(request)
    with editing(document, user) as action:
        extra_columns.remove_column(document, _record_type(document, type_name), label, by=user)
        return _column_answer(action, label)
