from typing import Any

from django.http import Http404
from django.utils.functional import cached_property
from rest_framework import generics, serializers
from rest_framework.permissions import SAFE_METHODS
from rest_framework.response import Response

from assessments.projects.access import project_or_404, signed_in
from assessments.projects.errors import Forbidden
from assessments.projects.models import Project, Token, User

Serializer = type[serializers.Serializer[Any]]


class Resource(generics.GenericAPIView[Any]):
    # What a token needs to write here.
    writing_scope = Token.Scope.EDIT

    @property
    def user(self) -> User:
        return signed_in(self.request)

    @property
    def token(self) -> Token | None:
        """None for a browser's sign-in."""
        return self.request.auth if isinstance(self.request.auth, Token) else None

    def check_permissions(self, request: Any) -> None:
        super().check_permissions(request)
        self.check_reach()
        writes = request.method in self.allowed_methods and request.method not in SAFE_METHODS
        if self.token and writes and not self.token.allows(self.writing_scope):
            raise Forbidden(f"This needs a token with the scope “{self.writing_scope.label}”.")

    def check_reach(self) -> None:
        if self.token and self.token.project and self.request.method not in SAFE_METHODS:
            raise Forbidden(f"This token is for {self.token.project} alone.")

    def body(self, serializer: Serializer) -> dict[str, Any]:
        return _valid(serializer, self.request.data)

    def query(self, serializer: Serializer) -> dict[str, Any]:
        # As a plain dict: of a form, DRF takes a missing truth value for false.
        return _valid(serializer, self.request.query_params.dict())

    def page(self, serializer: Serializer, items: Any, **context: object) -> Response:
        return self.get_paginated_response(serializer(self.paginate_queryset(items), many=True, context=context).data)


def _valid(serializer: Serializer, data: object) -> dict[str, Any]:
    given = serializer(data=data)
    given.is_valid(raise_exception=True)
    return given.validated_data


class ProjectResource(Resource):
    @cached_property
    def project(self) -> Project:
        return project_or_404(self.request, self.kwargs["slug"])

    def check_reach(self) -> None:
        """Before the body is read, so that an outsider gets 404 whatever they send."""
        project = self.project
        if self.token and self.token.project_id not in (None, project.original_id):
            raise Http404
