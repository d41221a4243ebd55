"""What the judging of a dispatch table comes to."""

from dataclasses import dataclass

from assessments.documents.core.rows import Shown
from assessments.sheets.figures import figure, figure_beside
from assessments.systems.judgement import (
    MET,
    TONES,
    worst_verdict,
)
from faulttrees.dispatch.columns import NO_DISPATCH


@dataclass(frozen=True)
class Verdict:
    verdict: str
    reasons: tuple[str, ...] = ()
    # For one that is met: the condition's own words for it, such as "Met if independent".
    reserved: str = ""

    @property
    def shown(self) -> Shown:
        reserved = self.reserved if self.verdict == MET else ""
        return Shown(
            self.verdict, reserved or self.verdict.capitalize(), tone="doubt" if reserved else TONES[self.verdict]
        )


@dataclass(frozen=True)
class Condition:
    key: str
    wording: str
    class_label: str
    # The assessment or objective that judges it, and its model or gate.
    judged_by: str
    evidence: str
    # Its own verdict is by phase, and its figures here are for the whole flight.
    phased: bool


@dataclass(frozen=True, kw_only=True)
class Figure(Verdict):
    """On the mission that governs. Figures are per flight hour."""

    condition: Condition
    result: float | None = None
    limit: float | None = None
    bound: bool = False
    # The condition occurs in every flight, so a figure per hour would say only how long a flight is.
    certain: bool = False
    mission: str = ""

    @property
    def result_text(self) -> str:
        if self.result is None:
            return ""
        if self.certain:
            return "May be certain" if self.bound else "Certain"
        return "≤ " * self.bound + (figure_beside(self.result, self.limit) if self.limit else figure(self.result))


@dataclass(frozen=True, kw_only=True)
class Effect(Figure):
    """Of one item on one condition."""

    # The places that are taken as failed. Without any, the figure is the condition's own.
    failed: tuple[str, ...] = ()
    # For a catastrophic condition, the failures of which one more now causes it. None where that is not known.
    further: tuple[str, ...] | None = None
    none_needed: bool = False
    # In flight hours. None where it is not known.
    longest: float | None = None


@dataclass(frozen=True, kw_only=True)
class Item(Verdict):
    key: str
    title: str
    effects: tuple[Effect, ...]
    rate: float | None
    longest: float | None
    # The condition that sets that interval, and the category that fits it.
    limited_by: str
    allows: str
    category: str
    chosen: float | None
    held: bool


@dataclass(frozen=True, kw_only=True)
class Forbidden(Effect):
    items: tuple[str, str]


@dataclass(frozen=True, kw_only=True)
class Together(Figure):
    working: float | None = None
    items: tuple[str, ...] = ()


@dataclass(frozen=True)
class Outcome:
    conditions: tuple[Condition, ...]
    items: tuple[Item, ...]
    pairs: tuple[Forbidden, ...]
    together: tuple[Together, ...]
    stale: bool

    @property
    def dispatched(self) -> list[Item]:
        return [one for one in self.items if one.category not in ("", NO_DISPATCH)]

    @property
    def verdict(self) -> str:
        """Of the items that are given a category, alone and together."""
        return worst_verdict(one.verdict for one in (*self.dispatched, *self.together)) if self.dispatched else MET
