"""The history of a project."""

from django.db import models
from django.db.models import Q

from assessments.documents.models.documents import Document
from assessments.projects.models import Project, User
from assessments.projects.supplier_scope import SupplierScoped, supplier_scope


class ChangeManager(SupplierScoped["Change"]):
    def get_queryset(self) -> models.QuerySet["Change"]:
        changes = super().get_queryset()
        if seen := supplier_scope():
            # A finding and a review's reasons can quote other documents.
            verb = Change.Verb
            quoting = Q(verb__in=(verb.WAIVED, verb.UNWAIVED, verb.SIGNED, verb.RETURNED, verb.WITHDREW))
            reassigning = Q(verb=verb.ASSIGNED) & ~Q(reason="")
            return changes.filter(Q(user=seen.user_id) | ~(quoting | reassigning))
        return changes


class Change(models.Model):
    """One line of history."""

    class Verb(models.TextChoices):
        ADDED = "added"
        CHANGED = "changed"
        DELETED = "deleted"
        RESTORED = "restored"
        MOVED = "moved"
        HANDED = "handed", "Handed over"
        ATTACHED = "attached", "Attached a file to"
        DETACHED = "detached", "Took a file off"
        CONFIRMED = "confirmed", "Confirmed a link of"
        WAIVED = "waived", "Waived a finding of"
        UNWAIVED = "unwaived", "Took back a waiver of"
        ASSIGNED = "assigned", "Named the signers of"
        SIGNED = "signed"
        RETURNED = "returned"
        WITHDREW = "withdrew"
        NAMED = "named", "Was the first to name"
        UNNAMED = "unnamed", "Took out the last mention of"
        DISCARDED = "discarded", "Discarded the draft of"
        MEMBERSHIP = "membership", "Changed the members of"

    # An Item came or went with a cell that names it. That cell's change says all, and undoing it undoes these.
    FOLLOWING = (Verb.NAMED, Verb.UNNAMED)
    # These leave the content as it is, so they make nobody an editor.
    PROCEDURAL = (Verb.ASSIGNED, Verb.SIGNED, Verb.RETURNED, Verb.WITHDREW, Verb.MEMBERSHIP, *FOLLOWING)

    project = models.ForeignKey(Project, models.CASCADE, related_name="changes", db_index=False)
    document = models.ForeignKey(Document, models.CASCADE, null=True, related_name="changes")
    record_key = models.CharField(max_length=20, blank=True)
    # Groups what one action changed.
    action = models.PositiveBigIntegerField()
    verb = models.CharField(max_length=20, choices=Verb)
    before = models.JSONField(default=dict)
    after = models.JSONField(default=dict)
    # The fingerprints of the links that it changed, so that undoing it confirms no suspect link.
    confirmed = models.JSONField(default=dict)
    reason = models.TextField(blank=True)
    user = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    user_name = models.CharField(max_length=150)
    at = models.DateTimeField()

    objects = ChangeManager()

    class Meta:
        indexes = [
            models.Index(fields=["project", "action"], name="changes_by_action"),
            models.Index(fields=["project", "record_key"], name="changes_by_record"),
        ]

    def __str__(self) -> str:
        return f"{self.user_name} {self.verb} {self.record_key}"
