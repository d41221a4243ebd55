"""Downloads, conversion, keeping a study, and the control of its job."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_GET, require_POST

from assessments.documents.calculation import jobs
from assessments.documents.calculation.calculations import GIVEN, given_status
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Add
from assessments.documents.models import Document, Job
from assessments.documents.services.editing import edit
from assessments.documents.views.access import document_view, done
from assessments.documents.views.identifiers import identified
from assessments.projects.access import open_to_suppliers, signed_in
from assessments.projects.errors import Conflict
from assessments.sheets.writing import CONTENT_TYPES
from faulttrees.analysis.methods import QUESTION_METHOD
from faulttrees.exchange import conversion
from faulttrees.exchange.exporting import for_cafta, ftap, open_psa
from faulttrees.pages.kept_studies import STUDY, cells_to_keep
from faulttrees.pages.results import results_view


def _require_tree(document: Document) -> None:
    if document.kind_name not in conversion.OTHER_KIND:
        raise Http404


def _download(content: bytes, content_type: str, name: str) -> HttpResponse:
    disposition = content_disposition_header(True, name) or ""
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


@open_to_suppliers
@require_GET
@document_view
def export_table(request: HttpRequest, document: Document, suffix: str) -> HttpResponse:
    _require_tree(document)
    if suffix not in CONTENT_TYPES:
        raise Http404
    shown = results_view(request, LiveCase(document.project), document)
    # A file carries no mark that would say it is stale.
    if shown["stale"] or (listing := shown.get("listing")) is None:
        raise Conflict(f"There is no such table for {document.key} as it now stands. Wait for the calculation.")
    content = identified(listing, document.project.slug).file(suffix)
    return _download(content, CONTENT_TYPES[suffix], f"{document.key}-{shown['view']}.{suffix}")


@open_to_suppliers
@require_GET
@document_view
def export_open_psa(request: HttpRequest, document: Document) -> HttpResponse:
    _require_tree(document)
    return _download(open_psa(LiveCase(document.project), document.key), "application/xml", f"{document.key}.xml")


@open_to_suppliers
@require_GET
@document_view
def export_ftap(request: HttpRequest, document: Document) -> HttpResponse:
    _require_tree(document)
    return _download(ftap(LiveCase(document.project), document.key), "text/plain", f"{document.key}.ftp")


@open_to_suppliers
@require_GET
@document_view
def export_for_cafta(request: HttpRequest, document: Document) -> HttpResponse:
    _require_tree(document)
    content = for_cafta(LiveCase(document.project), document.key)
    return _download(content, "application/zip", f"{document.key}-ftap.zip")


@require_POST
@document_view
def convert(request: HttpRequest, document: Document) -> HttpResponse:
    converted = conversion.convert(document, by=signed_in(request))
    return HttpResponse(headers={"HX-Redirect": converted.get_absolute_url()})


@open_to_suppliers
@require_POST
@document_view
def keep_study(request: HttpRequest, document: Document) -> HttpResponse:
    """The question is in the address, as on the tab."""
    _require_tree(document)
    cells = cells_to_keep(LiveCase(document.project), document.key, request.GET, request.POST.get("title", ""))
    [key] = edit(document, [Add(STUDY.name, cells)], by=signed_in(request)).added
    kept = reverse("document-tab", args=[document.project.slug, document.key, "studies"], fragment=f"calculated-{key}")
    return HttpResponse(headers={"HX-Redirect": kept})


@open_to_suppliers
@require_POST
@document_view
def cancel_study(request: HttpRequest, document: Document, job_id: int) -> HttpResponse:
    jobs.cancel(Job.objects.filter(pk=_study_job(document, job_id).pk))
    return done()


@open_to_suppliers
@require_POST
@document_view
def repeat_study(request: HttpRequest, document: Document, job_id: int) -> HttpResponse:
    given_status(document, QUESTION_METHOD, _study_job(document, job_id).argument["input"], retry=True)
    return done()


def _study_job(document: Document, job_id: int) -> Job:
    """Any member may stop a study, but not what a submission waits for."""
    job = get_object_or_404(document.jobs, task=GIVEN, pk=job_id)
    if job.argument["method"] != QUESTION_METHOD.name:
        raise Http404
    return job
