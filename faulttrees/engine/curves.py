"""An event's probability at dispatch and at the end of each flight of the life. No numba."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from assessments.projects.errors import Problem, Refused
from faulttrees.engine import laws, phases
from faulttrees.engine.commoncause import Share
from faulttrees.engine.expressions import MISSION_TIME, NeedsTime, evaluate, failed_by, since_check, unavailability
from faulttrees.engine.laws import Law
from faulttrees.engine.model import Event, Mission

Floats = NDArray[np.float64]
Flights = NDArray[np.int64]
LONGEST_KEPT_CYCLE = 5000
# A hazard is capped here, because one that has overflowed, times 0 flights, has no value.
CERTAIN = 1e200


@dataclass(frozen=True)
class Window:
    """A constant rate from `start` to `end`, in hours from dispatch; a flight earlier for each since its check."""

    rate_per_hour: float
    start: float
    end: float
    period: int = 1
    # The time in the flight at which the probability is asked for.
    until: float = math.inf


@dataclass(frozen=True)
class Curve:
    # At the end of its full exposure; NaN where it is unknown.
    full: float
    # The flights after which it repeats.
    period: int = 1
    # From flight numbers, counted from 0, to the probabilities at dispatch and at the end. None: 0, then `full`.
    by_flight: Callable[[Flights], tuple[Floats, Floats]] | None = None
    latent: bool = False
    rate_per_hour: float | None = None
    exposure_hours: float | None = None
    # When the failure arises, which failure order needs; None where the law does not say.
    windows: tuple[Window, ...] | None = None
    # With a mission's window, "the end" is that of its last phase, and these end at its `earlier_edges`.
    earlier: tuple["Curve", ...] = ()

    @property
    def cycle(self) -> tuple[Floats, Floats]:
        """Every flight of one period; kept, unless it is long."""
        return self._kept_cycle if self.period <= LONGEST_KEPT_CYCLE else self.at(np.arange(self.period))

    @cached_property
    def _kept_cycle(self) -> tuple[Floats, Floats]:
        return self.at(np.arange(self.period))

    def at(self, flights: Flights) -> tuple[Floats, Floats]:
        if self.by_flight:
            return self.by_flight(flights)
        return np.zeros(len(flights)), np.full(len(flights), self.full)


def curve_of(event: Event, mission: Mission) -> Curve:
    if event.kind == "development_error" and not isinstance(event.law, laws.State):
        return Curve(0.0, windows=())
    try:
        return _at_edges(mission, lambda flown: _curve(event.law, mission, flown))
    except NeedsTime:
        cause = "It needs a mission time (--hours) or a flight profile (--flight-hours and --life-hours)."
    except (ValueError, OverflowError) as error:
        cause = f"{str(error)[0].upper()}{str(error)[1:]}."
    raise Refused(problems=[Problem(cause, event.name)])


def curve_since_check(law: Law, mission: Mission, flights: int) -> Curve:
    """As if every flight came this many flights after the law's check, whatever its interval."""
    return _at_edges(mission, lambda flown: _curve(law, mission, flown, flights))


def at_earlier_edge(curves: Mapping[str, Curve], place: int) -> dict[str, Curve]:
    return {name: curve.earlier[place] if curve.earlier else curve for name, curve in curves.items()}


def _at_edges(mission: Mission, after: Callable[[int | None], Curve]) -> Curve:
    if mission.window is None:
        return after(None)
    return replace(after(mission.window.edges(mission.phases)[0]), earlier=tuple(map(after, mission.earlier_edges)))


def probability_at(law: Law, hours: float) -> float:
    """The law's plain meaning at a mission time."""
    return curve_of(Event("", law), Mission(hours=hours)).full


def per_flight(law: Law, flight_hours: float) -> Law:
    """The law to offer, for flights, in place of one read from a file; refused if there is none."""
    law = resolved(law, flight_hours)
    curve_of(Event("", law), Mission(flight_hours, flight_hours))
    if isinstance(law, laws.Exposed) and _flights(law.hours, flight_hours) > 1:
        return laws.Latent(law.rate_per_hour, law.hours, by_phase=law.by_phase, phase=law.phase)
    if isinstance(law, laws.Latent) and law.check_hours and law.first_check_hours is not None:
        return replace(law, check_hours=max(law.check_hours, law.first_check_hours), first_check_hours=None)
    return law


def resolved(law: Law, hours: float | None) -> Law:
    """The law that a formula spells, if any. A time such as 20 × the mission's is exposure for that time."""
    match law:
        case laws.Formula(("exponential", float() | int() as rate, time)):
            return laws.Exposed(rate, evaluate(time, hours), phase=law.phase)
        case laws.Formula(("GLM", float(failed), float(rate), float(repair_rate), time)) if time == MISSION_TIME:
            return laws.Repairable(rate, repair_rate, failed)
        case laws.Formula(("Weibull", float(scale), float(shape), float(shift), time)) if time == MISSION_TIME:
            return laws.Weibull(scale, shape, shift_hours=shift)
    return law


def _curve(law: Law | None, mission: Mission, flown: int | None = None, age: int | None = None) -> Curve:
    """After `flown` of the mission's phases, or else at the end of the flight."""
    if law is None:
        return Curve(math.nan)
    if isinstance(law, Share):
        return _part(_curve(law.total, mission, flown, age), law.fraction)
    if isinstance(law, laws.Formula):
        spelled = resolved(law, mission.flight_hours or mission.hours)
        if faults := spelled.faults():
            raise ValueError(faults[0])
        # GLM and Weibull do not say when a failure is found, so over flights they are not guessed at.
        law = spelled if isinstance(spelled, laws.Exposed) else law
    if mission.phases and (fault := phases.law_fault(law, mission.phases)):
        raise ValueError(f"it {fault}")
    if law.by_phase and mission.flight_hours is None:
        raise ValueError("it has rates by phase, which need a flight profile")
    life = _Life(mission.flight_hours or 0.0, mission.life_hours or 0.0, mission.flights, age, mission.phases, flown)
    match law:
        case laws.State(occurred):
            return Curve(float(occurred), by_flight=lambda flights: (np.full(len(flights), float(occurred)),) * 2)
        case laws.Fixed(probability):
            return Curve(probability * life.share(law))
        case laws.PerDemand(probability, demands):
            demands *= life.share(law)
            return Curve(failed_by(-demands * math.log1p(-probability)) if probability < 1 else float(demands > 0))
    if mission.flight_hours is None:
        return _at_mission_time(law, mission.hours)
    return life.curve(law)


def _part(total: Curve, fraction: float) -> Curve:
    def by_flight(flights: Flights) -> tuple[Floats, Floats]:
        dispatch, end = total.at(flights)
        return dispatch * fraction, end * fraction

    rate = total.rate_per_hour and total.rate_per_hour * fraction
    scaled = by_flight if total.by_flight else None
    return replace(total, full=total.full * fraction, by_flight=scaled, rate_per_hour=rate, windows=None)


def _at_mission_time(law: Law, hours: float | None) -> Curve:
    match law:
        case laws.Exposed(rate, time, start):
            return _once(rate, time, start or 0.0)
        case laws.Given(_, at_end):
            return Curve(max(at_end))
        case laws.Formula(expression):
            if not 0 <= (probability := evaluate(expression, hours)) <= 1:
                raise ValueError(f"its probability {probability:g} is not between 0 and 1")
            return Curve(probability)
    if hours is None:
        raise NeedsTime
    match law:
        case laws.Evident(rate):
            return _once(rate, hours, 0.0)
        case laws.Latent(rate, interval, first):
            time = since_check(interval, interval if first is None else first, hours) if interval else hours
            return _once(rate, time, hours - time)
        case laws.Monitored(rate, coverage, covered, uncovered):
            times = [hours if time is None else min(time, hours) for time in (covered, uncovered)]
            hazard = rate * (coverage * times[0] + (1 - coverage) * times[1])
            return Curve(failed_by(hazard), rate_per_hour=rate, exposure_hours=max(times))
        case laws.Repairable(rate, repair_rate, initially_failed):
            return Curve(unavailability(initially_failed, rate, repair_rate, hours), rate_per_hour=rate)
    assert isinstance(law, laws.Weibull)
    age = since_check(law.replacement_hours, law.replacement_hours, hours) if law.replacement_hours else hours
    time = min(age, since_check(law.check_hours, law.check_hours, hours)) if law.check_hours else age
    return Curve(failed_by(float(np.diff(_wear(law, np.array([age - time, age])))[0])), exposure_hours=time)


def _once(rate: float, hours: float, start: float | None) -> Curve:
    windows = None if start is None else (Window(rate, start, start + hours),)
    return Curve(failed_by(rate * hours), rate_per_hour=rate, exposure_hours=hours, windows=windows)


def _wear(law: laws.Weibull, age: NDArray[np.floating]) -> Floats:
    # Capped, so that the difference of two huge hazards is not inf − inf.
    with np.errstate(over="ignore"):
        hazard = (np.maximum(age - law.shift_hours, 0) / law.scale_hours) ** law.shape
    return np.where(hazard > 1e200, 1e200 * (1 + age), hazard)


def _flights(hours: float, flight_hours: float) -> int:
    """Rounded up, but not for the last bit of a binary fraction."""
    return max(1, math.ceil(hours / flight_hours * (1 - 1e-12)))


@dataclass(frozen=True)
class _Life:
    flight_hours: float
    life_hours: float
    flights: int
    since_check: int | None = None
    flight_phases: phases.Phases = ()
    # The curves end after this many of those phases; None is the whole flight.
    flown: int | None = None

    def share(self, law: Law) -> float:
        """Of one flight's hazard, what the law has gathered by the end."""
        if self.flown in (None, len(self.flight_phases)):
            return 1.0
        return min(math.fsum(phases.shares_of(law, self.flight_phases)[: self.flown]), 1.0)

    @property
    def until(self) -> float:
        if self.flown is None or self.flown == len(self.flight_phases):
            return math.inf
        return phases.starts_of(self.flight_phases)[self.flown]

    def _timed(self, law: Law, even: Window) -> tuple[Window, ...] | None:
        """When the failure arises, given when it would at an even rate."""
        if law.phase is not None:
            return None
        if not law.by_phase:
            return (replace(even, until=self.until),)
        if even.period > 1 or even.start < 0 or law.by_phase[-1][1]:
            # A chain of orders takes the rate to be even over the earlier flights.
            return None
        own = tuple((name, hours) for name, hours, _ in law.by_phase[:-1])
        hazard, starts = even.rate_per_hour * (even.end - even.start), phases.starts_of(own)
        spans = ((max(start, even.start), min(end, even.end)) for start, end in pairwise(starts))
        return tuple(
            Window(hazard * share / (end - start), start, end, until=self.until)
            for share, (start, end) in zip(phases.shares_of(law, own), spans, strict=True)
            if share and end > start
        )

    def curve(self, law: Law) -> Curve:
        match law:
            case laws.Evident(rate, operating):
                return self._latent(law, rate, self.flight_hours, operating)
            case laws.Exposed():
                return self._exposed(law)
            case laws.Latent(rate, _, _, operating) if self.since_check is not None:
                return self._aged(law, rate, operating, self.since_check)
            case laws.Latent(rate, interval, first, operating):
                return self._latent(law, rate, max(interval or self.life_hours, first or 0.0), operating)
            case laws.Monitored():
                return self._monitored(law)
            case laws.Repairable():
                return self._repairable(law)
            case laws.Weibull():
                return self._weibull(law)
            case laws.Given(at_dispatch, at_end):
                if self.flown and law.at_phase_ends:
                    at_end = law.at_phase_ends[self.flown - 1]
                elif not self.share(law):
                    at_end = at_dispatch
                dispatch, end = np.array(at_dispatch, float), np.array(at_end, float)
                return self._tabled(len(end), lambda flights: (dispatch[flights % len(end)], end[flights % len(end)]))
        assert isinstance(law, laws.Formula) and isinstance(law.expression, tuple)
        raise ValueError(f"its expression, {law.expression[0]}, has no meaning per flight; solve it with --hours")

    def _exposed(self, law: laws.Exposed) -> Curve:
        rate, hours, start = law.rate_per_hour, law.hours, law.start_hours
        if not phases.is_short(law, self.flight_hours):
            return self._latent(law, rate, hours, None)
        windows = None
        if start is not None and start + hours <= self.flight_hours * (1 + 1e-9):
            windows = self._timed(law, Window(rate, start, start + hours))
        full = failed_by(rate * hours * self.share(law))
        return Curve(full, rate_per_hour=rate, exposure_hours=hours, windows=windows)

    def _latent(self, law: Law, rate: float, interval: float, operating_hours: float | None) -> Curve:
        hours, share = operating_hours or self.flight_hours, self.share(law)
        cycle = _flights(interval, self.flight_hours)
        period = min(cycle, self.flights)
        # When, between two flights, the hours on the ground fall is not known.
        windows = self._timed(law, Window(rate, 0.0, hours, min(cycle, 2**53))) if hours == self.flight_hours else None

        def by_flight(flights: Flights) -> tuple[Floats, Floats]:
            dispatch = -np.expm1(-min(rate * hours, CERTAIN) * (flights % period))
            return dispatch, dispatch + (1 - dispatch) * failed_by(rate * (hours * share))

        latent = cycle > 1
        full = failed_by(rate * (hours * (cycle - 1 + share)))
        return Curve(full, period, by_flight if latent else None, latent, rate, hours * cycle, windows)

    def _aged(self, law: Law, rate: float, operating_hours: float | None, age: int) -> Curve:
        hours = operating_hours or self.flight_hours
        dispatch, end = failed_by(rate * hours * age), failed_by(rate * hours * (age + self.share(law)))
        windows = self._timed(law, Window(rate, -age * hours, hours)) if hours == self.flight_hours else None
        return Curve(end, 1, lambda at: (np.full(len(at), dispatch), np.full(len(at), end)), True, windows=windows)

    def _monitored(self, law: laws.Monitored) -> Curve:
        shares = phases.parts_of(law, self.flight_hours, self.life_hours)
        parts = [self._exposed(share) for share in shares]
        if self.since_check is not None and law.coverage < 1:
            hidden = phases.parts_of(replace(law, uncovered_hours=None), self.flight_hours, self.life_hours)[-1]
            parts[-1] = self._aged(hidden, hidden.rate_per_hour, None, self.since_check)
        if len(parts) == 1:
            return parts[0]
        one, other = parts

        def by_flight(flights: Flights) -> tuple[Floats, Floats]:
            (dispatch, end), (other_dispatch, other_end) = one.at(flights), other.at(flights)
            return dispatch + (1 - dispatch) * other_dispatch, end + (1 - end) * other_end

        return Curve(
            full=one.full + (1 - one.full) * other.full,
            period=min(math.lcm(one.period, other.period), self.flights),
            by_flight=by_flight,
            latent=one.latent or other.latent,
            rate_per_hour=law.rate_per_hour,
            exposure_hours=max(one.exposure_hours or 0.0, other.exposure_hours or 0.0),
            windows=one.windows + other.windows if one.windows and other.windows else None,
        )

    def _repairable(self, law: laws.Repairable) -> Curve:
        total = law.rate_per_hour + law.repair_rate_per_hour
        settled = law.rate_per_hour / total if total else 0.0
        hours = self.flight_hours * self.share(law)

        def by_flight(flights: Flights) -> tuple[Floats, Floats]:
            decay = -min(total * self.flight_hours, CERTAIN) * flights
            dispatch = -settled * np.expm1(decay) + law.initially_failed * np.exp(decay)
            return dispatch, dispatch + (1 - dispatch) * failed_by(law.rate_per_hour * hours)

        repair_hours = 1 / law.repair_rate_per_hour if law.repair_rate_per_hour else math.inf
        exposure = min(self.flight_hours + repair_hours, self.life_hours)
        return replace(self._tabled(self.flights, by_flight), rate_per_hour=law.rate_per_hour, exposure_hours=exposure)

    def _weibull(self, law: laws.Weibull) -> Curve:
        replaced = min(_flights(law.replacement_hours or self.life_hours, self.flight_hours), self.flights)
        checked = min(_flights(law.check_hours, self.flight_hours), self.flights) if law.check_hours else replaced
        flown = self.share(law)

        def by_flight(flights: Flights) -> tuple[Floats, Floats]:
            age = flights % replaced
            known_good = age - np.minimum(age, flights % checked if self.since_check is None else self.since_check)
            good, dispatch, end = (_wear(law, self.flight_hours * when) for when in (known_good, age, age + flown))
            return -np.expm1(good - dispatch), -np.expm1(good - end)

        exposure = min(replaced, checked) * self.flight_hours
        return replace(self._tabled(math.lcm(replaced, checked), by_flight), exposure_hours=exposure)

    def _tabled(self, period: int, by_flight: Callable[[Flights], tuple[Floats, Floats]]) -> Curve:
        period = min(period, self.flights)
        dispatch, end = by_flight(np.arange(period))
        return Curve(float(end.max()), period, by_flight, bool(dispatch.any()))
