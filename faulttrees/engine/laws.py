"""How likely an event is: one frozen dataclass for each event model. `curves` turns them into probabilities."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar

from assessments.projects.errors import Refused

# An Open-PSA expression: a number, or an operator's name followed by its arguments.
Expression = float | tuple[Any, ...]

PROBABILITIES = ("probability", "coverage", "initially_failed")
POSITIVE = ("check_hours", "uncovered_hours", "replacement_hours", "scale_hours", "shape", "operating_hours")
# In place of a phase's name: the hours on the ground, with the rate that holds wherever no other is given.
OTHERWISE = ""
# As a law's `phase`: it has no place in time, although it has a rate, and it names no phase.
ANY_PHASE = ""
# Left out of the JSON where they are not given, so that a tree without phases keeps its hash.
_ABOUT_PHASES = ("by_phase", "phase", "at_phase_ends")


@dataclass(frozen=True)
class Law:
    name: ClassVar[str]
    # The field that sweeps and uncertainty act on.
    figure: ClassVar[str] = "rate_per_hour"
    # Each phase's name, hours and rate, as `phases.with_phase_rates` sets them. `rate_per_hour` is then their mean over
    # the exposure, and a study that changes it keeps their proportions.
    by_phase: tuple[tuple[str, float, float], ...] = field(default=(), kw_only=True, repr=False)
    # For an event with no place in time: the phase in which all of it occurs.
    phase: str | None = field(default=None, kw_only=True, repr=False)

    def to_json(self) -> dict[str, Any]:
        values = ((one.name, getattr(self, one.name)) for one in fields(self))
        given = ((name, value) for name, value in values if name not in _ABOUT_PHASES or value not in (None, ()))
        return {"type": self.name} | {name: _listed(value) for name, value in given}

    def faults(self) -> list[str]:
        faults = [
            f"its rate {rate} in {name or 'the other phases'} is not a finite number of 0 or more"
            for name, _, rate in self.by_phase
            if not 0 <= rate < math.inf
        ]
        for name, value in vars(self).items():
            if value is None or name in _ABOUT_PHASES:
                continue
            if name in PROBABILITIES and not 0 <= value <= 1:
                faults.append(f"its {_words(name)} {value} is not between 0 and 1")
            elif name in POSITIVE and not 0 < value < math.inf:
                faults.append(f"its {_words(name)} {value} is not a finite number above 0")
            elif not 0 <= value < math.inf:
                faults.append(f"its {_words(name)} {value} is not a finite number of 0 or more")
        return faults

    def changed(self, **values: Any) -> "Law":
        return replace(self, **values)


@dataclass(frozen=True)
class State(Law):
    """True or false for the whole life: a house event, or an item dispatched failed."""

    name = "state"
    figure = ""
    occurred: bool


@dataclass(frozen=True)
class Fixed(Law):
    """A probability per flight; 0 at dispatch."""

    name = "fixed"
    figure = "probability"
    probability: float


@dataclass(frozen=True)
class PerDemand(Law):
    """A probability for each landing or demand."""

    name = "per_demand"
    figure = "probability"
    probability: float
    demands_per_flight: float = 1.0


@dataclass(frozen=True)
class Evident(Law):
    """Known good at each dispatch. `operating_hours` per flight are for an item that is also powered on the ground."""

    name = "evident"
    rate_per_hour: float
    operating_hours: float | None = None


@dataclass(frozen=True)
class Exposed(Law):
    """At risk for `hours` of each flight; for longer than a flight, it is latent with that interval.

    `start_hours` places the time within the flight, which only failure order and phases need.
    """

    name = "exposed"
    rate_per_hour: float
    hours: float
    start_hours: float | None = None


@dataclass(frozen=True)
class Latent(Law):
    """Found only by a check every `check_hours` of flight; without one, never."""

    name = "latent"
    rate_per_hour: float
    check_hours: float | None = None
    first_check_hours: float | None = None
    operating_hours: float | None = None


@dataclass(frozen=True)
class Monitored(Law):
    """The share `coverage` of the rate is exposed for `covered_hours`, the rest for `uncovered_hours`.

    Without a time, the covered share is exposed for one flight and the rest for the life.
    """

    name = "monitored"
    rate_per_hour: float
    coverage: float
    covered_hours: float | None = None
    uncovered_hours: float | None = None


@dataclass(frozen=True)
class Repairable(Law):
    """May be dispatched failed while it awaits repair; nothing is repaired during the flight that is judged."""

    name = "repairable"
    rate_per_hour: float
    repair_rate_per_hour: float
    initially_failed: float = 0.0


@dataclass(frozen=True)
class Weibull(Law):
    """Wear-out, new again at `replacement_hours`. A failure stays until a check, or without one until replacement."""

    name = "weibull"
    figure = "scale_hours"
    scale_hours: float
    shape: float
    replacement_hours: float | None = None
    check_hours: float | None = None
    shift_hours: float = 0.0


@dataclass(frozen=True)
class Given(Law):
    """Probabilities from outside, as from a Markov model: one for each flight. Shorter lists repeat over the life."""

    name = "given"
    figure = ""
    at_dispatch: tuple[float, ...]
    at_end: tuple[float, ...]
    # Such a list for the end of each phase. Without them it has no place in time.
    at_phase_ends: tuple[tuple[float, ...], ...] = field(default=(), kw_only=True)

    def faults(self) -> list[str]:
        if not self.at_end or len(self.at_end) != len(self.at_dispatch):
            return ["it needs as many probabilities at dispatch as at the end of a flight, and at least one"]
        if any(len(one) != len(self.at_end) for one in self.at_phase_ends):
            return ["it needs as many probabilities at the end of each phase as at the end of a flight"]
        if not all(0 <= value <= 1 for one in (self.at_dispatch, self.at_end, *self.at_phase_ends) for value in one):
            return ["one of its probabilities is not between 0 and 1"]
        if any(before > after * (1 + 1e-9) for before, after in zip(self.at_dispatch, self.at_end, strict=True)):
            return ["it is more probable at a dispatch than at the end of that flight"]
        return []


@dataclass(frozen=True)
class Formula(Law):
    """Any other Open-PSA expression of the mission time. It has no meaning per flight."""

    name = "formula"
    figure = ""
    expression: Expression

    def faults(self) -> list[str]:
        return []


RATE_LAWS = (Evident, Exposed, Latent, Monitored, Repairable)
LAWS: Mapping[str, type[Law]] = {
    law.name: law
    for law in (State, Fixed, PerDemand, Evident, Exposed, Latent, Monitored, Repairable, Weibull, Given, Formula)
}


def law_from_json(data: Mapping[str, Any]) -> Law:
    return LAWS[data["type"]](**{name: _tupled(value) for name, value in data.items() if name != "type"})


def exposed_through(
    rate_per_hour: float, phases: Iterable[tuple[str, float]], last: str, first: str | None = None
) -> Exposed:
    """Exposure to the end of the phase `last`, from dispatch unless the item is known good as `first` begins."""
    hours = dict(phases)
    names = list(hours)
    for name in (last, first):
        if name is not None and name not in hours:
            raise Refused(f"The flight has no phase {name}; its phases are {', '.join(names) or 'not given'}.")
    start, end = names.index(first) if first else 0, names.index(last) + 1
    if start >= end:
        raise Refused(f"The phase {first} comes after {last}.")
    lengths = list(hours.values())
    return Exposed(rate_per_hour, math.fsum(lengths[start:end]), math.fsum(lengths[:start]))


def _words(name: str) -> str:
    return name.replace("_", " ")


def _listed(value: Any) -> Any:
    return [_listed(part) for part in value] if isinstance(value, tuple) else value


def _tupled(value: Any) -> Any:
    return tuple(_tupled(part) for part in value) if isinstance(value, list) else value
