from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.functional import cached_property
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.documents.database.identifiers import identifiers_of
from assessments.projects.api.base import ProjectResource
from assessments.proposals import opening
from assessments.proposals.api import serializers
from assessments.proposals.comparison import Comparison, merged_differences
from assessments.proposals.conflicts import settle
from assessments.proposals.merges import merge_proposal, stoppers, take_in
from assessments.proposals.models import Proposal, Remark


class Proposals(ProjectResource, generics.ListAPIView[Proposal]):
    serializer_class = serializers.ProposalSerializer
    queryset = Proposal.objects.none()

    def get_queryset(self) -> Any:
        return self.project.original.proposals.select_related("copy", "author")

    @extend_schema(responses={201: serializers.ProposalSerializer})
    def post(self, request: Request, slug: str) -> Response:
        proposal = opening.open_proposal(self.project, **self.body(serializers.NamingSerializer), by=self.user)
        return Response(serializers.ProposalSerializer(proposal).data, status=201)


class ProposalResource(ProjectResource):
    serializer_class: Any = serializers.ProposalSerializer

    @cached_property
    def proposal(self) -> Proposal:
        return get_object_or_404(self.project.original.proposals, copy__slug=self.kwargs["proposal"])

    def as_it_is(self) -> Response:
        return Response(serializers.ProposalSerializer(Proposal.objects.get(pk=self.proposal.pk)).data)


class OneProposal(ProposalResource):
    @extend_schema(responses=serializers.ComparisonSerializer)
    def get(self, request: Request, **parts: str) -> Response:
        """The project as it is, beside the project with this proposal merged."""
        own = serializers.ProposalSerializer(self.proposal).data
        if self.proposal.state == Proposal.State.MERGED:
            made = {"differences": merged_differences(self.proposal.merges.latest("id"))}
            return Response(own | serializers.ComparedSerializer(made).data | {"stoppers": []})
        comparison = Comparison(self.proposal)
        names = identifiers_of(comparison.after.project.slug, (one.key for one in comparison.objectives))
        compared = serializers.ComparedSerializer(comparison, context={"identifiers": names}).data
        return Response(own | compared | {"stoppers": list(map(str, stoppers(comparison.sides, self.user)))})

    @extend_schema(request=serializers.NamingSerializer)
    def put(self, request: Request, **parts: str) -> Response:
        opening.describe_proposal(self.proposal, **self.body(serializers.NamingSerializer), by=self.user)
        return self.as_it_is()


class Merging(ProposalResource):
    @extend_schema(request=serializers.SeenComparisonSerializer, responses=serializers.MergedSerializer)
    def post(self, request: Request, **parts: str) -> Response:
        """All or nothing. The status is 409 while there is a conflict, or a changed document is under review."""
        action = merge_proposal(self.proposal, **self.body(serializers.SeenComparisonSerializer), by=self.user)
        return Response({"action": action})


class TakingIn(ProposalResource):
    @extend_schema(request=serializers.SeenComparisonSerializer)
    def post(self, request: Request, **parts: str) -> Response:
        """Take the project's newer changes into the proposal."""
        take_in(self.proposal, **self.body(serializers.SeenComparisonSerializer), by=self.user)
        return self.as_it_is()


class Closing(ProposalResource):
    @extend_schema(request=None)
    def post(self, request: Request, **parts: str) -> Response:
        opening.close_proposal(self.proposal, by=self.user)
        return self.as_it_is()


class Reopening(ProposalResource):
    @extend_schema(request=None)
    def post(self, request: Request, **parts: str) -> Response:
        opening.reopen_proposal(self.proposal, by=self.user)
        return self.as_it_is()


class Settling(ProposalResource):
    serializer_class = serializers.SideSerializer

    @extend_schema(responses={204: None})
    def put(self, request: Request, conflict: str, **parts: str) -> Response:
        settle(self.proposal, conflict, **self.body(serializers.SideSerializer), by=self.user)
        return Response(status=204)


class Remarks(ProposalResource, generics.ListAPIView[Remark]):
    serializer_class = serializers.RemarkSerializer
    queryset = Remark.objects.none()

    def get_queryset(self) -> Any:
        return self.proposal.remarks.all()

    @extend_schema(responses={204: None})
    def post(self, request: Request, **parts: str) -> Response:
        opening.remark_on(self.proposal, **self.body(serializers.RemarkSerializer), by=self.user)
        return Response(status=204)
