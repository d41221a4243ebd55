from django.http import Http404, HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

from assessments.documents.cases.live import LiveCase
from assessments.documents.models import Document
from assessments.documents.views.access import document_view
from faulttrees.systemmodel.exchange import text_form


def _require_model(document: Document) -> None:
    if document.kind_name != "system_model":
        raise Http404


@document_view
def export_text(request: HttpRequest, document: Document) -> HttpResponse:
    _require_model(document)
    headers = {"Content-Disposition": content_disposition_header(True, f"{document.key}.toml") or ""}
    text = text_form(LiveCase(document.project), document.key)
    return HttpResponse(text, "application/toml; charset=utf-8", headers=headers)
