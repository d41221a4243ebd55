"""Questions put to a tree: which cut sets, what if, and how far may a rate or an interval go."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from assessments.projects.errors import Problem, Refused
from faulttrees.engine import laws
from faulttrees.engine.budget import Progress, Watch
from faulttrees.engine.ceilings import doubtful_intervals, highest_value
from faulttrees.engine.commoncause import Share, expanded
from faulttrees.engine.curves import Curve, Floats, curve_of, curve_since_check, resolved
from faulttrees.engine.cutsets import Analysis
from faulttrees.engine.laws import Law
from faulttrees.engine.life import Life, Outcome, checked, curves_of, figure_on, subtracts, top_figures
from faulttrees.engine.model import Event, Mission, Model
from faulttrees.engine.phases import PRESENT
from faulttrees.engine.results import Budget, CutSets, Figures, Limit, SweepPoint

# Rates are tried upwards through these powers of ten, and the limit is then found to this many digits.
POWERS = range(-30, 4)
RATE_PRECISION = 1e-7
# Where the figure can fall again.
STEPS_PER_DECADE = 5


def cut_sets(
    model: Model,
    mission: Mission,
    most: int = 100,
    max_order: int | None = None,
    min_probability: float = 0.0,
    holding: Collection[str] = (),
    without: Collection[str] = (),
    budget: Budget | None = None,
    progress: Progress | None = None,
) -> CutSets:
    """The most probable of the cut sets that hold all of `holding` and none of `without`.

    The count is of all that pass those filters and `max_order`; `min_probability` only ends the list.
    """
    model = expanded(checked(model, mission))
    _require_events(model, [*holding, *without])
    analysis = Analysis(model, mission, curves_of(model, mission), _watch(budget, progress, "Finding cut sets"))
    chosen = every = analysis.family()
    if holding:
        chosen = chosen.having(len(set(holding)), len(set(holding)), set(holding))
    if without:
        chosen = chosen.having(0, 0, set(without))
    if max_order is not None and max_order < len(chosen.count_by_order()) - 1:
        chosen = chosen.having(0, max(max_order, 0))
    return analysis.listing(every, chosen, most, min_probability)


def sweep(
    model: Model,
    mission: Mission,
    events: Sequence[str],
    values: Sequence[float],
    field: str = "",
    budget: Budget | None = None,
    progress: Progress | None = None,
) -> list[SweepPoint]:
    """The figures with this field of the events' laws, by default the rate or probability, set to each value."""
    study = _Study(model, mission, events, _watch(budget, progress, "Sweeping"))
    points: list[SweepPoint] = []
    for value in values:
        study.watch.check(len(points) / len(values))
        points.append({**study.figures(field, value), "value": value})
    return points


def longest_check_interval(
    model: Model,
    mission: Mission,
    events: Sequence[str],
    objective: float,
    basis: str = "per_flight_hour",
    budget: Budget | None = None,
    progress: Progress | None = None,
    most: float | None = None,
) -> Limit:
    """In hours, a whole number of flights, for these events checked together; at most `most`.

    It is a ceiling: every shorter interval meets the objective too, and one flight more misses it.
    """
    if not (flight_hours := mission.flight_hours):
        raise Refused("A check interval needs a flight profile.")
    study = _Study(model, mission, events, _watch(budget, progress, "Trying check intervals"))
    meets = study.judge("check_hours", objective, basis)
    longest = mission.flights if most is None else min(math.floor(most / flight_hours * (1 + 1e-12)), mission.flights)
    if not meets(flight_hours) or longest < 1:
        return study.limit("none", "check_hours", flight_hours)
    per_flight = objective * flight_hours if basis == "per_flight_hour" else objective
    mean = basis in ("per_flight_hour", "average_flight")
    for flights in doubtful_intervals(partial(study.since_check, basis), mission.flights, longest, per_flight, mean):
        study.watch.check(flights / longest)
        if not meets(flights * flight_hours):
            return study.limit("found", "check_hours", (flights - 1) * flight_hours)
    # At full exposure, an event that is never checked also counts the life's last part of a flight.
    if most is None and meets(life_hours := mission.life_hours or flight_hours):
        return study.limit("any", "check_hours", life_hours)
    return study.limit("found", "check_hours", longest * flight_hours, capped=most is not None)


def highest_rate(
    model: Model,
    mission: Mission,
    events: Sequence[str],
    objective: float,
    basis: str = "per_flight_hour",
    budget: Budget | None = None,
    progress: Progress | None = None,
    most: float | None = None,
) -> Limit:
    """The rate per hour, or the probability of a fixed event, that these events may all have; at most `most`.

    It is a ceiling too. With an evident top, an order or a NOT, the figure can fall again as the rate rises.
    """
    study = _Study(model, mission, events, _watch(budget, progress, "Trying rates"))
    fields = {law.figure for law in study.laws.values()}
    if fields not in ({"rate_per_hour"}, {"probability"}):
        raise Refused("Choose events that all have a rate, or that all have a probability.")
    meets = study.judge("", objective, basis)
    if not meets(0.0):
        return study.limit("none", "", 0.0)
    highest = 10.0 ** POWERS[-1] if "rate_per_hour" in fields else 1.0
    highest = highest if most is None else min(most, highest)
    # Nothing saturates, and so nothing turns, while the events stay improbable over the whole life.
    turning = 1e-3 / max(mission.life_hours or mission.hours or 1.0, 1.0)
    rising = not mission.evident_top and all(gate.kind not in ("not", "xor", "priority") for gate in study.model.gates)

    def figure(value: float) -> float:
        study.watch.check(0.5)
        return figure_on(study.figures("", value), basis)

    finer = (power + step / STEPS_PER_DECADE for power in POWERS for step in range(1, STEPS_PER_DECADE))
    powers = [*POWERS, *(power for power in finer if not rising and 10**power > turning)]
    steps = sorted({highest, *(10.0**power for power in powers if 10.0**power < highest)})
    found = highest_value(figure, objective, steps, RATE_PRECISION)
    if found == highest and most is None:
        return study.limit("any", "", found)
    return study.limit("found", "", found, capped=found == most)


def dispatched_with(
    model: Model,
    mission: Mission,
    failed: Collection[str],
    budget: Budget | None = None,
    progress: Progress | None = None,
) -> Figures:
    """The risk of a flight begun with these items failed. Nothing is subtracted: that dispatch is taken as given.

    So a window counts all that is present in its phases, also where it is for what arises in them.
    """
    window = mission.window and replace(mission.window, way=PRESENT)
    mission = replace(mission, evident_top=False, window=window)
    model = expanded(checked(model, mission))
    _require_events(model, failed)
    model = model.with_laws(dict.fromkeys(failed, laws.State(True)))
    return top_figures(model, mission, _watch(budget, progress, "Solving the dispatch"))


class _Study:
    def __init__(self, model: Model, mission: Mission, events: Sequence[str], watch: Watch) -> None:
        self.model, self.mission, self.watch = checked(model, mission), mission, watch
        if not events:
            raise Refused("Choose at least one event.")
        _require_events(self.model, events)
        # The members of a common-cause group have one law, so they change together.
        fellows = [name for group in self.model.groups if set(events) & set(group.members) for name in group.members]
        curves_of(self.model, mission)
        self.laws: dict[str, Law] = {}
        for name in [*events, *fellows]:
            event = self.model.event[name]
            if event.law is None or event.kind == "development_error":
                raise Refused(problems=[Problem("It has no rate or probability to vary.", name)])
            self.laws[name] = resolved(event.law, mission.flight_hours or mission.hours)
        self._expanded = whole = expanded(self.model)
        self._curves, self._subtract = curves_of(whole, mission), subtracts(whole, mission)
        self._varied = [
            event
            for event in whole.events
            if (event.law.members[0] if isinstance(event.law, Share) else event.name) in self.laws
        ]
        self._life: Life | None = None
        self._figures: dict[tuple[str, float], Figures] = {}

    def figures(self, field: str, value: float) -> Figures:
        if (field, value) not in self._figures:
            curves = {
                name: curve_of(replace(event, law=law), self.mission) for name, event, law in self._laws(field, value)
            }
            self._figures[field, value] = self._outcome(curves).upper[0]
        return self._figures[field, value]

    def since_check(self, basis: str, age: int) -> Floats:
        """The figure of each distinct flight, were it to come `age` flights after the check."""
        self.watch.check(age / self.mission.flights)
        unchecked = self._laws("check_hours", self.mission.life_hours or 0.0)
        curves = {name: curve_since_check(law, self.mission, age) for name, _, law in unchecked}
        outcome = self._outcome(curves, flights=basis != "probability")
        return np.array([outcome.upper[0]["probability"]]) if basis == "probability" else outcome.by_flight

    def _laws(self, field: str, value: float) -> Iterator[tuple[str, Event, Law]]:
        changed = {name: _changed(name, law, field, value) for name, law in self.laws.items()}
        for event in self._varied:
            if isinstance(event.law, Share):
                yield event.name, event, replace(event.law, total=changed[event.law.members[0]])
            else:
                yield event.name, event, changed[event.name]

    def _outcome(self, curves: Mapping[str, Curve], *, flights: bool = True) -> Outcome:
        model = self._expanded
        self._life = Life(model, self.mission, self._curves | dict(curves), [model.top], self.watch, like=self._life)
        return self._life.outcome(subtract=self._subtract, flights=flights)

    def judge(self, field: str, objective: float, basis: str) -> Callable[[float], bool]:
        if not 0 < objective < math.inf:
            raise Refused("The objective must be a number above 0.")
        return lambda value: figure_on(self.figures(field, value), basis) <= objective

    def limit(self, outcome: Literal["found", "any", "none"], field: str, value: float, capped: bool = False) -> Limit:
        figures = self.figures(field, value)
        return {
            "outcome": outcome,
            "value": value if outcome == "found" else None,
            "figures": figures,
            "capped": capped,
        }


def _changed(name: str, law: Law, field: str, value: float) -> Law:
    if field == "check_hours":
        match law:
            case laws.Evident(rate, operating) | laws.Latent(rate, _, _, operating):
                law = laws.Latent(rate, operating_hours=operating, by_phase=law.by_phase, phase=law.phase)
            case laws.Exposed(rate):
                # The mean over a part of the flight says nothing of the rest.
                whole = [(hours, one) for _, hours, one in law.by_phase]
                mean = sum(hours * one for hours, one in whole) / sum(hours for hours, _ in whole) if whole else rate
                law = laws.Latent(mean, by_phase=law.by_phase)
            case laws.Monitored():
                field = "uncovered_hours"
    field = field or law.figure
    if field not in vars(law) or isinstance(law, laws.Given | laws.Formula | laws.State):
        raise Refused(problems=[Problem(f"It has no {field.replace('_', ' ') or 'rate'} to vary.", name)])
    law = law.changed(**{field: value})
    if faults := law.faults():
        raise Refused(problems=[Problem(f"With that value, {faults[0]}.", name)])
    return law


def _require_events(model: Model, names: Iterable[str]) -> None:
    if missing := [name for name in names if name not in model.event]:
        raise Refused(problems=[Problem("It is not an event under this top event.", name) for name in missing])


def _watch(budget: Budget | None, progress: Progress | None, note: str) -> Watch:
    watch = Watch(budget, progress)
    watch.stage(0.0, 1.0, note)
    return watch
