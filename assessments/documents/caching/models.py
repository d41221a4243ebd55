from django.db import models

from assessments.projects.models import Project


class Recollection(models.Model):
    """A value that `memory.py` keeps for later requests. It can always be worked out again."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="+", db_index=False)
    topic = models.CharField(max_length=30)
    subject = models.TextField()
    # The hash of the code that worked it out.
    code = models.CharField(max_length=64)
    # The last action that it is known to hold after.
    action = models.PositiveBigIntegerField()
    # What it read, and the inputs for which it found no result; each parted by spaces.
    marks = models.TextField()
    missed_results = models.TextField()
    rows = models.PositiveIntegerField()
    value = models.BinaryField()

    class Meta:
        # That app's migrations make its table.
        app_label = "systems"
        constraints = [models.UniqueConstraint(fields=["project", "topic", "subject"], name="one_value_per_subject")]

    def __str__(self) -> str:
        return f"{self.topic} {self.subject}"
