from collections.abc import Collection, Iterable, Mapping
from typing import Any

from assessments.documents.core.case import Case
from assessments.documents.core.rows import RecordType, Row, Shown
from assessments.fha.records import DetailsType
from assessments.projects.errors import Problem
from assessments.systems.parts import CONDITION_COLUMN
from faulttrees.dispatch import columns, models
from faulttrees.dispatch.engine.intervals import STATED
from faulttrees.dispatch.judging import outcome_of
from faulttrees.dispatch.questions import assessments_of
from faulttrees.dispatch.tables import allows_text, longest_shown


class CandidateType(RecordType):
    name = "dispatch_candidate"
    label = "Candidate item"
    plural = "Candidates"
    prefix = "MI"
    table = models.Candidate
    columns = columns.CANDIDATE
    title_column = "item"
    verdict_column = "verdict"
    empty_hint = "Name an item that may be inoperative at dispatch, or link the modes or events that are failed."

    def title(self, row: Row) -> str:
        return row["item"] or ", ".join(row["failures"])

    def needed(self, row: Row) -> Collection[str]:
        return ["interval"] * (row["category"] == STATED) + ["argument"] * bool(row["argued"] or row["not_failed"])

    def validate(self, case: Case, row: Row) -> Iterable[Problem]:
        if row["interval"] == 0:
            yield Problem("The interval must be above 0.", column="interval")

    def uses(self, case: Case, row: Row) -> Iterable[str]:
        return (*super().uses(case, row), row.document)

    def rests_on(self, case: Case, row: Row) -> Iterable[str]:
        yield from super().rests_on(case, row)
        for details in assessments_of(case, row.document):
            types = (one for one in case.heading(details.key).kind.record_types if one.name in CONDITION_COLUMN)
            yield from (judging.key for one in types for judging in case.rows(details.key, one))

    def derive(self, case: Case, row: Row) -> Mapping[str, Any]:
        if (item := next((one for one in outcome_of(case, row.document).items if one.key == row.key), None)) is None:
            return {}
        return {
            "verdict": item.shown,
            "longest": longest_shown(item.longest),
            "allows": allows_text(item),
            "reasons": Shown("\n".join(item.reasons), "\n".join(item.reasons)),
        }


class DispatchDetailsType(DetailsType):
    name = "dispatch"
    label = "Dispatch table"
    plural = "Dispatch tables"
    table = models.DispatchDetails
    columns = columns.DETAILS


CANDIDATE, DETAILS = CandidateType(), DispatchDetailsType()
