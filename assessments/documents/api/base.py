from django.utils.functional import cached_property

from assessments.documents.models import Document
from assessments.documents.views.access import document_or_404, grid_owner_or_404
from assessments.projects.api.base import ProjectResource


class DocumentResource(ProjectResource):
    @cached_property
    def document(self) -> Document:
        return document_or_404(self.project, self.kwargs["key"])


class GridResource(DocumentResource):
    # Also serves the register of Items. A docstring here would become that of each route.

    @cached_property
    def document(self) -> Document:
        return grid_owner_or_404(self.project, self.kwargs["key"])
