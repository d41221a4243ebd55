"""Comments and waivers."""

from django.db import models
from django.utils import timezone

from assessments.documents.models.documents import Document
from assessments.projects.models import User
from assessments.projects.supplier_scope import SupplierScoped, supplier_scoped


class Thread(models.Model):
    """A discussion of a record, or under the document's own key of all of it."""

    document = models.ForeignKey(Document, models.CASCADE, related_name="threads")
    record_key = models.CharField(max_length=20)
    # While it is open, the document cannot be approved or authorized.
    blocking = models.BooleanField(default=False)
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    resolved_by = models.CharField(max_length=150, blank=True)
    # With an assignee it is an action. It may have been made of a finding.
    assignee = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    due = models.DateField(null=True, blank=True)
    finding_id = models.CharField(max_length=16, blank=True)

    objects = SupplierScoped["Thread"]()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Comments on {self.record_key}"


class Comment(models.Model):
    thread = models.ForeignKey(Thread, models.CASCADE, related_name="comments")
    text = models.TextField()
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    user_name = models.CharField(max_length=150)
    mentioned = models.ManyToManyField(User, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    objects: SupplierScoped["Comment"] = supplier_scoped("thread__document__")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.user_name} on {self.thread.record_key}"


class Waiver(models.Model):
    document = models.ForeignKey(Document, models.CASCADE, related_name="waivers")
    finding_id = models.CharField(max_length=16)
    rationale = models.TextField()
    user_name = models.CharField(max_length=150)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["document", "finding_id"], name="one_waiver_per_finding")]

    def __str__(self) -> str:
        return self.rationale
