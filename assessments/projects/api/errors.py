"""Every error of the API has one shape: code, message and problems."""

from collections.abc import Iterator
from typing import Any

from django.http import Http404
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from assessments.projects.errors import NotFound, Problem, Refused, SignedOut


class ProblemSerializer(serializers.Serializer[Any]):
    message = serializers.CharField()
    record = serializers.CharField(allow_blank=True)
    column = serializers.CharField(allow_blank=True)


class ErrorSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    message = serializers.CharField()
    problems = ProblemSerializer(many=True)


def one_error_shape(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, exceptions.ValidationError):
        error = Refused(problems=list(_problems(error.detail)))
    if isinstance(error, Http404):
        error = NotFound()  # Django's message would tell a missing project from a missing document
    if isinstance(error, RecursionError):
        error = Refused("The request is nested too deeply.")
    if isinstance(error, Refused):
        return Response(error.to_json(), status=error.status)
    if (response := exception_handler(error, context)) and isinstance(error, exceptions.APIException):
        response.data = {"code": error.default_code, "message": str(error.detail), "problems": []}
        if isinstance(error, exceptions.NotAuthenticated) or "CSRF" in str(error.detail):
            response.data = SignedOut().to_json()
    return response


def _problems(detail: object, path: str = "") -> Iterator[Problem]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _problems(inner, path if name == "non_field_errors" else f"{path}.{name}".lstrip("."))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _problems(inner, path if isinstance(inner, str) else f"{path}.{index}")
    else:
        yield Problem(f"{path}: {detail}" if path else str(detail), column=path)
