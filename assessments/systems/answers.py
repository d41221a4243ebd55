"""Holds the figures that a model uses against the answers to its budgets.

An event is often typed while its budget is new. Once an FMEA or a supplier's model answers that budget, the project
knows better, although the event does not take its figure from there.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from assessments.documents.core.case import Case
from assessments.documents.core.lineage import PhaseOnly
from assessments.documents.core.protocols import (
    BudgetAnswer,
    Evidence,
    EvidenceSource,
    RateSource,
    total_by_phase,
    total_rate,
)
from assessments.documents.core.rows import Row
from assessments.sheets.figures import figure, figure_beside
from assessments.systems.answer_index import Answers, all_answers, has_failed, unread_outcome
from assessments.systems.answering import AnsweringCase
from assessments.systems.evidence import Examined, examine, examine_link
from assessments.systems.exposures import exposure_of, from_rate, gate_figure, hidden_hours, over_exposure

_ROUNDING = 1 + 1e-6


@dataclass(frozen=True)
class Answered:
    """What the answers beneath a model add to its evidence."""

    doubts: tuple[str, ...] = ()
    # The models that answer, at any level.
    models: tuple[str, ...] = ()
    # The gates and events that then cause the top event by one failure.
    single_failures: tuple[str, ...] = ()
    phases: tuple[PhaseOnly, ...] = ()


def answered(case: Case, model: Examined, part: str = "") -> Answered:
    """With `part`, for the figure of that gate or event in it. Ask only within `Case.observe`."""
    if (answers := all_answers(case)) is None:
        return Answered(("The answers to the budgets are being read again.",))
    if not answers or not any(_answered(one, answers) for one in _with_inner(case, model)):
        return Answered()
    meanwhile = Answered((f"The answers to the budgets in {model.key} are being read again.",))
    return case.recall(
        ("answers", part or model.key), partial(_answered_beneath, model=model.key, part=part), meanwhile
    )


def rival_doubts(case: Case, row: Row, part: Row) -> list[str]:
    """For a row whose model keeps a budget: the other answers to that budget which break it."""

    def collect(reader: Case) -> list[str]:
        if (answers := all_answers(reader)) is None:
            return ["The answers to the budgets are being read again."]
        rivals = filter(None, (reader.row(key) for key in answers.get(part.key, ()) if key != row.key))
        broken = (one.key for one in rivals if _breaks_budget(reader, one, part))
        return [f"{key} answers the budget of {part.key} too, and by it the budget is not kept." for key in broken]

    return case.observe(f"rivals of {row.key}", collect, outdates=True) if case.edition >= 3 else []


def hidden_longer(case: Case, model: Examined, part: Row) -> list[str]:
    """For a model that keeps a budget: whether its failures are found as soon as the budget takes them to be."""

    def collect(reader: Case) -> Iterator[str]:
        hours = exposure_of(reader, part) or hidden_hours(reader, part) or reader.profile.flight_hours
        hours, life = max(hours, reader.profile.flight_hours), reader.profile.life_hours
        made = AnsweringCase(reader, {}).seen_from(part.key, model.key)
        for one in made.latencies if made else ():
            if (1 - one.coverage) * min(one.hours, life) > hours * _ROUNDING:
                yield f"{one.record} can stay hidden for longer than the {figure(hours)} h that the budget allows for."
        combined = part.key not in examine(reader, part.document).evidence.single_failures
        if made and made.undetected and hours == reader.profile.flight_hours and combined:
            yield f"{made.undetected.record} stays hidden beyond the flight, which the budget does not allow for."

    name = f"latency of {model.key} for {part.key}"
    return case.observe(name, lambda reader: list(collect(reader))[:1]) if case.edition >= 3 else []


def _breaks_budget(case: Case, row: Row, part: Row) -> bool:
    if isinstance(row.type, BudgetAnswer):
        rate, hours = total_rate(case, row.type.sources(row)), exposure_of(case, part) or case.profile.flight_hours
        if rate is not None and hours < case.profile.flight_hours:
            # A short exposure may fall into the phase with the highest rate.
            rate = max([rate, *total_by_phase(case, row.type.sources(row)).values()])
        return rate is None or -math.expm1(-rate * hours) > part["budget"] * _ROUNDING
    if has_failed(row):
        return True
    answer = over_exposure(case, examine_link(case, row, "evidence"), part)
    return bool(
        answer and part.key not in answer.evidence.actuals and (answer.evidence.per_flight or 0) > part["budget"]
    )


def _with_inner(case: Case, model: Examined) -> list[Examined]:
    return [model, *(examine(case, key) for key in model.models)]


def _answered(model: Examined, answers: Answers) -> list[str]:
    keys = dict.fromkeys((*model.evidence.actuals, *model.evidence.budgets, *model.other_parts))
    return [key for key in keys if key in answers]


def _answered_beneath(case: Case, model: str, part: str) -> Answered:
    answers, doubts, top = all_answers(case) or {}, [], examine(case, model)
    waiting = _with_inner(case, top)
    if part:
        within = case.beneath(filter(None, [case.row(part)]))
        answers = {key: rows for key, rows in answers.items() if key in within or key not in _answered(top, answers)}
        waiting = [one for one in waiting if one.key == model or one.key in within]
    seen = {one.key for one in waiting}
    models: list[str] = []
    for outer in waiting:
        found, answering = _of_model(case, outer, answers)
        doubts += found
        models += (one.key for one in answering)
        # The models that answer may have typed events and answered budgets of their own.
        for one in (one for answer in answering for one in _with_inner(case, answer) if one.key not in seen):
            seen.add(one.key)
            waiting.append(one)
    if doubts:
        return Answered(tuple(dict.fromkeys(doubts)))
    trial = AnsweringCase(case, answers)
    own, *others = (_evidence(trial, key) for key in dict.fromkeys((model, *models)))
    return Answered(
        tuple(dict.fromkeys(f"By the answers to the budgets: {why}" for one in (own, *others) for why in one.doubts)),
        tuple(dict.fromkeys(models)),
        tuple(key for key in own.single_failures if key not in top.evidence.single_failures),
        own.phases,
    )


def _evidence(case: Case, key: str) -> Evidence:
    row = case.row(key)
    return row.type.evidence(case, row) if row and isinstance(row.type, EvidenceSource) else Evidence()


def _of_model(case: Case, model: Examined, answers: Answers) -> tuple[list[str], list[Examined]]:
    """Where an answer's figure is above the model's, and the models that answer its budgets."""
    doubts: list[str] = []
    answering: list[Examined] = []
    for part in filter(None, map(case.row, _answered(model, answers))):
        # A gate of a model within this one has its figure there.
        if (
            part.key not in model.evidence.actuals
            and part.key not in model.evidence.copied
            and not isinstance(part.type, RateSource)
        ):
            continue
        rows = list(filter(None, map(case.row, answers[part.key])))
        for row in rows:
            if isinstance(row.type, BudgetAnswer):
                doubts += _against_rate(case, model, part, row, _summed(case, rows))
                doubts += (f"{row.key} answers the budget of {part.key}. {why}" for why in row.type.doubts(case, row))
                within = case.beneath(filter(None, map(case.row, row.type.sources(row)))).values()
                answering += (examine(case, one.key) for one in within if isinstance(one.type, EvidenceSource))
            elif has_failed(row):
                doubts.append(f"The budget of {part.key} failed its verification in {row.key}.")
            elif text := unread_outcome(row):
                doubts.append(f"{row.key} verifies {part.key} with the outcome “{text}”, which could not be imported.")
            elif (answer := examine_link(case, row, "evidence")) and _is_apart(answer, model, part):
                doubts += _against_model(case, model, part, row, answer)
                answering.append(answer)
    return doubts, answering


def _summed(case: Case, rows: list[Row]) -> float | None:
    """Each answer may name only its own worksheet's part of the rate."""
    keys = (key for row in rows if isinstance(row.type, BudgetAnswer) for key in row.type.sources(row))
    return total_rate(case, list(dict.fromkeys(keys)))


def _is_apart(answer: Examined, model: Examined, part: Row) -> bool:
    """A tree that holds the gate or event is no second opinion on it."""
    return answer.key != model.key and part.key not in answer.evidence.actuals


def _against_rate(case: Case, model: Examined, part: Row, row: Row, rate: float | None) -> Iterator[str]:
    used = part.type.rate_per_hour(case, part) if isinstance(part.type, RateSource) else None
    if rate is None:
        yield f"{row.key} answers the budget of {part.key} with a rate that is unknown."
    elif used is not None:
        yield from _if_higher(part, row, rate, used, "per hour")
    else:
        in_flight = gate_figure(case, part, rate)
        yield from _if_higher(part, row, in_flight, _used(model, part), "per flight")


def _against_model(case: Case, model: Examined, part: Row, row: Row, answer: Examined) -> Iterator[str]:
    evidence = (over_exposure(case, answer, part) or answer).evidence
    if evidence.doubts or evidence.per_flight is None:
        yield " ".join((f"{row.key} answers the budget of {part.key} with {answer.key}.", *evidence.doubts[:1]))
    elif answer.key not in case.beneath([part]):
        calculated = _used(model, part)
        used = max(calculated, from_rate(case, part) or 0.0)
        yield from _if_higher(part, row, evidence.per_flight, used, "per flight")


def _used(model: Examined, part: Row) -> float:
    return model.evidence.actuals.get(part.key, model.evidence.copied.get(part.key, 0.0))


def _if_higher(part: Row, row: Row, answer: float, used: float, unit: str) -> Iterator[str]:
    if answer > used * _ROUNDING:
        yield (
            f"{row.key} answers the budget of {part.key} with {figure_beside(answer, used)} {unit}, "
            f"but the result counts on {figure(used)}. Give {part.key} the answer's figure."
        )
