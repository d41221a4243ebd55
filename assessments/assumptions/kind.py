from collections import Counter
from collections.abc import Iterable

from assessments.documents.core.case import Case
from assessments.documents.core.findings import WARNING, Finding
from assessments.documents.core.kinds import Kind
from assessments.documents.core.process import Step
from assessments.documents.core.rows import Shown
from assessments.fha.checks import assumption_findings
from assessments.fha.records import ASSUMPTION


class AssumptionRegister(Kind):
    name = "assumptions"
    label = "Assumptions"
    long_label = "Register of assumptions"
    purpose = "What the analyses take for granted, who confirms it, and by what."
    prefix = "AR"
    manual = "assumptions"
    order = 15
    step = Step.REQUIREMENTS
    record_types = (ASSUMPTION,)

    def conclusion(self, case: Case, document: str) -> Shown:
        counts = Counter(row["status"] or "open" for row in case.rows(document, ASSUMPTION))
        said = ", ".join(f"{counts[one]:,} {one}" for one in ("refuted", "open", "confirmed") if counts[one])
        tone = "bad" if counts["refuted"] else "doubt" if counts["open"] else ""
        return Shown(None, f"The assumptions: {said}." if said else "No assumption is recorded.", tone=tone)

    def findings(self, case: Case, document: str) -> Iterable[Finding]:
        return assumption_findings(case.rows(document, ASSUMPTION), while_open=WARNING)
