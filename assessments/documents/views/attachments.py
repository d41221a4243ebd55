from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST

from assessments.documents.database.actions import acting
from assessments.documents.models import Attachment
from assessments.documents.services import attachments
from assessments.documents.views.access import done, project_view
from assessments.documents.views.records import owner_of
from assessments.projects.access import open_to_suppliers, signed_in
from assessments.projects.errors import Refused
from assessments.projects.models import Project
from assessments.projects.supplier_scope import supplier_scope


def download(content: bytes | memoryview, name: str) -> HttpResponse:
    """Never as its own type: an uploaded page or SVG would run as the user who opens it."""
    disposition = content_disposition_header(as_attachment=True, filename=" ".join(name.split())) or "attachment"
    headers = {"Content-Disposition": disposition, "Content-Security-Policy": "sandbox; default-src 'none'"}
    return HttpResponse(bytes(content), content_type="application/octet-stream", headers=headers)


@open_to_suppliers
@project_view
@require_POST
def attach(request: HttpRequest, project: Project, key: str) -> HttpResponse:
    document, user = owner_of(project, key), signed_in(request)
    if not (files := request.FILES.getlist("files")):
        raise Refused("Choose a file.")
    with acting(project, user):
        for file in files:
            attachments.attach(document, key, file.name or "", file.read(attachments.LARGEST_BYTES + 1), by=user)
    return done()


@open_to_suppliers
@project_view
@require_POST
def detach(request: HttpRequest, project: Project, attachment_id: int) -> HttpResponse:
    attachments.detach(
        get_object_or_404(Attachment, document__project=project, pk=attachment_id), by=signed_in(request)
    )
    return done()


@open_to_suppliers
@project_view
def file(request: HttpRequest, project: Project, sha256: str) -> HttpResponse:
    if supplier_scope() and not Attachment.objects.filter(file__sha256=sha256).exists():
        raise Http404
    return download(get_object_or_404(project.original.files, sha256=sha256).content, request.GET.get("name") or sha256)
