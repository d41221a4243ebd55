"""What an import leaves behind besides records."""

from django.db import models

from assessments.documents.models.documents import Document
from assessments.projects.models import Project


class RememberedHeader(models.Model):
    """How the team corrected the reading of a worksheet, for the next file with the same header."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="remembered_headers", db_index=False)
    type_name = models.CharField(max_length=30)
    digest = models.CharField(max_length=64)
    # The header's count of lines.
    height = models.PositiveSmallIntegerField()
    # By the letter of the file's column.
    targets = models.JSONField(default=dict)
    units = models.JSONField(default=dict)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "type_name", "digest"], name="one_memory_per_header")]

    def __str__(self) -> str:
        return self.digest


class ImportDoubt(models.Model):
    """Something that an import guessed or left unread. It is a finding, which a waiver accepts."""

    document = models.ForeignKey(Document, models.CASCADE, related_name="import_doubts")
    # The import's action, or the one that last undid or redid it.
    action = models.PositiveBigIntegerField()
    undone = models.BooleanField(default=False)
    message = models.TextField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.message
