"""The one way to a verdict, for drafts, pinned sets, snapshots and previews alike."""

from dataclasses import replace

from assessments.assumptions.doubts import refuted_beneath
from assessments.documents.core.case import Case
from assessments.documents.core.rows import Row
from assessments.systems.doubts import assumption_doubts, link_doubts
from assessments.systems.judgement import (
    BUDGET,
    MET,
    NO_OBJECTIVE,
    NOT_MET,
    NOT_SHOWN,
    TONES,
    Judgement,
    Objective,
    judge,
    listed,
    per_flight,
    per_flight_hour,
    worst_verdict,
)
from assessments.systems.reservations import with_reservations
from assessments.systems.weighing import weigh

__all__ = [
    "BUDGET",
    "MET",
    "NOT_MET",
    "NOT_SHOWN",
    "NO_OBJECTIVE",
    "TONES",
    "Judgement",
    "Objective",
    "assumption_doubts",
    "judge",
    "judge_assessment",
    "judge_condition",
    "link_doubts",
    "listed",
    "per_flight",
    "per_flight_hour",
    "verdict_of",
    "worst_verdict",
]


def verdict_of(case: Case, row: Row) -> Judgement:
    """Of an SSA's assessment or verification, or a PSSA's objective, with all its reservations."""
    return case.remember(
        ("verdict", row.key), lambda: with_reservations(case, row, _unless_refuted(case, row, weigh(case, row)))
    )


def _unless_refuted(case: Case, row: Row, judgement: Judgement) -> Judgement:
    if judgement.verdict == MET and (doubts := refuted_beneath(case, row)):
        return replace(judgement, verdict=NOT_SHOWN, reasons=tuple(doubts))
    return judgement


def judge_assessment(case: Case, assessment: Row) -> Judgement:
    return verdict_of(case, assessment)


def judge_condition(case: Case, assessment: Row, column: str) -> Judgement:
    """The row's type says which column names the condition."""
    return verdict_of(case, assessment)
