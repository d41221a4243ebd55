from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST

from assessments.documents.cases.live import LiveCase
from assessments.documents.models import Document
from assessments.documents.views.access import document_view, done
from assessments.projects.access import signed_in
from faulttrees.systemmodel.assessing import assess
from faulttrees.systemmodel.exchange import text_form
from faulttrees.systemmodel.filling import add_library_type, group_like_blocks
from faulttrees.systemmodel.following import make_trees


def require_model(document: Document) -> None:
    if document.kind_name != "system_model":
        raise Http404


@document_view
def export_text(request: HttpRequest, document: Document) -> HttpResponse:
    require_model(document)
    headers = {"Content-Disposition": content_disposition_header(True, f"{document.key}.toml") or ""}
    text = text_form(LiveCase(document.project), document.key)
    return HttpResponse(text, "application/toml; charset=utf-8", headers=headers)


@document_view
@require_POST
def update_trees(request: HttpRequest, document: Document) -> HttpResponse:
    require_model(document)
    make_trees(document, by=signed_in(request))
    return done()


@document_view
@require_POST
def add_type(request: HttpRequest, document: Document) -> HttpResponse:
    require_model(document)
    add_library_type(document, request.POST.get("name", ""), by=signed_in(request))
    return done()


@document_view
@require_POST
def add_group(request: HttpRequest, document: Document) -> HttpResponse:
    require_model(document)
    mode, beta = (request.POST.get(name, "") for name in ("mode", "beta"))
    group_like_blocks(document, mode, beta, by=signed_in(request))
    return done()


@document_view
@require_POST
def start_assessment(request: HttpRequest, document: Document) -> HttpResponse:
    require_model(document)
    ssa, action = assess(document, request.POST.dict(), by=signed_in(request))
    response = redirect(ssa)
    response["Wingspar-Action"] = action
    return response
