"""Files, and the records that they are attached to."""

from django.db import models

from assessments.documents.models.documents import Document
from assessments.projects.models import Project
from assessments.projects.supplier_scope import SupplierScoped


class StoredFileManager(models.Manager["StoredFile"]):
    def get_queryset(self) -> models.QuerySet["StoredFile"]:
        return super().get_queryset().defer("content", "picture")


class StoredFile(models.Model):
    project = models.ForeignKey(Project, models.PROTECT, related_name="files", db_index=False)
    sha256 = models.CharField(max_length=64)
    size = models.PositiveIntegerField()
    content = models.BinaryField()
    # The data address by which a report prints it; empty unless it is a picture.
    picture = models.TextField(blank=True)

    objects = StoredFileManager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "sha256"], name="one_file_per_hash")]

    def __str__(self) -> str:
        return self.sha256


class Attachment(models.Model):
    document = models.ForeignKey(Document, models.CASCADE, related_name="attachments", db_index=False)
    # The document's own key for a file that belongs to all of it.
    record_key = models.CharField(max_length=20)
    name = models.CharField(max_length=200)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    objects = SupplierScoped["Attachment"]()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["document", "record_key", "name"], name="one_file_per_name")]

    def __str__(self) -> str:
        return self.name
