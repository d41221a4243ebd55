"""The answer to OPTIONS."""

from typing import Any

from rest_framework.metadata import SimpleMetadata
from rest_framework.request import Request


class Metadata(SimpleMetadata):
    def determine_actions(self, request: Request, view: Any) -> dict[str, Any]:
        """DRF needs a serializer class for this, and for PUT a queryset too. The schema describes every body."""
        if getattr(view, "serializer_class", None) is None or "PUT" in view.allowed_methods:
            return {}
        return super().determine_actions(request, view)
