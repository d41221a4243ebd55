from django.db import models
from django.urls import reverse
from django.utils import timezone

from assessments.projects.models import Project, User


class Proposal(models.Model):
    class State(models.TextChoices):
        OPEN = "open"
        MERGED = "merged"
        CLOSED = "closed"

    project = models.ForeignKey(Project, models.CASCADE, related_name="proposals")
    # In which it is edited. Its short name is the proposal's.
    copy = models.OneToOneField(Project, models.CASCADE, related_name="proposal")
    name = models.CharField(max_length=100)
    description = models.TextField(blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    opened_at = models.DateTimeField(default=timezone.now)
    # The project's last action that its start holds.
    start_action = models.PositiveBigIntegerField()
    # The copy's actions that took in the project's changes, and the documents that still differed after the last.
    taken_in = models.JSONField(default=list)
    differing = models.JSONField(default=list)
    # By the id of a clash: its record, which side counts, and who said so.
    choices = models.JSONField(default=dict)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("proposal", args=[self.project.slug, self.slug])

    @property
    def slug(self) -> str:
        return self.copy.slug

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN


class Start(models.Model):
    """A document as both sides last had it in common."""

    proposal = models.ForeignKey(Proposal, models.CASCADE, related_name="starts", db_index=False)
    # Empty for the profile and the project's columns.
    document = models.CharField(max_length=20, blank=True)
    packed = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["proposal", "document"], name="one_start_per_document")]

    def __str__(self) -> str:
        return self.document


class TrialCopy(models.Model):
    """A further copy, into which a proposal is merged on trial once the project has moved on."""

    copy = models.OneToOneField(Project, models.CASCADE, related_name="trial")
    proposal = models.OneToOneField(Proposal, models.SET_NULL, null=True, related_name="+")
    # It holds the project as of this action, but for these documents.
    action = models.PositiveBigIntegerField()
    differing = models.JSONField(default=list)
    # Of the sides that were last tried, and why their merge was refused.
    stamp = models.CharField(max_length=64, blank=True)
    problems = models.JSONField(default=list)

    def __str__(self) -> str:
        return f"Trial of {self.proposal}"


class Merge(models.Model):
    """What a merge did to the project, so that it can be read later, and undone."""

    proposal = models.ForeignKey(Proposal, models.CASCADE, related_name="merges")
    action = models.PositiveBigIntegerField()
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    # The documents that it changed, packed.
    before = models.BinaryField()
    after = models.BinaryField()
    undone_by_action = models.PositiveBigIntegerField(null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Merge of {self.proposal}"


class Remark(models.Model):
    """A comment on a proposal as a whole. One on a record is a thread in its copy."""

    proposal = models.ForeignKey(Proposal, models.CASCADE, related_name="remarks")
    text = models.TextField()
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    user_name = models.CharField(max_length=150)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.user_name} on {self.proposal}"
