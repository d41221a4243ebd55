from collections.abc import Iterable

from assessments.documents.core.case import Case
from assessments.documents.core.findings import Finding
from assessments.documents.core.kinds import Kind
from faulttrees.systemmodel import records
from faulttrees.systemmodel.findings import model_findings


class SystemModel(Kind):
    name = "system_model"
    label = "System model"
    long_label = "Model-based safety analysis"
    manual = "system-models"
    purpose = "The architecture, drawn once. Its fault trees, failure effects and cascades follow from it."
    prefix = "SM"
    order = 38
    record_types = (
        records.BLOCK,
        records.CONNECTION,
        records.BLOCK_TYPE,
        records.MODE,
        records.RULE,
        records.CONDITION,
        records.FAILURE_CASE,
    )
    details = records.DETAILS
    loads_whole = True
    # Records refer to each other by name.
    interdependent = True

    def findings(self, case: Case, document: str) -> Iterable[Finding]:
        return model_findings(case, document)
