"""Where a report prints each condition, for the chapters that cite it."""

from assessments.documents.core.case import Case
from assessments.documents.core.protocols import Exhibit
from assessments.documents.core.rows import Row
from assessments.reports.chapters.places import SECTION, Sectioned
from assessments.systems.columns import SUMMARY


def section_anchor(key: str) -> str:
    return f"condition-{key}"


def drawing_anchor(evidence: str) -> str:
    return f"drawing-{evidence}"


class ConditionSections(Sectioned):
    def anchor_for(self, case: Case, judging: Row, what: str) -> str:
        details = case.row(judging.document)
        if judging.type_name == "verification" or (details and details["report_depth"] == SUMMARY):
            return ""
        if what == SECTION:
            return section_anchor(judging.key)
        evidence = case.linked(judging, "evidence")
        is_drawn = evidence and isinstance(case.heading(evidence.document).kind, Exhibit)
        return drawing_anchor(evidence.key) if evidence and is_drawn else ""
