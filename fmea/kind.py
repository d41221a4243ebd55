from assessments.documents.case import Case
from assessments.documents.kinds import Kind, RecordType
from assessments.documents.protocols import RateSource
from assessments.documents.rows import Row
from fmea import columns, models


class FailureModeType(RecordType, RateSource):
    name = "failure_mode"
    label = "Failure mode"
    plural = "Failure modes"
    prefix = "FM"
    table = models.FailureMode
    columns = columns.FAILURE_MODE
    title_column = "failure_mode"
    empty_hint = "List each item's failure modes with their rates and effects, or paste them from Excel."

    def title(self, row: Row) -> str:
        return ": ".join(filter(None, (row["item"] or row["function"], row["failure_mode"])))

    def rate_per_hour(self, case: Case, row: Row) -> float | None:
        return row["rate"]


FAILURE_MODE = FailureModeType()


class FMEA(Kind):
    name = "fmea"
    label = "FMEA"
    long_label = "Failure modes and effects analysis"
    purpose = "How each part can fail, how often, and with what effect. Fault trees take their rates from it."
    prefix = "FMEA"
    order = 30
    record_types = (FAILURE_MODE,)
