"""The Studies tab's questions, with unrounded answers."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.documents.api.base import DocumentResource
from assessments.documents.calculation import jobs
from assessments.documents.calculation.calculations import Status, given_status
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.kinds import Incomplete
from assessments.documents.core.table import Table
from assessments.documents.models import Job
from assessments.projects.access import open_to_suppliers
from assessments.projects.errors import Problem, Refused
from faulttrees.analysis.methods import QUESTION_METHOD
from faulttrees.exchange.conversion import OTHER_KIND
from faulttrees.pages.objective import objective_mark
from faulttrees.pages.requested_studies import answer_on_request
from faulttrees.pages.studies import BY_NAME, Answer

FIELDS = {
    "varied": "sweep: rate, check_interval or probability.",
    "lowest": "sweep: the first value.",
    "highest": "sweep: the last value.",
    "points": "sweep: how many values; 13 unless given.",
    "objective": "interval, rate: per flight; the tree's own unless given.",
    "samples": "uncertainty: 1000 unless given.",
    "seed": "uncertainty: 1 unless given.",
    "event0": "what-if: an event's key. Further changes are event1 to event3.",
    "cell0": "what-if: the column that changes.",
    "value0": "what-if: its new value.",
    "evident_top": "what-if: true or false; as in the tree unless given.",
}
QUESTION = [
    OpenApiParameter("study", str, "path", enum=list(BY_NAME)),
    OpenApiParameter("events", str, many=True, description="sweep, interval, rate, dispatch: the events' keys."),
    *(OpenApiParameter(name, str, description=meaning) for name, meaning in FIELDS.items()),
]


class EvidentTopSerializer(serializers.Serializer[Any]):
    evident_top = serializers.BooleanField()


class TableSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    headings = serializers.ListField(child=serializers.CharField(), source="labels")
    rows = serializers.SerializerMethodField(help_text="Exact figures are numbers. A bound stays text, with its sign.")
    extent = serializers.CharField(allow_blank=True)

    def get_rows(self, listing: Table) -> list[list[Any]]:
        return [[cell.text if cell.text[:1] in "≤≥" else cell.exported for cell in row] for row in listing.rows]


class AnswerSerializer(serializers.Serializer[Any]):
    state = serializers.ChoiceField(Job.State.choices, help_text="Ask again while it is queued or running.")
    note = serializers.CharField(default="", help_text="What the worker is doing, or why it failed.")
    headline = serializers.CharField(default="", help_text="The limit that was asked for, rounded down.")
    set_by = serializers.CharField(default="", help_text="What sets that limit: objective or latent_failure_rule.")
    finding = serializers.CharField(default="")
    tables = TableSerializer(many=True, source="listings", default=list)
    doubts = serializers.ListField(child=serializers.CharField(), default=list)
    remarks = serializers.ListField(child=serializers.CharField(), default=list)


@open_to_suppliers
class Study(DocumentResource):
    """A what-if, a sweep, the longest interval, the highest rate, a dispatch or an uncertainty study."""

    def answer(self) -> Answer:
        study, key, case = BY_NAME.get(self.kwargs["study"]), self.document.key, LiveCase(self.project)
        if study is None or self.document.kind_name not in OTHER_KIND:
            raise Http404
        if gap := case.calculation(key).incomplete:
            raise Refused(gap)
        objective, details, given = objective_mark(case, key), case.row(key), self.request.query_params.copy()
        usual = {name: field.initial for name, field in study.form.base_fields.items()}
        usual |= {"objective": objective and objective.value, "evident_top": details and details["evident_top"]}
        if "evident_top" in given:
            # A form's checkbox would take "0" and "no" for a tick, which lowers the result.
            given["evident_top"] = str(self.query(EvidentTopSerializer)["evident_top"])
        for name, value in usual.items():
            if value is not None:
                given.setdefault(name, str(value))
        if not (form := study.form(case, key, given)).is_valid():
            faults = form.errors.items()
            raise Refused(problems=[Problem(f"{name}: {text}", column=name) for name, some in faults for text in some])
        try:
            return answer_on_request(study, case, self.document, form)
        except Incomplete as gap:
            raise Refused(str(gap)) from None

    def job(self) -> Job | None:
        status: Status | None = self.answer().get("job")
        return status.job if status else None

    @extend_schema(parameters=QUESTION, responses=AnswerSerializer)
    def get(self, request: Request, **parts: str) -> Response:
        """Queues the question if it is new. It changes no document."""
        answer = self.answer()
        status = answer.get("job") or Status(Job.State.DONE)
        return Response(AnswerSerializer(answer | {"state": status.state, "note": status.note}).data)

    @extend_schema(parameters=QUESTION, request=None, responses=AnswerSerializer)
    def post(self, request: Request, **parts: str) -> Response:
        """Calculate it again after a failure or a cancel."""
        if job := self.job():
            given_status(self.document, QUESTION_METHOD, job.argument["input"], retry=True)
        return self.get(request, **parts)

    @extend_schema(parameters=QUESTION, responses={204: None})
    def delete(self, request: Request, **parts: str) -> Response:
        """Cancel it."""
        if job := self.job():
            jobs.cancel(Job.objects.filter(pk=job.pk))
        return Response(status=204)
