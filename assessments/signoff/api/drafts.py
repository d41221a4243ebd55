from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.documents.api.base import DocumentResource
from assessments.documents.models import Job
from assessments.projects.errors import Refused
from assessments.projects.models import Token
from assessments.signoff import printing
from assessments.signoff.api.waiting import not_made_yet
from assessments.signoff.models import DraftReport
from assessments.signoff.views.pdfs import pdf_response


class DraftSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(help_text="Fetch it from drafts/ID/ within an hour.")


class Drafts(DocumentResource):
    writing_scope = Token.Scope.READ

    @extend_schema(request=None, responses={202: DraftSerializer})
    def post(self, request: Request, slug: str, key: str) -> Response:
        """Have a draft PDF made, of the document as it stands or as it was submitted."""
        revision = self.document.revisions.last() if self.document.locked else None
        return Response(DraftSerializer(printing.queue_draft(self.document, revision)).data, status=202)


class OneDraft(DocumentResource):
    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Request, slug: str, key: str, job_id: int) -> HttpResponse:
        job = get_object_or_404(self.document.jobs, task=printing.DRAFT, pk=job_id)
        if job.state in Job.OPEN:
            raise not_made_yet(job)
        if (draft := DraftReport.objects.filter(job=job).first()) is None:
            raise Refused(f"The PDF's job is {job.state}. {job.note}".strip())
        return pdf_response(draft.pdf, f"{slug}-{key}-DRAFT")
