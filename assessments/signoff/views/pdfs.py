"""Hands out PDFs, and shows the worker's progress until there is one."""

from collections.abc import Callable
from functools import partial

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.views.decorators.http import require_POST

from assessments.documents.models import Document, Job
from assessments.documents.views.access import document_view, project_view
from assessments.projects.models import Project
from assessments.signoff import printing
from assessments.signoff.models import Baseline, DraftReport, Report, Volume
from assessments.signoff.views.reviews import revision_or_404


def pdf_response(pdf: bytes | memoryview, name: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=False, filename=f"{name}.pdf") or ""
    # A browser's own viewer is an embedded object, which the pages' policy would block.
    headers = {"Content-Disposition": disposition, "Content-Security-Policy": "frame-ancestors 'none'"}
    return HttpResponse(bytes(pdf), content_type="application/pdf", headers=headers)


def _progress(request: HttpRequest, job: Job, title: str, back: Document | Baseline, **addresses: str) -> HttpResponse:
    context = {"project": back.project, "back": back, "job": job, "title": title}
    return render(request, "signoff/printing.html", context | addresses)


def _kept_pdf(
    request: HttpRequest,
    stored: Report | Volume | None,
    queue: Callable[..., Job],
    name: str,
    back: Document | Baseline,
) -> HttpResponse:
    """The PDF if it is made; else its job's progress. A POST tries again after a failure."""
    if stored and "progress" not in request.GET:
        return pdf_response(stored.pdf, slugify(f"{back.project.slug} {name}"))
    job = Job(state=Job.State.DONE) if stored else queue(retry=request.method == "POST")
    if request.method == "POST":
        return redirect(request.path)
    addresses = {
        "status_address": f"{request.path}?progress",
        "pdf_address": request.path,
        "retry_address": request.path,
    }
    return _progress(request, job, f"PDF of {name}", back, **addresses)


@document_view
def report(request: HttpRequest, document: Document, number: int) -> HttpResponse:
    release = get_object_or_404(document.releases, number=number)
    stored = Report.objects.filter(release=release).first()
    return _kept_pdf(request, stored, partial(printing.queue_report, release), str(release), document)


@project_view
def volume(request: HttpRequest, project: Project, baseline_id: int) -> HttpResponse:
    baseline = get_object_or_404(project.baselines, pk=baseline_id)
    stored = Volume.objects.filter(baseline=baseline).first()
    return _kept_pdf(request, stored, partial(printing.queue_volume, baseline), baseline.name, baseline)


@document_view
@require_POST
def print_draft(request: HttpRequest, document: Document) -> HttpResponse:
    revision = document.revisions.last() if document.locked else None
    return redirect("draft", document.project.slug, document.key, printing.queue_draft(document, revision).pk)


@project_view
@require_POST
def print_revision(request: HttpRequest, project: Project, number: int, key: str) -> HttpResponse:
    revision = revision_or_404(project, number, key)
    return redirect("draft", project.slug, key, printing.queue_draft(revision.document, revision).pk)


@document_view
def draft(request: HttpRequest, document: Document, job_id: int) -> HttpResponse:
    job = get_object_or_404(document.jobs, task=printing.DRAFT, pk=job_id)
    if "pdf" in request.GET:
        return pdf_response(
            get_object_or_404(DraftReport, job=job).pdf, f"{document.project.slug}-{document.key}-DRAFT"
        )
    retry = reverse("print-draft", args=[document.project.slug, document.key])
    addresses = {"status_address": request.path, "pdf_address": f"{request.path}?pdf", "retry_address": retry}
    return _progress(request, job, f"Draft PDF of {document}", document, **addresses)
