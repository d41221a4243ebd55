"""Records, their links and their words for search."""

from django.db import models

from assessments.documents.models.documents import Document
from assessments.projects.models import Project
from assessments.projects.supplier_scope import SupplierScoped, supplier_scoped


class Record(models.Model):
    """What every traceable row has. Its columns are in its type's own table (see `database/record_tables.py`)."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="+", db_index=False)
    document = models.ForeignKey(Document, models.CASCADE, related_name="records", db_index=False)
    type_name = models.CharField(max_length=30)
    key = models.CharField(max_length=20)
    position = models.IntegerField()
    version = models.PositiveIntegerField(default=1)
    # A deleted record keeps its key and its links, so what rested on it shows a gap and not a smaller sum.
    deleted = models.BooleanField(default=False)
    extra = models.JSONField(default=dict)

    objects = SupplierScoped["Record"]()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "key"], name="one_record_per_key")]
        indexes = [
            models.Index(fields=["document", "position"], name="records_in_order"),
            # So that reading a few scale levels does not pass over a whole worksheet.
            models.Index(fields=["document", "type_name", "position"], name="records_by_type"),
        ]

    def __str__(self) -> str:
        return self.key


class SearchText(models.Model):
    """A record's words in one place, case-folded. On PostgreSQL both fields have a trigram index."""

    record = models.OneToOneField(Record, models.CASCADE, primary_key=True, related_name="+")
    # The key and the title.
    name = models.TextField()
    # The key and every text cell.
    words = models.TextField()
    # The team's own, as it is written and as it is compared.
    identifier = models.TextField(default="")
    plain_identifier = models.TextField(default="")

    objects: SupplierScoped["SearchText"] = supplier_scoped("record__document__")

    class Meta:
        indexes = [models.Index(fields=["plain_identifier"], name="records_by_identifier")]

    def __str__(self) -> str:
        return self.name


class Link(models.Model):
    """`target` rests on `source`; the target's column gives the link its type."""

    target = models.ForeignKey(Record, models.CASCADE, related_name="links", db_index=False)
    column = models.CharField(max_length=40)
    source = models.ForeignKey(Record, models.RESTRICT, related_name="dependent_links")
    position = models.PositiveIntegerField()
    # The source's meaning when the link was made or last confirmed; empty for an untracked link.
    fingerprint = models.CharField(max_length=64, blank=True)

    # By its target alone: a link to what is out of sight must show as a gap, and not as a smaller sum.
    objects: SupplierScoped["Link"] = supplier_scoped("target__document__")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["target", "column", "source"], name="one_link_per_pair")]

    def __str__(self) -> str:
        return f"{self.target} {self.column} {self.source}"
