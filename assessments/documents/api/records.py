"""What a document holds and what is said of it: records, findings, its calculation and its history."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.documents.api.base import DocumentResource
from assessments.documents.calculations import live_status
from assessments.documents.findings import findings_of
from assessments.documents.live import LiveCase
from assessments.documents.models import Change
from assessments.documents.rows import Row, filled
from assessments.projects.api.base import ProjectResource
from assessments.projects.errors import Refused


class RecordSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    type = serializers.CharField(source="type_name")
    document = serializers.CharField()
    version = serializers.IntegerField()
    values = serializers.SerializerMethodField(help_text="The filled columns. Rates are per hour.")
    derived = serializers.SerializerMethodField(help_text="The columns that are worked out.")

    def get_values(self, row: Row) -> dict[str, Any]:
        return filled(row.values)

    def get_derived(self, row: Row) -> dict[str, Any]:
        return {one.name: self.context["case"].cell(row, one).value for one in row.type.columns if one.derived}


class FindingSerializer(serializers.Serializer[Any]):
    id = serializers.CharField()
    code = serializers.CharField()
    severity = serializers.CharField()
    record = serializers.CharField()
    message = serializers.CharField()
    remedy = serializers.CharField()
    waivable = serializers.BooleanField()
    waiver = serializers.CharField()
    blocks = serializers.BooleanField()


class StatusSerializer(serializers.Serializer[Any]):
    state = serializers.CharField(help_text="incomplete, queued, running, done, failed or cancelled.")
    note = serializers.CharField()
    output = serializers.JSONField(allow_null=True, help_text="Null unless it is the result for the present input.")


class ChangeSerializer(serializers.ModelSerializer[Change]):
    class Meta:
        model = Change
        fields = ["action", "at", "user_name", "verb", "record_key", "before", "after", "reason"]


class Records(DocumentResource):
    @extend_schema(parameters=[OpenApiParameter("type")], responses=RecordSerializer(many=True))
    def get(self, request: Request, slug: str, key: str) -> Response:
        case, wanted = LiveCase(self.project), request.query_params.get("type")
        page = self.paginate_queryset(
            [row for row in case.all_rows(self.document.key) if wanted in (None, row.type_name)]
        )
        return self.get_paginated_response(RecordSerializer(page, many=True, context={"case": case}).data)


class OneRecord(ProjectResource):
    @extend_schema(responses=RecordSerializer)
    def get(self, request: Request, slug: str, key: str) -> Response:
        case = LiveCase(self.project)
        if (row := case.row(key)) is None:
            raise Http404
        return Response(RecordSerializer(row, context={"case": case}).data)


class Findings(DocumentResource):
    @extend_schema(responses=FindingSerializer(many=True))
    def get(self, request: Request, slug: str, key: str) -> Response:
        page = self.paginate_queryset(findings_of(LiveCase(self.project), self.document))
        return self.get_paginated_response(FindingSerializer(page, many=True).data)


class DocumentCalculation(DocumentResource):
    @extend_schema(responses=StatusSerializer)
    def get(self, request: Request, slug: str, key: str) -> Response:
        if self.document.kind.method is None:
            raise Refused(f"{key} has no calculation of its own.")
        return Response(StatusSerializer(live_status(LiveCase(self.project), self.document)).data)


class History(DocumentResource, generics.ListAPIView[Change]):
    serializer_class = ChangeSerializer
    queryset = Change.objects.none()

    def get_queryset(self) -> Any:
        return self.document.changes.order_by("-id")
