"""Holds the figures that a model uses against the answers to its budgets.

An event is often typed while its budget is new. Once an FMEA or a supplier's model answers that budget, the project
knows better, although the event does not take its figure from there.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from assessments.documents.core.case import Case
from assessments.documents.core.lineage import Lineage, unread_text
from assessments.documents.core.protocols import BudgetAnswer, EvidenceSource, RateSource, total_lineage, total_rate
from assessments.documents.core.registry import RECORD_TYPES
from assessments.documents.core.rows import Row
from assessments.sheets.figures import figure, figure_beside
from assessments.systems.evidence import Examined, examine, examine_link
from assessments.systems.exposures import exposure_of, from_rate, over_exposure

# For the types of row that answer a requirement with a model, the column that names the requirement.
_ANSWERING = {"verification": "requirement", "design_objective": "source"}
# By the key of a gate or event, the records that answer its budget.
_Answers = dict[str, list[str]]
_ROUNDING = 1 + 1e-6


def answered_part(case: Case, row: Row) -> tuple[str, ...]:
    """For a verification or an objective that says more of a gate or event than the model's own figure does."""
    says_more = row["evidence"] or row.values.get("outcome") == "failed" or _unread_outcome(row)
    requirement = case.linked(row, _ANSWERING[row.type_name]) if says_more else None
    return requirement.values.get("budget_of", ()) if requirement else ()


def _unread_outcome(row: Row) -> str:
    return unread_text(row, "outcome") if row.type_name == "verification" else ""


def answer_doubts(case: Case, model: Examined, part: str = "") -> list[str]:
    """For a model whose figure would meet its objective; with `part`, for the figure of that gate or event in it."""

    def collect(reader: Case) -> list[str]:
        answers = _all_answers(reader)
        if answers is None:
            return ["The answers to the budgets are being read again."]
        if not answers or not any(_answered(one, answers) for one in _with_inner(reader, model)):
            return []
        meanwhile = [f"The answers to the budgets in {model.key} are being read again."]
        return reader.recall(("answers", subject), partial(_doubts, model=model.key, part=part), meanwhile)

    subject = part or model.key
    return case.observe(f"answers beneath {subject}", collect, outdates=True) if case.edition >= 3 else []


def rival_doubts(case: Case, row: Row, part: Row) -> list[str]:
    """For a row whose model keeps a budget: the other answers to that budget which break it."""

    def collect(reader: Case) -> list[str]:
        if (answers := _all_answers(reader)) is None:
            return ["The answers to the budgets are being read again."]
        rivals = filter(None, (reader.row(key) for key in answers.get(part.key, ()) if key != row.key))
        broken = (one.key for one in rivals if _breaks_budget(reader, one, part))
        return [f"{key} answers the budget of {part.key} too, and by it the budget is not kept." for key in broken]

    return case.observe(f"rivals of {row.key}", collect, outdates=True) if case.edition >= 3 else []


def _breaks_budget(case: Case, row: Row, part: Row) -> bool:
    if isinstance(row.type, BudgetAnswer):
        rate, hours = total_rate(case, row.type.sources(row)), exposure_of(case, part) or case.profile.flight_hours
        return rate is None or -math.expm1(-rate * hours) > part["budget"] * _ROUNDING
    if row.values.get("outcome") == "failed":
        return True
    answer = over_exposure(case, examine_link(case, row, "evidence"), part)
    return bool(
        answer and part.key not in answer.evidence.actuals and (answer.evidence.per_flight or 0) > part["budget"]
    )


def _all_answers(case: Case) -> _Answers | None:
    """None for a page in a hurry."""

    def collect() -> _Answers | None:
        found: _Answers = defaultdict(list)
        unread: _Answers = {}
        for pssa in (one.key for one in case.headings() if one.kind_name == "pssa"):
            if (answers := case.recall(("answered", pssa), partial(_answers_in, pssa=pssa), unread)) is unread:
                return None
            for part, keys in answers.items():
                found[part] += keys
        return dict(found)

    return case.remember("answers to budgets", collect)


def _answers_in(case: Case, pssa: str) -> _Answers:
    parts = {row.key: row["budget_of"][0] for row in case.rows(pssa, RECORD_TYPES["requirement"]) if row["budget_of"]}
    found: _Answers = {}
    for requirement, naming in case.dependents(parts).items():
        # Read again, because a set may hold another revision of them than the drafts that link there.
        for row in filter(None, (case.row(one.key) for one in naming)):
            if isinstance(row.type, BudgetAnswer) or (row.type_name in _ANSWERING and answered_part(case, row)):
                found.setdefault(parts[requirement], []).append(row.key)
    return found


def _with_inner(case: Case, model: Examined) -> list[Examined]:
    return [model, *(examine(case, key) for key in model.models)]


def _answered(model: Examined, answers: _Answers) -> list[str]:
    keys = dict.fromkeys((*model.evidence.actuals, *model.evidence.budgets, *model.lenders))
    return [key for key in keys if key in answers]


def _doubts(case: Case, model: str, part: str) -> list[str]:
    answers, doubts = _all_answers(case) or {}, []
    waiting = _with_inner(case, examine(case, model))
    if part:
        within = case.beneath(filter(None, [case.row(part)]))
        answers_here = {key: rows for key, rows in answers.items() if key in within}
        waiting = [one for one in waiting if one.key == model or one.key in within]
    else:
        answers_here = answers
    seen = {one.key for one in waiting}
    for outer in waiting:
        found, answering = _of_model(case, outer, answers_here if outer.key == model else answers)
        doubts += found
        # The models that answer may have typed events and answered budgets of their own.
        for one in (one for answer in answering for one in _with_inner(case, answer) if one.key not in seen):
            seen.add(one.key)
            waiting.append(one)
    return list(dict.fromkeys(doubts))


def _of_model(case: Case, model: Examined, answers: _Answers) -> tuple[list[str], list[Examined]]:
    """The doubts, and the models that answer its budgets."""
    doubts: list[str] = []
    answering = []
    made_of: dict[str, list[Lineage]] = defaultdict(list)
    for part in filter(None, map(case.row, _answered(model, answers))):
        for row in filter(None, map(case.row, answers[part.key])):
            if isinstance(row.type, BudgetAnswer):
                made_of[part.key].append(lineage := total_lineage(case, row.type.sources(row)))
                doubts += _against_rate(case, model, part, row, lineage.per_hour)
                doubts += (f"{row.key} answers the budget of {part.key}. {why}" for why in row.type.doubts(case, row))
            elif row.values.get("outcome") == "failed":
                doubts.append(f"The budget of {part.key} failed its verification in {row.key}.")
            elif text := _unread_outcome(row):
                doubts.append(f"{row.key} verifies {part.key} with the outcome “{text}”, which could not be imported.")
            elif (answer := examine_link(case, row, "evidence")) and _is_apart(answer, model, part):
                doubts += _against_model(case, model, part, row, answer)
                made_of[part.key] += _lineage_of(case, answer)
                answering.append(answer)
    if not doubts and made_of and (top := case.row(model.key)) and isinstance(top.type, EvidenceSource):
        doubts += (f"By the answers to their budgets: {why}" for why in top.type.dependences(case, top, made_of))
    return doubts, answering


def _is_apart(answer: Examined, model: Examined, part: Row) -> bool:
    """A tree that holds the gate or event is no second opinion on it."""
    return answer.key != model.key and part.key not in answer.evidence.actuals


def _lineage_of(case: Case, model: Examined) -> Iterator[Lineage]:
    row = case.row(model.key) if not model.evidence.doubts else None
    if row and isinstance(row.type, EvidenceSource) and (lineage := row.type.result_lineage(case, row)):
        yield lineage.within_model(model.key)


def _against_rate(case: Case, model: Examined, part: Row, row: Row, rate: float | None) -> Iterator[str]:
    used = part.type.rate_per_hour(case, part) if isinstance(part.type, RateSource) else None
    if rate is None:
        yield f"{row.key} answers the budget of {part.key} with a rate that is unknown."
    elif used is not None:
        yield from _if_higher(part, row, rate, used, "per hour")
    else:
        in_flight = -math.expm1(-rate * case.profile.flight_hours)
        yield from _if_higher(part, row, in_flight, model.evidence.actuals.get(part.key, 0.0), "per flight")


def _against_model(case: Case, model: Examined, part: Row, row: Row, answer: Examined) -> Iterator[str]:
    evidence = (over_exposure(case, answer, part) or answer).evidence
    if evidence.doubts or evidence.per_flight is None:
        yield " ".join((f"{row.key} answers the budget of {part.key} with {answer.key}.", *evidence.doubts[:1]))
    elif answer.key not in case.beneath([part]):
        calculated = model.evidence.actuals.get(part.key, 0.0)
        used = max(calculated, from_rate(case, part) or 0.0)
        yield from _if_higher(part, row, evidence.per_flight, used, "per flight")


def _if_higher(part: Row, row: Row, answer: float, used: float, unit: str) -> Iterator[str]:
    if answer > used * _ROUNDING:
        yield (
            f"{row.key} answers the budget of {part.key} with {figure_beside(answer, used)} {unit}, "
            f"but the result counts on {figure(used)}. Give {part.key} the answer's figure."
        )
