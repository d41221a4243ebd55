"""The findings of an SSA."""

from collections.abc import Iterator

from assessments.documents.core.case import Case
from assessments.documents.core.findings import ERROR, WARNING, Finding
from assessments.documents.core.rows import Row
from assessments.fha.checks import assumption_findings
from assessments.fha.classes import is_worse
from assessments.reports.assumptions import assumptions_of
from assessments.sheets.figures import exact
from assessments.systems.assurance import assurance_findings, provided
from assessments.systems.budgets import budget_findings
from assessments.systems.checks import common_cause_findings, objective_findings, unexamined_findings
from assessments.systems.latent import latent_findings
from assessments.systems.pssa.records import ASSIGNMENT, REQUIREMENT
from assessments.systems.ssa.records import (
    ACHIEVEMENT,
    MAINTENANCE_TASK,
    VERIFICATION,
    checks_without_task,
    not_to_exceed,
    ssa_standings,
    task_lapse,
)
from assessments.systems.ssa.verification import attached_names, judge_verification
from assessments.systems.verdict_table import Standing, cited, cited_documents
from assessments.systems.verdicts import MET, NOT_MET, NOT_SHOWN


def ssa_findings(case: Case, document: str) -> Iterator[Finding]:
    standings = ssa_standings(case, document)
    yield from objective_findings(standings, while_not_shown=ERROR)
    yield from budget_findings(case, standings, when_exceeded=ERROR)
    yield from latent_findings(case, document, standings)
    yield from assurance_findings(case, document, standings, provided(case, document, ASSIGNMENT.name))
    yield from common_cause_findings(case, document, standings)
    yield from _verification_findings(case, document)
    yield from _achievement_findings(case, document)
    yield from _maintenance_findings(case, document)
    yield from _system_findings(case, document)
    yield from assumption_findings(assumptions_of(case, document), while_open=ERROR)


def _verification_findings(case: Case, document: str) -> Iterator[Finding]:
    rows = case.rows(document, VERIFICATION)
    present = {key for row in rows for key in row["requirement"]}
    for requirement in cited(case, document, "pssas", REQUIREMENT):
        if requirement.key not in present and not requirement["heading"]:
            message = f"It has no row under Verification in {document}."
            yield Finding("not_verified", ERROR, requirement.key, message, "Take in the PSSA again.")
    for row in rows:
        judgement = judge_verification(case, row)
        if judgement.verdict != MET:
            message = f"{', '.join(row['requirement'])} is {judgement.verdict}. {' '.join(judgement.reasons)}".strip()
            code = "stale_evidence" if judgement.stale else "not_verified"
            yield Finding(code, ERROR, row.key, message, "Complete its verification.", waivable=not judgement.stale)
        yield from unexamined_findings(row.key, ", ".join(row["requirement"]), judgement)


def _achievement_findings(case: Case, document: str) -> Iterator[Finding]:
    rows = case.rows(document, ACHIEVEMENT)
    present = {key for row in rows for key in row["assignment"]}
    for missing in cited(case, document, "pssas", ASSIGNMENT):
        if missing.key not in present:
            message = f"It has no row under Assurance in {document}."
            yield Finding("assurance_not_shown", ERROR, missing.key, message, "Take in the PSSA again.")
    for row in rows:
        assignment = case.linked(row, "assignment")
        if not row["level"] or not (row["reference"] or attached_names(case, row)):
            message = "Nothing shows that the assurance level was achieved."
            yield Finding("assurance_not_shown", ERROR, row.key, message, "Give the level achieved and its evidence.")
        elif assignment and assignment["level"] and row["level"] > assignment["level"]:
            message = f"Level {row['level']} was achieved, but {assignment['level']} is assigned."
            yield Finding("assurance_level_low", ERROR, row.key, message, "Develop it to the assigned level.")


def _maintenance_findings(case: Case, document: str) -> Iterator[Finding]:
    tasks = case.rows(document, MAINTENANCE_TASK)
    for key, _, hours in checks_without_task(case, document):
        message = f"The result counts on a check every {exact(hours)} h, which no maintenance task provides."
        yield Finding("no_maintenance_task", WARNING, key, message, "Add it under Maintenance tasks.")
    for task in tasks:
        yield from _task_findings(case, task)


def _task_findings(case: Case, task: Row) -> Iterator[Finding]:
    if (failure := not_to_exceed(case, task)) is None:
        message = "No result of this SSA lists a latent failure that it finds."
        yield Finding("idle_task", WARNING, task.key, message, "Link it to a latent failure, or delete it.")
        return
    message, published = task_lapse(case, task), task["published_interval"]
    if task["status"] == "rejected":
        if message:
            yield Finding("task_rejected", ERROR, task.key, message, "Take the check out of the model.")
        return
    if message:
        remedy = f"Shorten the published interval, or lengthen that of {failure.event.key}."
        yield Finding("interval_exceeded", ERROR, task.key, message, remedy)
    needs = {
        "acceptance": task["status"] in ("accepted", "scheduled"),
        "its place in the maintenance documents": task["reference"] and published is not None,
        "proof that it finds the fault": task["proof"],
    }
    if missing := [name for name, value in needs.items() if not value]:
        yield Finding("open_task", WARNING, task.key, f"It still lacks {', '.join(missing)}.", "Follow it up.")


def system_results(case: Case, document: str) -> list[tuple[Standing, tuple[str, ...]]]:
    """The gathered SSAs' verdicts, each with the aircraft conditions to which its condition contributes."""
    results = []
    for ssa in cited_documents(case, document, "system_ssas"):
        for one in ssa_standings(case, ssa):
            condition = case.row(one.key)
            results.append((one, condition.values.get("aircraft_conditions", ()) if condition else ()))
    return results


def _system_findings(case: Case, document: str) -> Iterator[Finding]:
    results = system_results(case, document)
    if not results:
        return
    aircraft = {one.key: one for one in ssa_standings(case, document)}
    for one, above in results:
        judgement = one.judgement
        if judgement.verdict in (NOT_MET, NOT_SHOWN):
            message = f"At system level it is {judgement.verdict}. {' '.join(judgement.reasons)}"
            yield Finding("system_result", ERROR, one.key, message, "See its SSA.", waivable=not judgement.stale)
        if is_worse(judgement.objective.classification, "major") and not aircraft.keys() & above:
            message = "This system condition contributes to no aircraft condition that is assessed here."
            yield Finding("system_only", WARNING, one.key, message, "Link it in its FHA, or extend the aircraft's.")
    reached = {key for _, above in results for key in above}
    for key, one in aircraft.items():
        if key not in reached and is_worse(one.judgement.objective.classification, "major"):
            message = "No condition of the gathered systems contributes to it."
            yield Finding("aircraft_only", WARNING, key, message, "Link the systems' conditions to it in their FHAs.")
