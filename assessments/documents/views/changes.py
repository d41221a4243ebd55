"""The writes that a document's own pages make."""

import json

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from assessments.documents.calculation import calculations
from assessments.documents.models import Document
from assessments.documents.services import covers, findings, lifecycle, links, regenerating
from assessments.documents.services.clashes import changed_in_form
from assessments.documents.views.access import document_view, done
from assessments.projects.access import open_to_suppliers, signed_in, whole_number


@open_to_suppliers
@document_view
@require_POST
def details(request: HttpRequest, document: Document) -> HttpResponse:
    given = request.POST
    sent = {name: covers.plain(given[name]) for name in covers.LABELS if name in given}
    values, seen = changed_in_form(sent, given["seen"]) if "seen" in given else (sent, None)
    covers.change_cover(document, values, version=whole_number(given.get("version")), seen=seen, by=signed_in(request))
    # Not what is stored: the form still shows its old text where someone else has changed a field.
    return render(request, "documents/details_stored.html", {"document": document, "seen": json.dumps(sent)})


@document_view
@require_POST
def delete(request: HttpRequest, document: Document) -> HttpResponse:
    despite = "despite_dependents" in request.POST
    lifecycle.delete_document(document, despite_dependents=despite, by=signed_in(request), ask_first=True)
    return redirect(document.project)


@open_to_suppliers
@document_view
@require_http_methods(["POST", "DELETE"])
def waiver(request: HttpRequest, document: Document, finding_id: str) -> HttpResponse:
    if request.method == "POST":
        findings.waive(document, finding_id, request.POST.get("rationale", ""), by=signed_in(request), rewrite=False)
    else:
        findings.take_back_waiver(document, finding_id, by=signed_in(request))
    return done()


@open_to_suppliers
@document_view
@require_POST
def regenerate(request: HttpRequest, document: Document) -> HttpResponse:
    regenerating.regenerate(document, by=signed_in(request))
    return done()


@open_to_suppliers
@document_view
@require_POST
def confirm_link(request: HttpRequest, document: Document) -> HttpResponse:
    key, column, source, seen = (request.POST.get(name, "") for name in ("record", "column", "source", "fingerprint"))
    links.confirm_link(document, key, column, source, seen_fingerprint=seen, by=signed_in(request))
    return done()


@open_to_suppliers
@document_view
@require_POST
def cancel_calculation(request: HttpRequest, document: Document) -> HttpResponse:
    calculations.cancel_calculations(document, by=signed_in(request))
    return done()


@open_to_suppliers
@document_view
@require_POST
def retry_calculation(request: HttpRequest, document: Document) -> HttpResponse:
    calculations.calculate_again(document, by=signed_in(request))
    return done()
