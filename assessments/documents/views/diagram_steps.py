"""Reads the step that a diagram's script posts."""

import json
from typing import Any

from django.http import HttpRequest
from rest_framework.serializers import Serializer

from assessments.projects.errors import Refused


def asked_step(request: HttpRequest, serializer: type[Serializer[Any]]) -> dict[str, Any]:
    try:
        asked = serializer(data=json.loads(request.body))
    except ValueError:
        raise Refused("The request is not JSON.") from None
    if not asked.is_valid():
        raise Refused(f"The diagram cannot read this request: see {', '.join(asked.errors)}.")
    return asked.validated_data
