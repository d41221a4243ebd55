from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from assessments.commoncause.cma.claims import claim_of, claims_of
from assessments.commoncause.cma.pages import claim_listing, claims_tab, reach_listing
from assessments.commoncause.cma.records import CHECKLIST_ENTRY, CLAIM, COMMON_MODE, DETAILS, idle_reason
from assessments.commoncause.cma.sharing import common_mode_input, far_reaching_modes
from assessments.commoncause.kind import CONDITIONS_TAB, ITEMS_TAB, STYLESHEET, Analysis, listing_sections, step_tab
from assessments.commoncause.matrix import Line
from assessments.commoncause.records import COVERED, EQUIPMENT
from assessments.commoncause.results import cross_check
from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.findings import WARNING, Finding
from assessments.documents.core.kinds import Section, Tab, block_tab
from assessments.documents.core.process import Step
from assessments.systems.verdicts import listed


class CMA(Analysis):
    name = "cma"
    label = "CMA"
    long_label = "Common mode analysis"
    purpose = "Whether the failures that the models combine are really independent."
    prefix = "CMA"
    order = 70
    step = Step.COMMON_CAUSES
    main_tabs = ("claims", "cross-check", "checklist_entry", "common_mode")
    record_types = (CLAIM, COMMON_MODE, CHECKLIST_ENTRY, EQUIPMENT, COVERED)
    details = DETAILS
    no_lines = "No shared value is known to defeat a redundancy. The values are typed under Items."

    def claims_in(self, case: Case, document: str, models: Collection[str]) -> Iterator[JSON]:
        for claim in (one for one in claims_of(case, document).values() if any(key in models for key in one.models)):
            yield {
                "subject": claim.subject,
                "key": claim.row.key if claim.row else "",
                "claim": claim.title,
                "standing": claim.standing.text,
                "tone": claim.standing.tone,
                "requirements": sorted({key for answer in claim.answers for key in answer["requirements"]}),
            }

    def tabs(self) -> Sequence[Tab]:
        return [
            block_tab("claims", "Claims", claims_tab, STYLESHEET),
            self.cross_check_tab(),
            ITEMS_TAB,
            step_tab(CHECKLIST_ENTRY, "checklist", "Add the starter checklist"),
            step_tab(COMMON_MODE, "questions", "Add the open questions"),
            step_tab(CLAIM, "claims", "Add the new claims"),
            CONDITIONS_TAB,
        ]

    def calculation_input(self, case: Case, document: str) -> JSON:
        return common_mode_input(case, document)

    def lines(self, case: Case, document: str) -> Iterable[Line]:
        """Only the shared values that defeat something: most part numbers are shared to no effect."""
        check = cross_check(case, document)
        answers = defaultdict(list)
        for claim in claims_of(case, document).values():
            for threat in claim.threats:
                for model in claim.models:
                    answers[threat, model].append(claim.settled_by(threat))
        for name in sorted({name for result in check.output.values() for name in result["effects"]}):
            effects = [check.effect(name, one.model).without_singles() for one in check.conditions]
            if any(effect.flagged for effect in effects):
                settled = {c.key: keys[0] for c in check.conditions if (keys := answers[name, c.model]) and all(keys)}
                yield Line(name.partition(": ")[0], name, name, effects, settled, is_record=False)

    def own_findings(self, case: Case, document: str) -> Iterator[Finding]:
        if claims_of(case, document) and not case.rows(document, CHECKLIST_ENTRY):
            message = "No checklist is applied, so only the items' attributes are compared."
            yield Finding("no_checklist", WARNING, "", message, "Add the starter checklist, and tailor it.")
        for row in case.rows(document, CLAIM):
            if claim_of(case, row) is None:
                yield Finding("idle_claim", WARNING, row.key, idle_reason(case, row), "Delete it if that is meant.")
        modes = defaultdict(list)
        for key, conditions in far_reaching_modes(case, document).items():
            modes[tuple(dict.fromkeys(one.key for one in conditions))].append(key)
        for reached, keys in modes.items():
            message = f"Conditions of several functions, {listed(reached)}, have failures in common: {listed(keys)}."
            yield Finding("several_functions", WARNING, keys[0], message, "See that the FHA classifies them together.")

    def result_sections(self, case: Case, document: str) -> list[Section]:
        matrix, *lists = super().result_sections(case, document)
        return [matrix, *listing_sections(claim_listing(case, document), reach_listing(case, document)), *lists]
