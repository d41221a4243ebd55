import json

from django.http import Http404, HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_GET, require_POST

from assessments.documents.grid import content, vocabulary
from assessments.documents.kinds import RecordType
from assessments.documents.lifecycle import add_extra_columns
from assessments.documents.live import heading_of
from assessments.documents.models import Document
from assessments.documents.views.access import document_view
from assessments.projects.access import signed_in
from assessments.projects.errors import Refused
from assessments.sheets.columns import Text, extra_column


def _record_type(document: Document, name: str) -> RecordType:
    for record_type in document.kind.record_types:
        if record_type.name == name:
            return record_type
    raise Http404


@require_GET
@never_cache
@gzip_page
@document_view
def rows(request: HttpRequest, document: Document, type_name: str) -> JsonResponse:
    since = request.GET.get("since")
    if since is not None and not (since.isdecimal() and len(since) < 19):
        raise Refused("“since” must be the number of an action.")
    record_type = _record_type(document, type_name)
    action = None if since is None else int(since)
    return JsonResponse(content.stored_cells(document, record_type, action, reader=signed_in(request)))


@require_GET
@never_cache
@gzip_page
@document_view
def worked(request: HttpRequest, document: Document, type_name: str) -> JsonResponse:
    keys = request.GET["keys"].split(",") if "keys" in request.GET else None
    return JsonResponse(content.worked_cells(document, _record_type(document, type_name), keys))


@require_GET
@document_view
def suggestions(request: HttpRequest, document: Document, type_name: str) -> JsonResponse:
    record_type = _record_type(document, type_name)
    column = record_type.stored_columns.get(request.GET.get("column", ""))
    if not isinstance(column, Text):
        raise Http404
    found = vocabulary.suggestions(document, record_type, column, request.GET.get("typed", ""))
    return JsonResponse({"suggestions": found})


@require_POST
@document_view
def add_column(request: HttpRequest, document: Document, type_name: str) -> JsonResponse:
    try:
        label = json.loads(request.body)["label"].strip()
    except (ValueError, LookupError, TypeError, AttributeError):
        raise Refused("Give the column's name as text, under “label”.") from None
    for column in heading_of(document).columns(_record_type(document, type_name)):
        if label.casefold() in (column.label.casefold(), column.heading.casefold()):
            raise Refused(f"There is already a column “{column.label}”.")
    add_extra_columns(document, type_name, [label], by=signed_in(request))
    return JsonResponse({"name": extra_column(label).name})
