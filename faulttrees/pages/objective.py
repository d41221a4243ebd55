"""The limit that a tree's result is drawn against. The verdict itself is the safety assessment's."""

from dataclasses import asdict

from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.reports.plots import Mark
from assessments.sheets.figures import exact
from assessments.systems.pssa.records import judge_objective
from assessments.systems.verdicts import judge_assessment
from faulttrees.analysis.structure import top_gate


def budget_mark(case: Case, document: str) -> Mark | None:
    top = top_gate(case, document)
    if top is None or top["budget"] is None:
        return None
    return Mark(top["budget"], f"Budget of {top.called}: {exact(top['budget'])} per flight")


def objective_mark(case: Case, document: str) -> Mark | None:
    """The strictest objective for which the document is the evidence; without one, its top gate's budget."""
    judges = {"assessment": judge_assessment, "design_objective": judge_objective}
    limits = [
        (limit, row.key)
        for row in case.dependents([document])[document]
        if row.type_name in judges and (limit := judges[row.type_name](case, row).limit_in(case.profile)) is not None
    ]
    if not limits:
        return budget_mark(case, document)
    limit, key = min(limits)
    return Mark(limit, f"Objective of {key}: {exact(limit)} per flight")


def observed_objective(case: Case, document: str) -> Mark | None:
    """The same, and a snapshot keeps it although the assessment is no input of the tree."""

    def mark(reader: Case) -> JSON:
        found = objective_mark(reader, document)
        return found and asdict(found)

    kept = case.observe(f"objective of {document}", mark, outdates=True)
    return Mark(**kept) if kept else None
