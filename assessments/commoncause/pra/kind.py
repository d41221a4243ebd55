from collections.abc import Iterable, Iterator, Sequence

from assessments.commoncause.columns import ZONES
from assessments.commoncause.installation import installation_of
from assessments.commoncause.kind import CONDITIONS_TAB, ITEMS_TAB, Analysis, step_tab
from assessments.commoncause.matrix import Line
from assessments.commoncause.pra.records import DETAILS, RISK, SCENARIO
from assessments.commoncause.records import COVERED, EQUIPMENT
from assessments.commoncause.results import cross_check
from assessments.commoncause.study import study_input
from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.findings import WARNING, Finding
from assessments.documents.core.kinds import Tab, grid_tab
from assessments.documents.core.process import Step


class PRA(Analysis):
    name = "pra"
    label = "PRA"
    long_label = "Particular risk analysis"
    purpose = "What fire, a burst tyre, a bird or lightning causes across all systems."
    prefix = "PRA"
    order = 65
    step = Step.COMMON_CAUSES
    record_types = (RISK, SCENARIO, EQUIPMENT, COVERED)
    details = DETAILS
    no_lines = "List the risks under Risks, then describe under Scenarios which zones and items each hits."

    def tabs(self) -> Sequence[Tab]:
        risks = step_tab(RISK, "risks", "Add the usual risks")
        return [self.cross_check_tab(), risks, grid_tab(SCENARIO), ITEMS_TAB, CONDITIONS_TAB]

    def calculation_input(self, case: Case, document: str) -> JSON:
        causes = DETAILS.causes(case, document)
        needed = [ZONES.label] if installation_of(case, document).zones else []
        return study_input(case, document, causes, lambda failure: None if failure.is_error else needed)

    def lines(self, case: Case, document: str) -> Iterable[Line]:
        check = cross_check(case, document)
        places = {risk.key: place for place, risk in enumerate(case.rows(document, RISK))}
        for row in sorted(case.rows(document, SCENARIO), key=lambda row: [places.get(key, -1) for key in row["risk"]]):
            effects = [check.effect(row.key, one.model) for one in check.conditions]
            risk, settled = case.linked(row, "risk"), dict.fromkeys(SCENARIO.accepted(case, row), row.key)
            yield Line(risk.title if risk else "No risk", row.key, row.title, effects, settled)
        for zone in installation_of(case, document).smallest_zones:
            effects = [check.effect(zone.key, one.model) for one in check.conditions]
            yield Line("Zones, for comparison", zone.key, zone.title, effects, {}, judged_in=zone.document)

    def own_findings(self, case: Case, document: str) -> Iterator[Finding]:
        scenarios = case.rows(document, SCENARIO)
        analysed = {key for row in scenarios for key in row["risk"]}
        for risk in case.rows(document, RISK):
            if risk.key in analysed and not risk["failure_model"]:
                message = f"“{risk.title}” has scenarios, but no failure model."
                yield Finding("no_failure_model", WARNING, risk.key, message, "Describe what the scenarios assume.")
        for row in scenarios:
            if not row["acceptability"]:
                yield Finding("undecided", WARNING, row.key, "Its acceptability is not decided.", "Decide it.")
            if row["shielded"] and not row["precautions"]:
                message = "Items count as shielded only once the precautions are named."
                yield Finding("no_precautions", WARNING, row.key, message, "Name the precautions.")
