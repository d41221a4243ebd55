from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.documents.api.base import DocumentResource, GridResource
from assessments.documents.core import registry
from assessments.documents.exchange import importing
from assessments.documents.models import Document
from assessments.documents.services import lifecycle
from assessments.documents.services.covers import change_cover
from assessments.projects.access import open_to_suppliers, require_role
from assessments.projects.api.base import ProjectResource, Resource
from assessments.projects.api.projects import ProfileSerializer, ProjectSerializer
from assessments.projects.errors import Refused
from assessments.projects.models import Role, Token


class ColumnSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    heading = serializers.CharField()
    type = serializers.CharField()
    unit = serializers.CharField()
    help = serializers.CharField()
    derived = serializers.BooleanField()
    choices = serializers.DictField(child=serializers.CharField(), required=False)


class RecordTypeSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    prefix = serializers.CharField()
    columns = ColumnSerializer(many=True)


class KindSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    long_label = serializers.CharField()
    record_types = RecordTypeSerializer(many=True, source="all_types")


class NewDocumentSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(source="kind_name")
    title = serializers.CharField()
    description = serializers.CharField(allow_blank=True, default="")


class DocumentSerializer(NewDocumentSerializer):
    key = serializers.CharField()
    number = serializers.CharField()
    state = serializers.CharField()
    revision_number = serializers.IntegerField()
    version = serializers.IntegerField()
    owner = serializers.CharField(source="owner.username")
    approver = serializers.CharField(source="approver.username", allow_null=True)
    authorizer = serializers.CharField(source="authorizer.username", allow_null=True)
    extra_columns = serializers.DictField(child=serializers.ListField(child=serializers.CharField()))


class DocumentFilter(serializers.Serializer[Any]):
    kind = serializers.CharField(required=False, source="kind_name")
    state = serializers.ChoiceField(Document.State.choices, required=False)
    owner = serializers.CharField(required=False, source="owner__username")


class DeletionOptions(serializers.Serializer[Any]):
    despite_dependents = serializers.BooleanField(default=False, help_text="Also if other documents rest on it.")


class ExtraColumnsSerializer(serializers.Serializer[Any]):
    type = serializers.CharField(help_text="The record type.")
    labels = serializers.ListField(child=serializers.CharField())


class DocumentChangeSerializer(serializers.Serializer[Any]):
    version = serializers.IntegerField(help_text="The version that you read.")
    seen = serializers.DictField(required=False, help_text="The fields that you send, as you read them.")
    title = serializers.CharField(required=False)
    description = serializers.CharField(required=False, allow_blank=True)
    number = serializers.CharField(required=False, allow_blank=True)
    owner = serializers.CharField(required=False)
    approver = serializers.CharField(required=False, allow_null=True)
    authorizer = serializers.CharField(required=False, allow_null=True)


class ImportSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    files = serializers.ListField(child=serializers.FileField())
    title = serializers.CharField(default="", allow_blank=True)
    options = serializers.DictField(child=serializers.CharField(), default=dict, help_text="Sent as options.NAME.")


class ImportedSerializer(serializers.Serializer[Any]):
    document = DocumentSerializer()
    documents = serializers.ListField(child=serializers.CharField(), help_text="The keys of all that were made.")
    warnings = serializers.ListField(child=serializers.CharField())


class ProfileChangeSerializer(serializers.Serializer[Any]):
    version = serializers.IntegerField(help_text="The project's profile_version that you read.")
    profile = ProfileSerializer()


class GivenSerializer(serializers.Serializer[Any]):
    documents = serializers.ListField(child=serializers.CharField(), max_length=500, help_text="Their keys.")


class Kinds(Resource):
    pagination_class = None

    @extend_schema(responses=KindSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The document kinds, with their record types and columns."""
        return Response(KindSerializer(registry.kinds_in_order(), many=True).data)


@open_to_suppliers
class Documents(ProjectResource):
    @extend_schema(parameters=[DocumentFilter], responses=DocumentSerializer(many=True))
    def get(self, request: Request, slug: str) -> Response:
        documents = self.project.documents.present().filter(**self.query(DocumentFilter))
        return self.page(DocumentSerializer, documents.select_related(*lifecycle.SIGNERS))

    @extend_schema(request=NewDocumentSerializer, responses={201: DocumentSerializer})
    def post(self, request: Request, slug: str) -> Response:
        document = lifecycle.create_document(self.project, **self.body(NewDocumentSerializer), by=self.user)
        return Response(DocumentSerializer(document).data, status=201)


@open_to_suppliers
class OneDocument(DocumentResource):
    serializer_class = DocumentSerializer

    def get(self, request: Request, slug: str, key: str) -> Response:
        return Response(DocumentSerializer(self.document).data)

    @extend_schema(request=DocumentChangeSerializer)
    def patch(self, request: Request, slug: str, key: str) -> Response:
        given = self.body(DocumentChangeSerializer)
        version, seen = given.pop("version"), given.pop("seen", None)
        change_cover(self.document, given, version=version, seen=seen, by=self.user)
        return self.get(request, slug, key)

    @extend_schema(parameters=[DeletionOptions])
    def delete(self, request: Request, slug: str, key: str) -> Response:
        lifecycle.delete_document(self.document, **self.query(DeletionOptions), by=self.user, ask_first=True)
        return Response(status=204)


@open_to_suppliers
class ExtraColumns(GridResource):
    @extend_schema(request=ExtraColumnsSerializer, responses=DocumentSerializer)
    def post(self, request: Request, slug: str, key: str) -> Response:
        """Give a grid columns of the document's own. Their cells are named `extra:LABEL`."""
        given = self.body(ExtraColumnsSerializer)
        if given["type"] not in [one.name for one in self.document.kind.record_types]:
            raise Refused(f"{key} has no records of the type “{given['type']}”.")
        lifecycle.add_extra_columns(self.document, given["type"], given["labels"], by=self.user)
        return Response(DocumentSerializer(self.document).data)


class Imports(ProjectResource):
    parser_classes = [parsers.MultiPartParser]

    @extend_schema(request=ImportSerializer, responses={201: ImportedSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Make a document from files. The refusal `needs_answer` names an option to send with them."""
        require_role(self.project, self.user, Role.ANALYST)
        given = self.body(ImportSerializer)
        files = [importing.Upload(file.name, file.read()) for file in given["files"]]
        read = importing.read_files(self.project, given["kind"], files, given["options"])
        made = importing.import_documents(self.project, given["kind"], read, title=given["title"], by=self.user)
        answer = {"document": made[-1], "documents": [one.key for one in made], "warnings": read.warnings}
        return Response(ImportedSerializer(answer).data, status=201)


class GivenDocuments(ProjectResource):
    writing_scope = Token.Scope.ADMINISTER

    @extend_schema(request=GivenSerializer, responses={204: None})
    def put(self, request: Request, slug: str, username: str) -> Response:
        """Give a supplier these documents and no others."""
        supplier = get_object_or_404(self.project.memberships, user__username=username).user
        lifecycle.give_documents(self.project, supplier, self.body(GivenSerializer)["documents"], by=self.user)
        return Response(status=204)


class ProjectProfile(ProjectResource):
    writing_scope = Token.Scope.ADMINISTER

    @extend_schema(request=ProfileChangeSerializer, responses=ProjectSerializer)
    def put(self, request: Request, slug: str) -> Response:
        given = ProfileChangeSerializer(data=request.data, context={"profile": self.project.profile_json})
        given.is_valid(raise_exception=True)
        lifecycle.change_profile(self.project, **given.validated_data, by=self.user)
        return Response(ProjectSerializer(self.project).data)
