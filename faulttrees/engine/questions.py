"""Questions put to a tree: which cut sets, what if, and how far may a rate or an interval go."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from assessments.projects.errors import Problem, Refused
from faulttrees.engine import laws
from faulttrees.engine.budget import Progress, Watch
from faulttrees.engine.commoncause import expanded
from faulttrees.engine.curves import resolved
from faulttrees.engine.cutsets import Analysis
from faulttrees.engine.laws import Law
from faulttrees.engine.life import checked, curves_of, figure_on, top_figures
from faulttrees.engine.model import Mission, Model
from faulttrees.engine.results import Budget, CutSets, Figures, Limit, SweepPoint

# Rates are tried upwards through these powers of ten, and the limit is then found to this many digits.
POWERS = range(-30, 4)
RATE_PRECISION = 1e-7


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
    model = expanded(checked(model))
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
) -> Limit:
    """In hours, a whole number of flights, for these events checked together. One flight more misses the objective."""
    if not (flight_hours := mission.flight_hours):
        raise Refused("A check interval needs a flight profile.")
    study = _Study(model, mission, events, _watch(budget, progress, "Trying check intervals"))
    steps = sorted({min(2**power, mission.flights) for power in range(mission.flights.bit_length() + 1)})

    def middle(met: float, missed: float) -> float | None:
        flights = round(met / flight_hours) + round(missed / flight_hours)
        return flights // 2 * flight_hours if missed - met > 1.5 * flight_hours else None

    return study.limit("check_hours", [step * flight_hours for step in steps], middle, objective, basis)


def highest_rate(
    model: Model,
    mission: Mission,
    events: Sequence[str],
    objective: float,
    basis: str = "per_flight_hour",
    budget: Budget | None = None,
    progress: Progress | None = None,
) -> Limit:
    """The rate per hour, or the probability of a fixed event, that these events may all have."""
    study = _Study(model, mission, events, _watch(budget, progress, "Trying rates"))
    fields = {law.figure for law in study.laws.values()}
    if fields not in ({"rate_per_hour"}, {"probability"}):
        raise Refused("Choose events that all have a rate, or that all have a probability.")
    steps = [0.0, *(10.0**power for power in POWERS if power <= 0 or "rate_per_hour" in fields)]

    def middle(met: float, missed: float) -> float | None:
        return math.sqrt(met * missed) if met and missed > met * (1 + RATE_PRECISION) else None

    return study.limit("", steps, middle, objective, basis)


def dispatched_with(
    model: Model,
    mission: Mission,
    failed: Collection[str],
    budget: Budget | None = None,
    progress: Progress | None = None,
) -> Figures:
    """The risk of a flight begun with these items failed. Nothing is subtracted: that dispatch is taken as given."""
    model = expanded(checked(model))
    _require_events(model, failed)
    model = model.with_laws(dict.fromkeys(failed, laws.State(True)))
    return top_figures(model, replace(mission, evident_top=False), _watch(budget, progress, "Solving the dispatch"))


class _Study:
    def __init__(self, model: Model, mission: Mission, events: Sequence[str], watch: Watch) -> None:
        self.model, self.mission, self.watch = checked(model), mission, watch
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

    def figures(self, field: str, value: float) -> Figures:
        changed: Mapping[str, Law] = {name: _changed(name, law, field, value) for name, law in self.laws.items()}
        return top_figures(self.model.with_laws(changed), self.mission, self.watch)

    def limit(
        self,
        field: str,
        steps: Sequence[float],
        middle: Callable[[float, float], float | None],
        objective: float,
        basis: str,
    ) -> Limit:
        """Climbs to the first step that misses, then halves the gap. The figure need not rise all the way: with an
        evident top it falls again once an item has nearly always failed before dispatch."""
        if not 0 < objective < math.inf:
            raise Refused("The objective must be a number above 0.")
        best: tuple[float, Figures] | None = None
        missed: float | None = None
        pending = list(steps)
        while pending:
            value = pending[0]
            self.watch.check(1 - len(pending) / len(steps))
            figures = self.figures(field, value)
            if figure_on(figures, basis) <= objective:
                best = (value, figures)
            elif best is None:
                return {"outcome": "none", "value": None, "figures": figures}
            else:
                missed = value
            pending = pending[1:] if missed is None else list(filter(None, [middle(best[0], missed)]))
        assert best is not None
        if missed is None:
            return {"outcome": "any", "value": None, "figures": best[1]}
        return {"outcome": "found", "value": best[0], "figures": best[1]}


def _changed(name: str, law: Law, field: str, value: float) -> Law:
    if field == "check_hours":
        match law:
            case laws.Evident(rate, operating) | laws.Latent(rate, _, _, operating):
                law = laws.Latent(rate, operating_hours=operating)
            case laws.Exposed(rate):
                law = laws.Latent(rate)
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
