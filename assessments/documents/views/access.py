"""Decorators that turn an address into a project or a document, and give outsiders 404."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404

from assessments.documents.core.registry import REGISTER_KEY, item_register
from assessments.documents.models import Document
from assessments.documents.services.undo import last_undoable
from assessments.documents.views.pulse import stamp_of
from assessments.projects.access import project_or_404, signed_in
from assessments.projects.models import Project
from assessments.projects.prepared import prepared
from assessments.projects.supplier_scope import supplier_scope

View = Callable[..., HttpResponseBase]


def project_view(view: View) -> View:
    @wraps(view)
    def with_project(request: HttpRequest, slug: str, **parts: Any) -> HttpResponseBase:
        project = project_or_404(request, slug)
        if request.method == "GET" and "text/html" in request.headers.get("Accept", ""):
            # Taken before the page is read: what happens meanwhile then counts as a change.
            request.stamp = stamp_of(project).text  # type: ignore[attr-defined]
        latest = project.last_action
        response = view(request, project, **parts)
        if request.method == "POST" and "HX-Request" in request.headers and response.status_code < 400:
            response.setdefault("Wingspar-Action", str(last_undoable(project, signed_in(request), after=latest) or ""))
        return response

    return with_project


def document_or_404(project: Project, key: str) -> Document:
    return get_object_or_404(prepared(Document.objects.present), project=project, key=key)


def document_view(view: View) -> View:
    @project_view
    @wraps(view)
    def with_document(request: HttpRequest, project: Project, key: str, **parts: Any) -> HttpResponseBase:
        return view(request, document_or_404(project, key), **parts)

    return with_document


def grid_owner_or_404(project: Project, key: str) -> Document:
    """A document, or the register of Items, which has a grid and a history as they have."""
    if key == REGISTER_KEY and not supplier_scope():
        return item_register().document(project)
    return document_or_404(project, key)


def grid_view(view: View) -> View:
    @project_view
    @wraps(view)
    def with_document(request: HttpRequest, project: Project, key: str, **parts: Any) -> HttpResponseBase:
        return view(request, grid_owner_or_404(project, key), **parts)

    return with_document


def done() -> HttpResponse:
    """The answer to a write whose effect the page's live parts will show."""
    return HttpResponse(status=204)
