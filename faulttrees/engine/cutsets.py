"""Lists and counts of a tree's minimal cut sets, and the importance of its events."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import islice, takewhile

import numpy as np

from faulttrees.engine import results
from faulttrees.engine.budget import Watch
from faulttrees.engine.compiling import compiled
from faulttrees.engine.curves import Curve, at_earlier_edge
from faulttrees.engine.families import Family
from faulttrees.engine.life import common_period, mean_over_life, repeated, subtracts
from faulttrees.engine.model import FAILURE_KINDS, Mission, Model
from faulttrees.engine.priority import cut_set_curve, order_ignored, ordered_gates
from faulttrees.engine.zbdd import minimal_cut_sets

MOST_SCREENED = 2_000
MOST_PAIRS = 20_000
# Below this share of the top's probability, a difference has lost too many digits and is solved for directly.
CANCELLATION = 1e-4


class Analysis:
    """Works on the logic with every priority gate as AND, which holds every set that can cause the top event."""

    def __init__(self, model: Model, mission: Mission, curves: Mapping[str, Curve], watch: Watch) -> None:
        self.model, self.mission, self.curves, self.watch = model, mission, curves, watch
        self.subtract = subtracts(model, mission) and mission.from_dispatch
        # The curves at each edge of the mission's window, with the sign that the edge has in a figure.
        self._edges = [(1, curves)]
        self._edges += (((-1) ** (n + 1), at_earlier_edge(curves, n)) for n in range(len(mission.earlier_edges)))
        self.unordered, _ = order_ignored(model, ordered_gates(model))
        self.circuit = compiled(self.unordered, [model.top], watch)
        self.full = np.array([curves[name].full for name in self.circuit.events], float)

    def family(self) -> Family:
        return minimal_cut_sets(self.circuit, self.watch)

    def listing(self, every: Family, chosen: Family, most: int, min_probability: float = 0.0) -> results.CutSets:
        """The most probable of the `chosen` sets, with their shares of `every` one."""
        ranked = takewhile(lambda names: not self._product(names) < min_probability, chosen.most_probable(self.full))
        orders = [self._order(curves) for _, curves in self._edges]
        listed: list[results.CutSet] = []
        for names in islice(ranked, most):
            self.watch.check(len(listed) / most)
            listed.append(self._cut_set(names, [order(names) for order in orders]))
        total = sum(
            sign * every.total(np.array([curves[name].full for name in self.circuit.events], float))
            for sign, curves in self._edges
        )
        total -= sum(self._unordered(one["events"]) * (1 - one["order_factor"]) for one in listed)
        for one in listed:
            one["share"] = (
                min(one["probability"] / total, 1.0) if one["probability"] is not None and total > 0 else None
            )
        listed.sort(key=lambda one: (-float(f"{one['probability'] or 0:.12e}"), len(one["events"]), one["events"]))
        counts = chosen.count_by_order()
        return {
            "count": sum(counts),
            "by_order": counts[1:],
            "listed": listed,
            "complete": len(listed) == sum(counts),
            "listed_share": min(math.fsum(one["share"] or 0 for one in listed), 1.0) if total > 0 else None,
        }

    def screening(self, family: Family) -> results.Screening:
        events, curves = self.circuit.events, self.curves
        failures = {name for name in events if self.model.event[name].kind in FAILURE_KINDS}
        latent = {name for name in events if curves[name].latent}
        errors = {name for name in events if self.model.event[name].kind == "development_error"}
        flight = (self.mission.flight_hours or 0.0) * (1 - 1e-9)
        short = {name for name in failures if (curves[name].exposure_hours or math.inf) < flight}
        single, no_failure = family.having(1, 1, failures), family.having(0, 0, failures)

        def only(members: set[str], among: set[str]) -> Family:
            """The sets that hold some of `members`, and nothing else of `among`."""
            return family.having(0, 0, among - members).having(1, None, members)

        return {
            "single_failures": sorted(failures.intersection(single.members())),
            "single_failure_sets": self._named(single, MOST_SCREENED),
            "two_failures": self._named(family.having(2, 2, failures), MOST_PAIRS),
            "no_failure": self._named(no_failure, MOST_SCREENED),
            "latent_only": self._named(only(latent, set(events)), MOST_SCREENED),
            "short_exposure_only": self._named(only(short, failures), MOST_SCREENED),
            "development_errors_only": self._named(only(errors, set(events)), MOST_PAIRS),
            "latent_events": sorted(latent.intersection(family.members())),
        }

    def importance(self, family: Family | None) -> list[results.Importance]:
        full = self.full
        top = float(self.circuit.probabilities(full)[0])
        if math.isnan(top):
            return []
        # The top does not depend on an unknown event, or it would be unknown itself.
        known = ~np.isnan(full)
        full = np.nan_to_num(full)
        slopes = self.circuit.gradient(full)
        given = {0.0: top - full * slopes, 1.0: top + (1 - full) * slopes}
        for state, conditional in given.items():
            for place in np.flatnonzero(conditional < CANCELLATION * top):
                self.watch.check()
                conditional[place] = self.circuit.probabilities(np.where(np.arange(len(full)) == place, state, full))[0]
        total = family.total(full) if family else 0.0
        shares = family.totals_holding(full) / total if family and 0 < total < math.inf else None
        rows: list[results.Importance] = []
        for place in np.flatnonzero(known):
            without, birnbaum = float(given[0.0][place]), float(slopes[place])
            reduction = top / without if without > 0 else math.inf
            rows.append(
                {
                    "event": self.circuit.events[place],
                    "birnbaum": birnbaum,
                    "fussell_vesely": _finite(float(full[place]) * birnbaum / top) if top else None,
                    "cut_set_share": None if shares is None else float(shares[place]),
                    "achievement_worth": _finite(float(given[1.0][place]) / top) if top else None,
                    "reduction_worth": (reduction if reduction < math.inf else "infinite") if top else None,
                }
            )
        return sorted(rows, key=lambda row: (-float(f"{row['fussell_vesely'] or 0:.12e}"), row["event"]))

    def _product(self, names: Sequence[str]) -> float:
        return math.prod([self.curves[name].full for name in names], start=1.0)

    def _unordered(self, names: Sequence[str]) -> float:
        return sum(sign * math.prod([curves[name].full for name in names], start=1.0) for sign, curves in self._edges)

    def _order(self, curves: Mapping[str, Curve]) -> Callable[[Sequence[str]], Curve | None]:
        return cut_set_curve(self.model, curves, self.mission.flights) if ordered_gates(self.model) else lambda _: None

    def _cut_set(self, names: list[str], orders: Sequence[Curve | None]) -> results.CutSet:
        probability = average = 0.0
        for place, ((sign, at_edge), order) in enumerate(zip(self._edges, orders, strict=True)):
            curves = [at_edge[name] for name in names] + ([order] if order else [])
            probability += sign * math.prod([curve.full for curve in curves], start=1.0)
            average += sign * self._average(curves, subtract=self.subtract and not place)
        return {
            "events": names,
            "probability": _finite(max(probability, 0.0)),
            "average_flight": _finite(max(average, 0.0) if self.mission.window else average),
            "share": None,
            "order_factor": orders[0].full if orders[0] else 1.0,
        }

    def _average(self, curves: Sequence[Curve], *, subtract: bool) -> float:
        if not self.mission.flight_hours:
            return math.nan
        period = common_period(curves, self.mission.flights)
        dispatch, end = np.ones(period), np.ones(period)
        for curve in curves:
            before, after = curve.cycle
            dispatch *= repeated(before, period) if curve.period > 1 else before
            end *= repeated(after, period) if curve.period > 1 else after
        return mean_over_life(end - dispatch * subtract, self.mission.flights)

    def _named(self, family: Family, most: int) -> results.Family:
        self.watch.check()
        count = sum(family.count_by_order())
        listed = list(islice(family.most_probable(self.full), most))
        return {"count": count, "listed": listed, "complete": len(listed) == count}


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
