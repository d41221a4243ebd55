from collections.abc import Mapping
from typing import Any

from assessments.documents.case import Case
from assessments.documents.kinds import Kind, RecordType
from assessments.documents.rows import Row
from assessments.fha import columns, models


class FailureConditionType(RecordType):
    name = "failure_condition"
    label = "Failure condition"
    plural = "Failure conditions"
    prefix = "FC"
    table = models.FailureCondition
    columns = columns.FAILURE_CONDITION
    title_column = "failure_condition"
    empty_hint = "Name a function and one way in which it can fail. The objective follows from the classification."

    def derive(self, case: Case, row: Row) -> Mapping[str, Any]:
        rule = case.profile.rule(row["classification"])
        return {"objective": rule.objective_per_flight_hour, "assurance_level": rule.assurance_level} if rule else {}


FAILURE_CONDITION = FailureConditionType()


class FHA(Kind):
    name = "fha"
    label = "FHA"
    long_label = "Functional hazard assessment"
    purpose = "How each function can fail, how severe that is, and which objective follows."
    prefix = "FHA"
    order = 10
    record_types = (FAILURE_CONDITION,)
