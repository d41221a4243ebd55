from collections.abc import Iterable, Sequence

from assessments.documents.case import Case
from assessments.documents.findings import Finding
from assessments.documents.kinds import Kind, Section, table_section
from assessments.fha.checks import fha_findings
from assessments.fha.records import ASSUMPTION, DETAILS, EXCLUSION, FAILURE_CONDITION, FUNCTION, HAZARD, SITUATION


class FHA(Kind):
    name = "fha"
    label = "FHA"
    long_label = "Functional hazard assessment"
    purpose = "How each function can fail, how severe that is, and which objective follows."
    prefix = "FHA"
    order = 10
    record_types = (FAILURE_CONDITION, FUNCTION, SITUATION, ASSUMPTION, EXCLUSION, HAZARD)
    details = DETAILS

    def sections(self, case: Case, document: str) -> Sequence[Section]:
        return [table_section(one) for one in self.record_types if case.rows(document, one)]

    def findings(self, case: Case, document: str) -> Iterable[Finding]:
        return fha_findings(case, document)
