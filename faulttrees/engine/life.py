"""Runs a compiled tree over every flight of the life. Flights that repeat an earlier one are solved once."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

import numpy as np

from assessments.projects.errors import Refused
from faulttrees.engine.bounds import enclosed
from faulttrees.engine.budget import Watch
from faulttrees.engine.circuit import Circuit
from faulttrees.engine.commoncause import expanded
from faulttrees.engine.compiling import compiled
from faulttrees.engine.curves import Curve, Floats, at_earlier_edge, curve_of
from faulttrees.engine.laws import State
from faulttrees.engine.logic import Logic
from faulttrees.engine.model import Mission, Model
from faulttrees.engine.priority import without_priority
from faulttrees.engine.results import BASES, Figures
from faulttrees.engine.tape import LANES
from faulttrees.engine.validation import validate, window_problems

# Bound the memory and the time of one stretch of flights.
MOST_CELLS = 4_000_000
MOST_ROWS_BY_FLIGHTS = 2_000_000_000
CURVE_POINTS = 1200
# More teeth than this make a band in a plot of the life.
MOST_TEETH_WITHOUT_CLOSE_UP = 30
TEETH_IN_CLOSE_UP = 6


def checked(model: Model, mission: Mission | None = None) -> Model:
    """What the top event rests on, refused if anything in it is wrong."""
    if not model.top:
        raise Refused("The tree has no top gate.")
    model = model.under(model.top)
    validate(model)
    if mission and (found := list(window_problems(model, mission))):
        raise Refused(problems=found)
    return model


def curves_of(model: Model, mission: Mission) -> dict[str, Curve]:
    """Events with the same law share one curve."""
    known: dict[object, Curve] = {}
    curves = {}
    for event in model.events:
        key = (event.law, event.kind == "development_error")
        curves[event.name] = known.get(key) or known.setdefault(key, curve_of(event, mission))
    return curves


def reason_not_to_subtract(model: Model) -> str:
    if any(gate.kind in ("not", "xor") for gate in model.gates):
        return "the tree has NOT or XOR gates"
    if any(event.law == State(True) for event in model.events) and Logic(model).causes_top_event(()):
        return "the top event is present with nothing failed"
    return ""


def subtracts(model: Model, mission: Mission) -> bool:
    return mission.evident_top and not reason_not_to_subtract(model)


def figures(mission: Mission, full: float, worst: float = math.nan, average: float = math.nan) -> Figures:
    def known(value: float) -> float | None:
        return None if math.isnan(value) else min(float(value), 1.0)

    flown = mission.flight_hours is not None
    mean = known(average) if flown else None
    return {
        "probability": known(full),
        "worst_flight": known(worst) if flown else None,
        "average_flight": mean,
        "per_flight_hour": mean / mission.flight_hours if mean is not None and mission.flight_hours else None,
    }


def figure_on(found: Figures, basis: str) -> float:
    if basis not in BASES:
        raise Refused(f"The basis must be one of {', '.join(BASES)}.")
    value = dict(found)[basis]
    if not isinstance(value, float):
        raise Refused(f"The {basis.replace('_', ' ')} is unknown: an event has no data, or there is no flight profile.")
    return value


def mean_over_life(cycle: Floats, flights: int) -> float:
    """The last cycle of a life may be cut short."""
    cycles, rest = divmod(flights, len(cycle))
    return float(cycle.sum() * cycles + cycle[:rest].sum()) / flights


def repeated(period: Floats, length: int) -> Floats:
    """As `np.resize`, which takes a step for each repetition."""
    return np.tile(period, -(-length // len(period)))[:length]


def common_period(curves: Sequence[Curve], flights: int) -> int:
    return min(math.lcm(*{curve.period for curve in curves}), flights)


@dataclass(frozen=True)
class Outcome:
    upper: list[Figures]
    lower: list[Figures]
    # The first root's upper figure in each distinct flight.
    by_flight: Floats

    def curve(self, flights: int) -> list[list[float]]:
        return _thinned(repeated(self.by_flight, flights), 0)

    def close_up(self, flights: int) -> list[list[float]]:
        values = repeated(self.by_flight, flights)
        # A tooth ends where the figure falls by enough to be seen.
        edges = [0, *(np.flatnonzero(np.diff(values) < -1e-3 * values.max()) + 1).tolist(), flights]
        if len(edges) - 1 <= MOST_TEETH_WITHOUT_CLOSE_UP:
            return []
        # The first of equals, whatever the rounding on this machine.
        worst = int(np.argmax(values >= values.max() * (1 - 1e-9)))
        last = min(max(bisect_right(edges, worst) + 1, TEETH_IN_CLOSE_UP), len(edges) - 1)
        start = edges[last - TEETH_IN_CLOSE_UP]
        return _thinned(values[start : edges[last]], start)


def _thinned(values: Floats, flights_before: int) -> list[list[float]]:
    if np.isnan(values).any():
        return []
    flights = len(values)
    kept = set(range(flights)) if flights <= CURVE_POINTS else {0, flights - 1}
    if flights > CURVE_POINTS:
        edges = np.linspace(0, flights, CURVE_POINTS // 2, dtype=int).tolist()
        for start, end in pairwise(edges):
            kept.update((start + int(values[start:end].argmin()), start + int(values[start:end].argmax())))
    return [[flights_before + flight + 1, float(values[flight])] for flight in sorted(kept)]


class Life:
    """Some gates of a model whose groups are expanded, compiled. With `partial`, those past the budget get bounds."""

    def __init__(
        self,
        model: Model,
        mission: Mission,
        curves: Mapping[str, Curve],
        roots: Sequence[str],
        watch: Watch,
        *,
        partial: bool = False,
        like: "Life | None" = None,
    ) -> None:
        """`like` has the same roots and house events; its diagram serves again if the logic is the same."""
        self.mission, self.watch = mission, watch
        self.static = static = without_priority(model, curves, roots, mission.flights)
        self._uppers, self._lowers = list(roots), [static.lower.get(name, name) for name in roots]
        self._outputs = list(dict.fromkeys(self._uppers + self._lowers))
        if partial:
            self._names = static.model.below(*self._outputs)
            self._outputs = list(dict.fromkeys(self._outputs + [n for n in self._names if n in static.model.gate]))
        if like and like.static.model.gates == static.model.gates and like._outputs == self._outputs:
            self.circuit: Circuit = like.circuit
        else:
            self.circuit = compiled(static.model, self._outputs, watch, partial=partial)
        self.unbuilt = {self._outputs[place] for place in np.flatnonzero(self.circuit.outputs < 0)}
        self._curves = [static.curves[name] for name in self.circuit.events]
        self.earlier = [
            Life(model, mission.whole, at_earlier_edge(curves, place), roots, watch, partial=partial, like=self)
            for place in range(len(mission.earlier_edges))
        ]
        self.period = common_period([one for life in (self, *self.earlier) for one in life._curves], mission.flights)

    @property
    def exact(self) -> bool:
        return all(life._exact for life in (self, *self.earlier))

    @property
    def _exact(self) -> bool:
        return self._uppers == self._lowers and self.unbuilt.isdisjoint(self._uppers)

    def outcome(self, *, subtract: bool = False, flights: bool = True) -> Outcome:
        """With `subtract`, each flight's figure is the chance at its end less that at dispatch."""
        at_full = _between([life._at_full() for life in (self, *self.earlier)])
        worst, average = np.zeros_like(at_full), np.zeros_like(at_full)
        by_flight = np.zeros(self.period)
        if flights and self.mission.flight_hours:
            cycles, rest = divmod(self.mission.flights, self.period)
            for first, last in self._stretches():
                dispatch, end, starts, periods = self._tables(first, last)
                edges = [self._bounds(end, starts, periods, last - first)]
                edges += (life._bounds(*life._tables(first, last)[1:], last - first) for life in self.earlier)
                if subtract and self.mission.from_dispatch:
                    edges.append(self._bounds(dispatch, starts, periods, last - first))
                values = _between(edges)
                worst = np.maximum(worst, values.max(axis=2))
                last_cycle = values[:, :, : max(rest - first, 0)]
                average += (values.sum(axis=2) * cycles + last_cycle.sum(axis=2)) / self.mission.flights
                by_flight[first:last] = values[0, 0]
        else:
            worst = average = np.full_like(at_full, np.nan)
        upper, lower = (
            [figures(self.mission, *row) for row in zip(at_full[side], worst[side], average[side], strict=True)]
            for side in (0, -1)
        )
        return Outcome(upper, lower, by_flight)

    def _at_full(self) -> Floats:
        count = len(self._curves)
        full = np.array([curve.full for curve in self._curves], float)
        return self._bounds(full, np.arange(count, dtype=np.int32), np.ones(count, np.int32), 1)[:, :, 0]

    def _stretches(self) -> Iterator[tuple[int, int]]:
        long_curves = len({id(curve) for curve in self._curves if curve.period > 1000})
        cells = long_curves + len(self._outputs) * (4 if self.unbuilt else 1) + len(self._curves) * bool(self.unbuilt)
        most = min(MOST_CELLS // cells, MOST_ROWS_BY_FLIGHTS // (len(self.circuit.rows) + 1), 32768)
        size = max(most // LANES, 1) * LANES
        for first in range(0, self.period, size):
            if first:
                self.watch.check(first / self.period)
            yield first, min(first + size, self.period)

    def _tables(self, first: int, last: int) -> tuple[Floats, Floats, np.ndarray, np.ndarray]:
        places: dict[int, tuple[int, int]] = {}
        dispatch, end, size = [np.zeros(0)], [np.zeros(0)], 0
        flights = np.arange(first, last)
        for curve in self._curves:
            if id(curve) not in places:
                whole = first == 0 and curve.period <= last
                before, after = curve.cycle if whole else curve.at(flights[: curve.period])
                dispatch.append(before)
                end.append(after)
                places[id(curve)] = (size, len(after))
                size += len(after)
        starts, periods = (np.array([places[id(c)][part] for c in self._curves], np.int32) for part in (0, 1))
        return np.concatenate(dispatch), np.concatenate(end), starts, periods

    def _bounds(self, table: Floats, starts: np.ndarray, periods: np.ndarray, columns: int) -> Floats:
        """Indexed by side (the upper, then the lower unless it is the same), root and column."""
        series = self.circuit.series(table, starts, periods, columns)
        if self._exact:
            return series[None, : len(self._uppers)]
        known = {name: row for name, row in zip(self._outputs, series, strict=True) if name not in self.unbuilt}
        if not self.unbuilt:
            return np.array([[known[name] for name in side] for side in (self._uppers, self._lowers)])
        for name, start, period in zip(self.circuit.events, starts, periods, strict=True):
            known[name] = repeated(table[start : start + period], columns)
        for event in self.static.model.events:
            if isinstance(event.law, State):
                known[event.name] = np.full(columns, float(event.law.occurred))
        found = enclosed(self.static.model, self._names, known)
        return np.array([[found[name].upper for name in self._uppers], [found[name].lower for name in self._lowers]])


def _between(edges: Sequence[Floats]) -> Floats:
    """The first less the second, plus the third less the fourth, and so on. Each is indexed by side first."""
    # The upper bound at a stretch's end less the lower at its start, and the other way round.
    gains = [np.maximum(end - start[::-1], 0) for end, start in zip(edges[::2], edges[1::2], strict=False)]
    gains += edges[-1:] if len(edges) % 2 else ()
    # The sum of several upper bounds may pass the bound on all that is present at the end.
    return gains[0] if len(gains) == 1 else np.minimum(reduce(np.add, gains), edges[0][:1])


def top_figures(model: Model, mission: Mission, watch: Watch, *, flights: bool = True) -> Figures:
    """Of a checked model, for questions that solve it many times; upper bounds where order cannot be solved."""
    model = expanded(model)
    life = Life(model, mission, curves_of(model, mission), [model.top], watch)
    return life.outcome(subtract=subtracts(model, mission), flights=flights).upper[0]
