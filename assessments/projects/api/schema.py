from typing import Any

from drf_spectacular.openapi import AutoSchema

from assessments.projects.api.errors import ErrorSerializer


class Schema(AutoSchema):
    """Names and groups each operation after its view, and gives it the one shape of an error."""

    def get_operation_id(self) -> str:
        return f"{self.method.lower()}{type(self.view).__name__}"

    def get_tags(self) -> list[str]:
        return [type(self.view).__module__.rpartition(".")[2]]

    def _get_response_bodies(self, *args: Any, **kwargs: Any) -> Any:
        error = self.resolve_serializer(ErrorSerializer, "response").ref
        refusal = {"description": "Refused. Nothing was changed.", "content": {"application/json": {"schema": error}}}
        return super()._get_response_bodies(*args, **kwargs) | {"4XX": refusal}
