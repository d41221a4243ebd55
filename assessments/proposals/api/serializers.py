from typing import Any

from rest_framework import serializers

from assessments.systems.api.objectives import ObjectiveSerializer


class NamingSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(max_length=100)
    description = serializers.CharField(allow_blank=True, default="")


class ProposalSerializer(NamingSerializer):
    slug = serializers.SlugField(read_only=True, help_text="Under it, the proposal has every route of a project.")
    state = serializers.CharField(read_only=True, help_text="open, merged or closed.")
    author = serializers.CharField(read_only=True, source="author.username")
    opened_at = serializers.DateTimeField(read_only=True)


class ChangedCellSerializer(serializers.Serializer[Any]):
    label = serializers.CharField()  # type: ignore[assignment]
    before = serializers.CharField()
    after = serializers.CharField()


class ProposedDifferenceSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(help_text="Of a record or a document; empty for the profile.")
    document = serializers.CharField()
    title = serializers.CharField()
    what = serializers.CharField(help_text="added, changed, deleted, restored or reordered.")
    cells = ChangedCellSerializer(many=True)


class BothSidesSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    start = serializers.CharField()
    project = serializers.CharField()
    proposal = serializers.CharField()


class MergeConflictSerializer(serializers.Serializer[Any]):
    id = serializers.CharField()
    kind = serializers.CharField(help_text="cell, deletion, or together for what only both changes make wrong.")
    key = serializers.CharField()
    title = serializers.CharField()
    message = serializers.CharField()
    cells = BothSidesSerializer(many=True)
    sides = serializers.ListField(child=serializers.CharField(), help_text="Those that can be chosen.")
    chosen = serializers.CharField()
    chosen_by = serializers.CharField()


class ComparedObjectiveSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    before = ObjectiveSerializer(allow_null=True, help_text="In the project now.")
    after = ObjectiveSerializer(allow_null=True, help_text="Once the proposal is merged.")


class ComparedSerializer(serializers.Serializer[Any]):
    """A merged proposal has only the differences that it made."""

    differences = ProposedDifferenceSerializer(many=True)
    conflicts = MergeConflictSerializer(many=True, default=())
    settled = MergeConflictSerializer(many=True, default=())
    objectives = ComparedObjectiveSerializer(many=True, default=())
    calculating = serializers.BooleanField(default=False, help_text="Results are still to come. Ask again.")
    is_of_the_merge = serializers.BooleanField(
        default=True, help_text="False while a conflict is of the kind “together”: `after` is then the proposal alone."
    )
    seen = serializers.CharField(source="sides.stamp", default="", help_text="For merge/ and take-in/.")


class ComparisonSerializer(ProposalSerializer, ComparedSerializer):
    stoppers = serializers.ListField(child=serializers.CharField(), help_text="What else keeps you from merging.")


class SeenComparisonSerializer(serializers.Serializer[Any]):
    seen = serializers.CharField(default=None, help_text="With it, nothing is done if either side has changed since.")


class MergedSerializer(serializers.Serializer[Any]):
    action = serializers.IntegerField(help_text="For undoing it.")


class SideSerializer(serializers.Serializer[Any]):
    side = serializers.CharField(allow_blank=True, help_text="project, proposal or both. Empty opens it again.")


class RemarkSerializer(serializers.Serializer[Any]):
    text = serializers.CharField()
    user_name = serializers.CharField(read_only=True)
    at = serializers.DateTimeField(read_only=True)
