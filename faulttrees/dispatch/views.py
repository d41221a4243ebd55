from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.http import require_POST

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Set
from assessments.documents.models import Document
from assessments.documents.services.editing import edit
from assessments.documents.views.access import document_view, done
from assessments.projects.access import signed_in
from faulttrees.dispatch.findings import uncovered_assessments


@document_view
@require_POST
def cover_assessments(request: HttpRequest, document: Document) -> HttpResponse:
    case = LiveCase(document.project)
    if document.kind_name != "dispatch" or (details := case.row(document.key)) is None:
        raise Http404
    covered = [*details["assessments"], *uncovered_assessments(case, document.key)]
    edit(document, [Set(document.key, details.version, {"assessments": covered})], by=signed_in(request))
    return done()
