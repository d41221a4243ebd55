from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.projects.accounts import invitation_link, invite
from assessments.projects.api.base import ProjectResource, Resource
from assessments.projects.models import Membership, Project, Role, Token
from assessments.projects.profile import BASES, LATER_FIELDS, Profile
from assessments.projects.rules import CLASSES, DEFAULT_RULE_SET, RULE_SETS
from assessments.projects.services import create_project, describe_project, set_role

KEPT = "Left out, it stays as it is."


class PhaseSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    hours = serializers.FloatField()


class RuleSerializer(serializers.Serializer[Any]):
    classification = serializers.ChoiceField(list(CLASSES))
    objective_per_flight_hour = serializers.FloatField(allow_null=True)
    assurance_level = serializers.CharField()


class FlightSerializer(serializers.Serializer[Any]):
    flight_hours = serializers.FloatField()
    phases = PhaseSerializer(many=True, default=list)
    operating_hours_per_flight = serializers.FloatField(allow_null=True, default=None)
    landings_per_flight = serializers.FloatField(default=1.0)


class MissionSerializer(FlightSerializer):
    name = serializers.CharField()
    share = serializers.FloatField(help_text="Of all flights, from 0 to 1.")


class ProfileSerializer(FlightSerializer):
    life_hours = serializers.FloatField()
    mission_name = serializers.CharField(required=False, allow_blank=True, help_text=f"Of this flight. {KEPT}")
    missions = MissionSerializer(many=True, required=False, help_text=f"The further ones. {KEPT}")
    dispatch_limit = serializers.FloatField(required=False, allow_null=True, help_text=f"Per flight hour. {KEPT}")
    hours_per_day = serializers.FloatField(required=False, allow_null=True, help_text=KEPT)
    basis = serializers.ChoiceField(list(BASES), default="average_flight")
    rule_set = serializers.ChoiceField(list(RULE_SETS), default=DEFAULT_RULE_SET)
    rules = RuleSerializer(many=True, required=False, help_text="Left out, those of the rule set.")

    def validate(self, attrs: dict[str, Any]) -> Profile:
        kept = {name: one for name, one in self.context.get("profile", {}).items() if name in LATER_FIELDS}
        return Profile.from_json({"rules": [vars(rule) for rule in RULE_SETS[attrs["rule_set"]].rules]} | kept | attrs)


class DescriptionSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(max_length=200)
    description = serializers.CharField(allow_blank=True, default="")


class ProjectSerializer(DescriptionSerializer):
    slug = serializers.SlugField(max_length=40, required=False, help_text="Left out, it follows the name.")
    profile = ProfileSerializer()
    profile_version = serializers.IntegerField(read_only=True)
    last_action = serializers.IntegerField(read_only=True)


class RoleSerializer(serializers.Serializer[Any]):
    role = serializers.ChoiceField(Role.choices)


class MemberSerializer(RoleSerializer):
    username = serializers.CharField(source="user.username")
    name = serializers.CharField(source="user")
    documents = serializers.ListField(child=serializers.CharField(), help_text="Those that a supplier is given.")


class InvitationSerializer(RoleSerializer):
    link = serializers.URLField(read_only=True)


class Projects(Resource, generics.ListAPIView[Project]):
    serializer_class = ProjectSerializer
    queryset = Project.objects.none()

    def get_queryset(self) -> Any:
        visible = Project.objects.filter(memberships__user=self.user)
        return visible.filter(pk=self.token.project_id) if self.token and self.token.project_id else visible

    @extend_schema(responses={201: ProjectSerializer})
    def post(self, request: Request) -> Response:
        return Response(
            ProjectSerializer(create_project(**self.body(ProjectSerializer), by=self.user)).data, status=201
        )


class OneProject(ProjectResource):
    writing_scope = Token.Scope.ADMINISTER
    serializer_class = ProjectSerializer

    def get(self, request: Request, slug: str) -> Response:
        return Response(ProjectSerializer(self.project).data)

    @extend_schema(request=DescriptionSerializer)
    def put(self, request: Request, slug: str) -> Response:
        describe_project(self.project, **self.body(DescriptionSerializer), by=self.user)
        return self.get(request, slug)


class Members(ProjectResource, generics.ListAPIView[Membership]):
    serializer_class = MemberSerializer
    queryset = Membership.objects.none()

    def get_queryset(self) -> Any:
        return self.project.original.memberships.select_related("user")


class OneMember(ProjectResource):
    writing_scope = Token.Scope.ADMINISTER
    serializer_class = RoleSerializer

    def _set(self, username: str, role: Role | None) -> Response:
        set_role(
            self.project, get_object_or_404(self.project.memberships, user__username=username).user, role, by=self.user
        )
        return Response(status=204)

    @extend_schema(responses={204: None})
    def put(self, request: Request, slug: str, username: str) -> Response:
        return self._set(username, Role(self.body(RoleSerializer)["role"]))

    def delete(self, request: Request, slug: str, username: str) -> Response:
        return self._set(username, None)


class Invitations(ProjectResource):
    writing_scope = Token.Scope.ADMINISTER

    @extend_schema(request=InvitationSerializer, responses={201: InvitationSerializer})
    def post(self, request: Request, slug: str) -> Response:
        role = Role(self.body(InvitationSerializer)["role"])
        link = invitation_link(request._request, invite(self.project, role, by=self.user))
        return Response({"role": role, "link": link}, status=201)
