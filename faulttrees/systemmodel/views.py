from django.http import Http404, HttpRequest, HttpResponse
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST

from assessments.documents.cases.live import LiveCase
from assessments.documents.models import Document
from assessments.documents.views.access import document_view, done
from assessments.projects.access import signed_in
from faulttrees.systemmodel.exchange import text_form
from faulttrees.systemmodel.following import make_trees


def _require_model(document: Document) -> None:
    if document.kind_name != "system_model":
        raise Http404


@document_view
def export_text(request: HttpRequest, document: Document) -> HttpResponse:
    _require_model(document)
    headers = {"Content-Disposition": content_disposition_header(True, f"{document.key}.toml") or ""}
    text = text_form(LiveCase(document.project), document.key)
    return HttpResponse(text, "application/toml; charset=utf-8", headers=headers)


@document_view
@require_POST
def update_trees(request: HttpRequest, document: Document) -> HttpResponse:
    _require_model(document)
    make_trees(document, by=signed_in(request))
    return done()
