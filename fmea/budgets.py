"""Sets an FMEA's or an FMES's rates against the budgets that a PSSA places on its item."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

from assessments.assumptions.doubts import refuted_beneath
from assessments.documents.core.case import Case
from assessments.documents.core.findings import ERROR, WARNING, Finding
from assessments.documents.core.phase_rates import ON_GROUND, ByPhase
from assessments.documents.core.protocols import BudgetAnswer, RateBudget, total_lineage, total_rate
from assessments.documents.core.rows import RecordType, Row, Shown
from assessments.sheets.figures import figure, figure_beside
from fmea import models, plan_columns
from fmea.rates import origins_of
from fmea.wording import same, some
from fmea.worksheet import records


def _allowed_rate(case: Case, requirement: Row | None) -> float | None:
    if requirement and isinstance(requirement.type, RateBudget):
        return requirement.type.allowed_rate_per_hour(case, requirement)
    return None


def _doubts(case: Case, requirement: Row, keys: Collection[str]) -> Iterator[str]:
    """Why these rates, although low enough, may not keep the budget."""
    if case.edition < 3 or not isinstance(requirement.type, RateBudget):
        return
    lineage, hours = total_lineage(case, keys), requirement.type.exposure_hours(case, requirement) or 0
    yield from (doubt.message for doubt in lineage.doubts)
    yield from map(str, case.doubtful_links(case.beneath(filter(None, map(case.row, keys))).values()))
    if lineage.per_flight and hours < case.profile.flight_hours * (1 - 1e-9):
        yield f"{lineage.per_flight[0]} gives a probability for the whole flight, and the budget counts only a part."
    yield from _in_one_phase(case, lineage.by_phase, hours, _allowed_rate(case, requirement))
    for latency in lineage.latencies:
        if (1 - latency.coverage) * min(latency.hours, case.profile.life_hours) > hours * (1 + 1e-9):
            yield f"{latency.record} can stay hidden for longer than the {figure(hours)} h that the budget allows for."


def _in_one_phase(case: Case, by_phase: ByPhase, hours: float, allowed: float | None) -> Iterator[str]:
    """The mean over the flight answers a budget only for whole flights, with no hours on the ground."""
    flights = hours / case.profile.flight_hours
    whole = flights > 0.5 and math.isclose(flights, round(flights))
    for name, rate in by_phase.items():
        counts = bool(case.profile.operating_hours_per_flight) if name == ON_GROUND else not whole
        if counts and allowed is not None and rate > allowed:
            where = f"in {name}" if name else "on the ground"
            yield f"The rate {where} is {figure_beside(rate, allowed)} per hour, and its exposure may lie there."


def _exceeded_together(case: Case, requirement: Row) -> list[str]:
    # Read again, because a set may hold another revision of them than the drafts that link there.
    naming = (
        case.row(one.key) for one in case.dependents([requirement.key])[requirement.key] if one.type is BUDGET_ANSWER
    )
    answers = [row for row in naming if row]
    keys = list(dict.fromkeys(key for row in answers for key in row["rate_from"]))
    if len(answers) < 2 or (total_rate(case, keys) or 0) <= (_allowed_rate(case, requirement) or math.inf):
        return []
    return [f"{some([row.key for row in answers])} answer {requirement.key}, and together they exceed it."]


class BudgetAnswerType(RecordType, BudgetAnswer):
    name = "budget_answer"
    label = "Budget answer"
    plural = "Budgets"
    prefix = "BA"
    table = models.BudgetAnswer
    columns = plan_columns.BUDGET_ANSWER
    title_column = "remarks"
    verdict_column = "standing"
    empty_hint = (
        "Name a PSSA requirement with a budget for this item, and the rows whose summed rate must stay within it."
    )

    def title(self, row: Row) -> str:
        return f"Answer to {', '.join(row['requirement']) or 'a budget'}"

    def sources(self, row: Row) -> Collection[str]:
        return row["rate_from"]

    def doubts(self, case: Case, row: Row) -> Iterator[str]:
        yield from map(str, case.doubtful_links([row]))
        if requirement := case.linked(row, "requirement"):
            yield from _doubts(case, requirement, row["rate_from"])
            together = partial(_exceeded_together, requirement=requirement)
            yield from (
                case.observe(f"all answers to {requirement.key}", together, outdates=True) if case.edition >= 3 else ()
            )

    def bears_on(self, case: Case, row: Row) -> Iterable[str]:
        """A verdict must not count on a lower rate for the event that carries the budget."""
        requirement = case.linked(row, "requirement")
        if requirement and isinstance(requirement.type, RateBudget):
            return requirement.type.answered_by(case, requirement)
        return ()

    def derive(self, case: Case, row: Row) -> Mapping[str, Any]:
        requirement = case.linked(row, "requirement")
        allowed, actual = _allowed_rate(case, requirement), total_rate(case, row["rate_from"])
        derived: dict[str, Any] = {
            "text": requirement.title if requirement else "",
            "allowed_rate": allowed,
            "actual_rate": actual,
        }
        if allowed is None or actual is None:
            return derived | {"standing": Shown(None, "Not shown", tone="doubt")}
        derived["actual_rate"] = Shown(actual, figure_beside(actual, allowed))
        if actual > allowed:
            return derived | {"standing": Shown(False, "Exceeded", tone="bad")}
        if any(self.doubts(case, row)) or refuted_beneath(case, row):
            return derived | {"standing": Shown(None, "Not shown", tone="doubt")}
        return derived | {"standing": Shown(True, "Within", tone="good")}


BUDGET_ANSWER = BudgetAnswerType()


def _exceeded(key: str, requirement: Row, allowed: float | None, actual: float | None) -> Iterator[Finding]:
    if allowed is None or actual is None:
        lacking = "it gives no allowed rate" if allowed is None else "the rate that answers it is unknown"
        message = f"The budget of {requirement.key} is not shown to be met: {lacking}."
        remedy = "Give every mode a rate. A budget on a gate is answered by a tree, not by a sum."
        yield Finding("budget_unanswered", WARNING, key, message, remedy)
    elif actual > allowed:
        message = (
            f"{figure_beside(actual, allowed)} per hour exceeds the {figure(allowed)} that {requirement.key} allows."
        )
        yield Finding("budget_exceeded", ERROR, key, message, "Change the design, or have the PSSA reallocate.")


def check(case: Case, document: str, items: Iterable[str]) -> Iterator[Finding]:
    """`items` are the names under which a PSSA may know what the document analyses."""
    for answer in records(case, document, BUDGET_ANSWER.name):
        if (requirement := case.linked(answer, "requirement")) and answer["rate_from"]:
            actual = total_rate(case, answer["rate_from"])
            yield from _exceeded(answer.key, requirement, allowed := _allowed_rate(case, requirement), actual)
            if None not in (allowed, actual) and (doubt := next(_doubts(case, requirement, answer["rate_from"]), "")):
                message = f"The budget of {requirement.key} is not shown to be met. {doubt}"
                yield Finding("budget_in_doubt", ERROR, answer.key, message, "Mend that, or have the PSSA reallocate.")
    placed = list(_placed_on(case, items))
    users = case.dependents(requirement.key for requirement, _, _ in placed)
    for requirement, item, events in placed:
        if any(user.type is BUDGET_ANSWER for user in users[requirement.key]):
            continue
        # An event that takes its rate from worksheets answers its own budget.
        sources = {row.document for row in map(case.row, origins_of(case, events)) if row and row.key not in events}
        if not sources:
            message = f"{requirement.key} places a budget on {item}, and nothing answers it."
            remedy = "Under Budgets, name the requirement and the rows that count against it."
            yield Finding("budget_unanswered", ERROR, "", message, remedy)
        elif document in {row.document for row in case.beneath(filter(None, map(case.row, events))).values()}:
            yield from _exceeded("", requirement, _allowed_rate(case, requirement), total_rate(case, events))


def _placed_on(case: Case, items: Iterable[str]) -> Iterator[tuple[Row, str, Collection[str]]]:
    """Each requirement that allows one of these items a rate, with the item and the events that carry the budget."""
    names = set(filter(None, map(same, items)))
    for heading in case.headings():
        for budgets in heading.kind.record_types:
            if isinstance(budgets, RateBudget):
                for row in case.rows(heading.key, budgets):
                    if same(item := budgets.item(case, row)) in names and _allowed_rate(case, row) is not None:
                        yield row, item, budgets.answered_by(case, row)
