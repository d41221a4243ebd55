"""Whether a requirement is verified."""

from dataclasses import replace

from assessments.documents.case import Case
from assessments.documents.protocols import Redundancy
from assessments.documents.rows import Row
from assessments.systems.evidence import Examined, examine, examine_link
from assessments.systems.pssa.records import budget_doubts, budget_of
from assessments.systems.standings import with_reservations
from assessments.systems.verdicts import BUDGET, MET, NOT_MET, NOT_SHOWN, Judgement, Objective, judge, link_doubts


def attached_names(case: Case, row: Row) -> str:
    return ", ".join(one.name for one in case.heading(row.document).attachments if one.record == row.key)


def judge_verification(case: Case, row: Row) -> Judgement:
    """A budget is verified by its figure alone; any other requirement by a passed outcome with its report."""
    doubts = link_doubts(case, row, "requirement")
    requirement, model = case.linked(row, "requirement"), examine_link(case, row, "evidence")
    objective = Objective.of_budget(budget_of(case, requirement) if requirement else None, case.profile)
    if row["outcome"] == "failed":
        return Judgement(NOT_MET, objective, ("The verification failed.",))
    if requirement and requirement["budget_of"]:
        doubts += budget_doubts(case, requirement)
        judgement = judge(objective, model or _own_figure(case, requirement), case.profile, doubts)
        # One event's own figure counts on no independence.
        combines = model or ((part := case.linked(requirement, "budget_of")) and isinstance(part.type, Redundancy))
        return with_reservations(case, row, judgement) if combines else judgement
    if model:
        doubts += model.evidence.doubts
    if not row["outcome"]:
        doubts.append("No outcome is recorded.")
    elif not (row["reference"] or model or attached_names(case, row)):
        doubts.append("No report is named or attached.")
    return Judgement(NOT_SHOWN if doubts else MET, Objective(BUDGET), tuple(doubts), model)


def _own_figure(case: Case, requirement: Row) -> Examined | None:
    """The gate or event that carries the budget, as its own model calculates it."""
    if (part := case.linked(requirement, "budget_of")) is None:
        return None
    model = examine(case, part.document)
    actual = model.evidence.actuals.get(part.key) or None
    doubts = model.evidence.doubts or (() if actual else (f"{part.document} gives no figure for {part.key}.",))
    # Where the model's result is only a bound, so may this be, and nothing is known from below.
    lower = None if model.evidence.lower_per_flight is None else 0.0
    return replace(model, evidence=replace(model.evidence, per_flight=actual, lower_per_flight=lower, doubts=doubts))
