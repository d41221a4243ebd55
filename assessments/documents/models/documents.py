"""Documents, their keys and their extra columns."""

from django.db import models
from django.urls import reverse

from assessments.documents.core import registry
from assessments.documents.core.kinds import Kind
from assessments.projects.models import Project, User
from assessments.projects.supplier_scope import SupplierScoped


class KeyCounter(models.Model):
    """The last number given out under a prefix; it never goes down, so a key is never reused."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="+")
    prefix = models.CharField(max_length=10)
    last = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "prefix"], name="one_counter_per_prefix")]

    def __str__(self) -> str:
        return f"{self.prefix}-{self.last}"


class DocumentManager(SupplierScoped["Document"]):
    """Leaves out the register of Items, which nobody owns, signs or prints."""

    document = ""

    def get_queryset(self) -> models.QuerySet["Document"]:
        return self.with_register().exclude(kind_name=registry.REGISTER_KIND)

    def with_register(self) -> models.QuerySet["Document"]:
        """Of all projects, even where it is called on one project's documents."""
        return super().get_queryset()

    def present(self) -> models.QuerySet["Document"]:
        return self.filter(deleted=False)


class Document(models.Model):
    """The unit that is owned, signed and printed."""

    class State(models.TextChoices):
        DRAFT = "draft"
        IN_REVIEW = "in_review", "In review"
        APPROVED = "approved"
        RELEASED = "released"

    project = models.ForeignKey(Project, models.CASCADE, related_name="documents")
    kind_name = models.CharField(max_length=30)
    key = models.CharField(max_length=20)
    title = models.CharField(max_length=200)
    # The organisation's own document number, for the cover.
    number = models.CharField(max_length=60, blank=True)
    description = models.TextField(blank=True)
    # Record type name to the labels of this document's own columns.
    extra_columns = models.JSONField(default=dict)
    owner = models.ForeignKey(User, models.PROTECT, related_name="+")
    approver = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    authorizer = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    state = models.CharField(max_length=20, choices=State, default=State.DRAFT)
    revision_number = models.PositiveIntegerField(default=1)
    # Whoever changed the content after this action is an editor of the revision.
    released_at_action = models.PositiveBigIntegerField(default=0)
    # Editors of records that were handed over from another document since then.
    inherited_editors = models.ManyToManyField(User, related_name="+")
    version = models.PositiveIntegerField(default=1)
    deleted = models.BooleanField(default=False)

    objects = DocumentManager()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["project", "key"], name="one_document_per_key")]

    def __str__(self) -> str:
        return f"{self.key} {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("document", args=[self.project.slug, self.key])

    @property
    def kind(self) -> Kind:
        return registry.kind_named(self.kind_name)

    @property
    def was_released(self) -> bool:
        return self.revision_number > 1 or self.state == self.State.RELEASED

    @property
    def locked(self) -> bool:
        return self.state in (self.State.IN_REVIEW, self.State.APPROVED)


class ProjectColumns(models.Model):
    """The extra columns that each of a project's grids of one record type offers."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="extra_columns", db_index=False)
    type_name = models.CharField(max_length=30)
    labels = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "type_name"], name="one_column_list_per_type")]

    def __str__(self) -> str:
        return ", ".join(self.labels)

    @classmethod
    def labels_in(cls, project_id: int, type_name: str) -> list[str]:
        lists = cls.objects.filter(project=project_id, type_name=type_name).values_list("labels", flat=True)
        return lists.first() or []


class Presence(models.Model):
    """When someone last had a document open."""

    document = models.ForeignKey(Document, models.CASCADE, related_name="presences", db_index=False)
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    seen_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["document", "user"], name="one_presence_per_user")]

    def __str__(self) -> str:
        return f"{self.user} in {self.document}"
