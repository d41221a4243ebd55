from django.db import models

from assessments.documents.database.record_tables import record_table
from assessments.projects.models import Project
from assessments.reports import columns

Chapter = record_table("Chapter", columns.CHAPTER, module=__name__)


class Outline(models.Model):
    """Chapters from which the project's documents can start."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="outlines")
    name = models.CharField(max_length=100)
    # Each one's title, text and place.
    chapters = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "name"], name="one_outline_per_name")]

    def __str__(self) -> str:
        return self.name


class Letterhead(models.Model):
    """How a project's reports look. A snapshot keeps a copy."""

    class Paper(models.TextChoices):
        A4 = "A4", "A4"
        LETTER = "Letter", "Letter"

    project = models.OneToOneField(Project, models.CASCADE, related_name="letterhead")
    organisation = models.CharField(max_length=200, blank=True)
    # A data address.
    logo = models.TextField(blank=True)
    paper = models.CharField(max_length=10, choices=Paper, default=Paper.A4)

    def __str__(self) -> str:
        return self.organisation


class WordTemplate(models.Model):
    """A company's .docx or .dotx. No snapshot keeps it, since a Word file is only a copy."""

    project = models.OneToOneField(Project, models.CASCADE, related_name="word_template")
    name = models.CharField(max_length=200)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name


class SealingKey(models.Model):
    """Each key that has sealed here. Earlier ones stay, so that what they sealed is still trusted."""

    certificate = models.BinaryField()
    # Encrypted with the SECRET_KEY, so that a copy of the database alone cannot seal. Empty for the
    # organisation's certificate.
    private_key = models.BinaryField()

    def __str__(self) -> str:
        return f"Sealing key {self.pk}"
