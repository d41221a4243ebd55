from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.documents.cases.live import LiveCase
from assessments.documents.database.identifiers import identifiers_of
from assessments.projects.api.base import ProjectResource
from assessments.systems.home.overview import recalled_standings
from assessments.systems.verdict_table import Standing


class PartSerializer(serializers.Serializer[Any]):
    mission = serializers.CharField(help_text="Empty where the project has only one.")
    phases = serializers.ListField(child=serializers.CharField())
    judged = serializers.CharField(source="way", help_text="present, arising, or empty for the whole flight.")
    classification = serializers.CharField(source="judgement.objective.classification")
    objective = serializers.FloatField(source="judgement.objective.per_flight_hour", allow_null=True)
    result = serializers.FloatField(source="judgement.per_flight_hour", allow_null=True)
    result_per_flight = serializers.FloatField(source="judgement.per_flight", allow_null=True)
    verdict = serializers.CharField(source="judgement.verdict")


class ObjectiveSerializer(serializers.Serializer[Any]):
    """`wingspar check --json` prints the same."""

    key = serializers.CharField(help_text="Of the failure condition.")
    identifier = serializers.SerializerMethodField(help_text="The team's own for the condition, or empty.")
    title = serializers.CharField()
    classification = serializers.CharField(source="judgement.objective.classification")
    objective = serializers.FloatField(
        source="judgement.objective.per_flight_hour", allow_null=True, help_text="Per flight hour."
    )
    result = serializers.FloatField(
        source="judgement.per_flight_hour", allow_null=True, help_text="Per flight hour; null unless it is current."
    )
    upper_bound = serializers.SerializerMethodField(help_text="The result is a proven upper bound, not exact.")
    objective_per_flight = serializers.FloatField(source="judgement.objective.per_flight", allow_null=True)
    result_per_flight = serializers.FloatField(source="judgement.per_flight", allow_null=True)
    verdict = serializers.CharField(source="judgement.verdict", help_text="met, not met or not shown.")
    if_independent = serializers.BooleanField(
        source="judgement.if_independent", help_text="It is met only if the failures are independent: see `unresolved`."
    )
    if_verified = serializers.BooleanField(
        source="judgement.if_verified", help_text="It counts on a requirement that has failed or is rejected."
    )
    if_assured = serializers.BooleanField(
        source="judgement.if_assured",
        help_text="It is met only once its development errors have the assurance levels that they need.",
    )
    unresolved = serializers.ListField(
        source="judgement.unresolved",
        child=serializers.CharField(),
        help_text="What common cause analyses leave open, or have not examined.",
    )
    reasons = serializers.ListField(source="judgement.notes", child=serializers.CharField())
    assessment = serializers.CharField(source="row.key", allow_null=True)
    evidence = serializers.CharField(source="judgement.model.key", allow_null=True)

    gate = serializers.CharField(
        source="judgement.model.variant.gate", allow_null=True, help_text="Of the evidence, where that is not its top."
    )
    phase = serializers.CharField(help_text="As the FHA names it.")
    parts = PartSerializer(source="judgement.shown_parts", many=True, help_text="Its verdicts by mission and phase.")
    fleet_result = serializers.FloatField(
        source="judgement.fleet_per_flight_hour", allow_null=True, help_text="Per flight hour, over all missions."
    )

    def get_identifier(self, standing: Standing) -> str:
        return self.context.get("identifiers", {}).get(standing.key, "")

    def get_upper_bound(self, standing: Standing) -> bool:
        return standing.judgement.evidence.lower_per_flight is not None


class Objectives(ProjectResource):
    serializer_class = ObjectiveSerializer
    pagination_class = None

    @extend_schema(responses=ObjectiveSerializer(many=True))
    def get(self, request: Request, slug: str) -> Response:
        """Every failure condition that has an objective, worst first."""
        standings = recalled_standings(LiveCase(self.project)).all
        context = {"identifiers": identifiers_of(slug, (one.key for one in standings))}
        return Response(ObjectiveSerializer(standings, many=True, context=context).data)
