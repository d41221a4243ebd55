"""The phases of a flight: which of them a result is for, and how an event's hazard is spread over them. No numba."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from assessments.projects.errors import Refused
from faulttrees.engine import laws
from faulttrees.engine.laws import OTHERWISE, Law

# Each phase's name and hours, in the order flown.
Phases = tuple[tuple[str, float], ...]
PRESENT, ARISING = "present", "arising"
# The phases of a profile add up to its flight this closely.
ROUNDING = 1e-6
NEEDS_A_PHASE = "has no place in time and names no phase, so nothing can be judged as arising in a phase"


@dataclass(frozen=True)
class PhaseWindow:
    """The top event counts only if it is present in these phases, or only if it arises in them."""

    way: str
    phases: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.way} in {', '.join(self.phases)}"

    def to_json(self) -> dict[str, Any]:
        return {"way": self.way, "phases": list(self.phases)}

    @classmethod
    def from_json(cls, data: Mapping[str, Any] | None) -> "PhaseWindow | None":
        return cls(data["way"], tuple(data["phases"])) if data else None

    def edges(self, phases: Phases) -> list[int]:
        """Counts of phases flown, the latest first. The figure is P(top) at the first, less at the second, plus …

        0 is dispatch.
        """
        inside = [name in self.phases for name, _ in phases]
        marks = [False, *inside, False]
        edges = [flown for flown in reversed(range(len(phases) + 1)) if marks[flown] != marks[flown + 1]]
        return edges if self.way == ARISING else [edges[0], 0]


def phase_fault(phases: Phases, window: PhaseWindow | None, flight_hours: float | None, evident_top: bool) -> str:
    """Why these do not describe a flight, if they do not."""
    names, total = [name for name, _ in phases], math.fsum(hours for _, hours in phases)
    if (phases or window) and flight_hours is None:
        return "Phases need a flight profile: give the flight hours and the life hours."
    if len(set(filter(None, names))) < len(names):
        return "Each phase needs a name of its own."
    if short := [name for name, hours in phases if not 0 < hours < math.inf]:
        return f"The phase {short[0]} must last more than 0 hours."
    if phases and not math.isclose(total, flight_hours or 0, rel_tol=ROUNDING):
        return f"The phases add up to {total:g} h, but the flight lasts {flight_hours:g} h."
    if window is None:
        return ""
    if window.way not in (PRESENT, ARISING) or not window.phases:
        return f"A top event is judged as {PRESENT} or as {ARISING} in at least one phase."
    if unknown := [name for name in window.phases if name not in names]:
        return no_such_phase(unknown[0], names)
    if window.way == ARISING and not evident_top:
        return "Only an evident top event can be judged as arising in a phase."
    return ""


def no_such_phase(name: str, names: Iterable[str]) -> str:
    return f"The flight has no phase {name}; its phases are {', '.join(names) or 'not given'}."


def with_phase_rates(law: Law, rates: Mapping[str, float], phases: Phases, ground_hours: float = 0.0) -> Law:
    """The law with these rates in these phases. Its own rate holds in the others, and on the ground.

    `ground_hours` are for a monitored law, which has no operating hours of its own.
    """
    if not isinstance(law, laws.RATE_LAWS):
        raise Refused(f"A {law.name.replace('_', ' ')} event has no constant rate, so it has none for a phase.")
    if unknown := [name for name in rates if name not in dict(phases)]:
        raise Refused(no_such_phase(unknown[0], dict(phases)))
    flight = math.fsum(hours for _, hours in phases)
    ground = ground_hours or _ground_hours(law, flight)
    table = (
        *((name, hours, rates.get(name, law.rate_per_hour)) for name, hours in phases),
        (OTHERWISE, ground, law.rate_per_hour),
    )
    if isinstance(law, laws.Exposed) and is_short(law, flight) and not _is_placed(law, flight):
        # Wherever the exposure may fall, it has at most the highest rate there.
        own = [rate for name, hours, rate in table[:-1] if name == law.phase and law.hours <= hours * (1 + ROUNDING)]
        return replace(law, rate_per_hour=max(own or [rate for _, _, rate in table[:-1]]), by_phase=())
    hours = [*_hours_at_risk(law, phases), ground]
    hazard = math.fsum(time * rate for time, (_, _, rate) in zip(hours, table, strict=True))
    over = flight if isinstance(law, laws.Monitored) else math.fsum(hours)
    return replace(law, rate_per_hour=hazard / over if over else 0.0, by_phase=table)


def typed_rates(law: Law) -> tuple[float, dict[str, float]]:
    """What `with_phase_rates` was given: the rate for the other phases, and each phase's own."""
    plain = law.by_phase[-1][2]
    return plain, {name: rate for name, _, rate in law.by_phase[:-1] if rate != plain}


def is_short(law: laws.Exposed, flight_hours: float) -> bool:
    return law.hours < flight_hours * (1 - 1e-12)


def _is_placed(law: laws.Exposed, flight_hours: float) -> bool:
    return law.start_hours is not None and law.start_hours + law.hours <= flight_hours * (1 + 3 * ROUNDING)


def has_cycle_time(law: Law, flight_hours: float) -> bool:
    if not isinstance(law, laws.Monitored):
        return False
    shares = ((law.coverage, law.covered_hours), (1 - law.coverage, law.uncovered_hours))
    return any(share and hours and hours < flight_hours for share, hours in shares)


def has_no_place(law: Law | None, flight_hours: float) -> bool:
    """Whether the law itself leaves open when in the flight the event, or a share of it, occurs."""
    match law:
        case None | laws.State():
            return False
        case laws.Fixed() | laws.PerDemand() | laws.Formula():
            return True
        case laws.Exposed() if is_short(law, flight_hours) and not _is_placed(law, flight_hours):
            return True
        case laws.Given():
            return not law.at_phase_ends
    return law.phase is not None or has_cycle_time(law, flight_hours)


def parts_of(
    law: laws.Monitored, flight_hours: float, life_hours: float, *, with_empty: bool = False
) -> list[laws.Exposed]:
    """The covered and the uncovered share. One that is 0 is left out, unless `with_empty`."""
    covered_hours = flight_hours if law.covered_hours is None else law.covered_hours
    parts = []
    for share, hours in ((law.coverage, covered_hours), (1 - law.coverage, law.uncovered_hours or life_hours)):
        part = laws.Exposed(share * law.rate_per_hour, hours, by_phase=law.by_phase, phase=law.phase)
        if is_short(part, flight_hours):
            part = replace(part, rate_per_hour=part.rate_per_hour * _peak(law), by_phase=())
        elif has_cycle_time(law, flight_hours):
            # The phase that the law names is that of its cycle time.
            part = replace(part, phase=None)
        parts += [part] if share or with_empty else []
    return parts


def _peak(law: Law) -> float:
    """Its highest rate over its mean."""
    hazard = math.fsum(hours * rate for _, hours, rate in law.by_phase)
    if not hazard:
        return 1.0
    return max(rate for _, hours, rate in law.by_phase if hours) * sum(one[1] for one in law.by_phase) / hazard


def shares_of(law: Law, phases: Phases) -> list[float]:
    """The share of one flight's hazard that falls into each phase. Hours on the ground come before the first."""
    names, flight = [name for name, _ in phases], math.fsum(hours for _, hours in phases)
    if has_no_place(law, flight * (1 - ROUNDING)):
        return [float(name == (law.phase or names[0])) for name in names]
    hazards, ground = _hours_at_risk(law, phases), _ground_hours(law, flight)
    if law.by_phase:
        *rated, (_, ground, plain) = law.by_phase
        hazards, ground = [time * rate for time, (_, _, rate) in zip(hazards, rated, strict=True)], ground * plain
    hazards[0] += ground
    total = math.fsum(hazards)
    return [hazard / total for hazard in hazards] if total else [hours / flight for _, hours in phases]


def law_fault(law: Law, phases: Phases) -> str:
    """Why the law does not fit these phases: the end of a sentence that starts with its event."""
    if law.phase and law.phase not in dict(phases):
        return f"names the phase {law.phase}, which the flight does not have"
    if law.by_phase and tuple((name, hours) for name, hours, _ in law.by_phase[:-1]) != phases:
        return "has rates for other phases than those of the flight"
    if isinstance(law, laws.Given) and law.at_phase_ends and len(law.at_phase_ends) != len(phases):
        return "has probabilities for other phases than those of the flight"
    return ""


def starts_of(phases: Sequence[tuple[str, float]]) -> list[float]:
    """In hours from dispatch, and then the end of the last."""
    return list(accumulate((hours for _, hours in phases), initial=0.0))


def _ground_hours(law: Law, flight_hours: float) -> float:
    return max((getattr(law, "operating_hours", None) or 0.0) - flight_hours, 0.0)


def _hours_at_risk(law: Law, phases: Phases) -> list[float]:
    starts = starts_of(phases)
    if not (isinstance(law, laws.Exposed) and is_short(law, starts[-1]) and law.start_hours is not None):
        return [hours for _, hours in phases]
    first, last = law.start_hours, law.start_hours + law.hours
    overlaps = (min(last, start + hours) - max(first, start) for start, (_, hours) in zip(starts, phases, strict=False))
    return [time if time > starts[-1] * 1e-14 else 0.0 for time in overlaps]
