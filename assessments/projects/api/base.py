from functools import cached_property
from typing import Any

from rest_framework import generics, serializers

from assessments.projects.access import project_or_404, signed_in
from assessments.projects.models import Project, User


class Resource(generics.GenericAPIView[Any]):
    @property
    def user(self) -> User:
        return signed_in(self.request)

    def body(self, serializer: type[serializers.Serializer[Any]], *, partial: bool = False) -> dict[str, Any]:
        given = serializer(data=self.request.data, partial=partial)
        given.is_valid(raise_exception=True)
        return given.validated_data


class ProjectResource(Resource):
    @cached_property
    def project(self) -> Project:
        return project_or_404(self.request, self.kwargs["slug"])

    def check_permissions(self, request: Any) -> None:
        super().check_permissions(request)
        # Before the body is read, so that an outsider gets 404 whatever they send.
        if "slug" in getattr(self, "kwargs", {}):
            self.project  # noqa: B018
