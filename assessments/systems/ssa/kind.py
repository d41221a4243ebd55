from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.http import HttpRequest

from assessments.documents.case import Case
from assessments.documents.findings import Finding
from assessments.documents.kinds import Kind, Section, Tab, grid_tab, table_section
from assessments.documents.models import Document
from assessments.fha.records import ASSUMPTION
from assessments.systems import listings, tabs
from assessments.systems.listings import Listing, key_cell, verdict_cell
from assessments.systems.ssa.checks import ssa_findings, system_results
from assessments.systems.ssa.records import (
    ACHIEVEMENT,
    ASSESSMENT,
    DETAILS,
    MAINTENANCE_TASK,
    VERIFICATION,
    ssa_standings,
)


def _system_listing(case: Case, document: str) -> Listing:
    cells = [
        (
            ", ".join(above) or "None",
            key_cell(one.key),
            one.title,
            one.judgement.objective.class_label,
            one.judgement.result_text,
            verdict_cell(one),
            key_cell(one.row.document if one.row else document),
        )
        for one, above in sorted(system_results(case, document), key=lambda result: (not result[1], result[1]))
    ]
    heads = ("Contributes to", "Condition", "Description", "Class", "Result (per flight hour)", "Verdict", "In")
    return Listing("The systems' results", heads, cells)


def _listings(case: Case, document: str) -> list[Listing]:
    standings = ssa_standings(case, document)
    return [
        _system_listing(case, document),
        listings.budget_listing(case, standings),
        listings.latent_listing(case, document, standings, case.rows(document, MAINTENANCE_TASK)),
        listings.external_listing(case, standings),
        listings.common_cause_listing(case, document),
    ]


def _analysis(request: HttpRequest, case: Case, document: Document) -> Mapping[str, Any]:
    return {"listings": _listings(case, document.key)}


class SSA(Kind):
    name = "ssa"
    label = "SSA"
    long_label = "System safety assessment"
    purpose = "Sets each failure condition's objective beside its evidence, and says whether it is met."
    prefix = "SSA"
    order = 90
    record_types = (ASSESSMENT, VERIFICATION, MAINTENANCE_TASK, ACHIEVEMENT, ASSUMPTION)
    details = DETAILS

    def tabs(self) -> Sequence[Tab]:
        return [
            tabs.verdicts_tab(ASSESSMENT, ssa_standings),
            grid_tab(ASSESSMENT),
            Tab("analysis", "Analysis", "systems/analysis.html", context=_analysis),
            grid_tab(VERIFICATION),
            tabs.proposing_tab(MAINTENANCE_TASK, "tasks", "Add candidates from latent failures"),
            grid_tab(ACHIEVEMENT),
            grid_tab(ASSUMPTION),
        ]

    def sections(self, case: Case, document: str) -> Sequence[Section]:
        results, conclusion = tabs.verdict_sections(ssa_standings(case, document))
        tables = [table_section(one) for one in self.record_types[1:] if case.rows(document, one)]
        return [results, *listings.sections_of(_listings(case, document)), *tables, conclusion]

    def findings(self, case: Case, document: str) -> Iterable[Finding]:
        return ssa_findings(case, document)
