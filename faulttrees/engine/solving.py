"""Solves a fault tree: its figures first, then whatever else was asked for and fits the budget."""

from dataclasses import replace

from faulttrees.engine import crosscheck
from faulttrees.engine.budget import OverBudget, Progress, Watch
from faulttrees.engine.commoncause import Share, expanded
from faulttrees.engine.curves import Curve
from faulttrees.engine.cutsets import Analysis
from faulttrees.engine.families import Family
from faulttrees.engine.laws import Evident, Latent
from faulttrees.engine.life import Life, checked, curves_of, figures, mean_over_life, reason_not_to_subtract, subtracts
from faulttrees.engine.model import Event, Gate, Mission, Model
from faulttrees.engine.phases import ARISING
from faulttrees.engine.plausibility import ARISES_ELSEWHERE, arises_elsewhere
from faulttrees.engine.priority import ordered_gates
from faulttrees.engine.results import NO_DATA, Budget, EventFigures, Options, Result

# Of the budget, what the bounds may take after it is spent, and what the inner gates may take.
SHARE_FOR_BOUNDS = 0.1
SHARE_FOR_GATES = 0.25


def solve(
    model: Model, mission: Mission | None = None, options: Options | None = None, progress: Progress | None = None
) -> Result:
    """Refuses a model that is wrong. One that is too large gives bounds."""
    solver = Solver(model, mission or Mission(), options or Options(), progress)
    result = solver.result()
    if solver.options.second_method:
        solver.check(result)
    return result


def warm_up() -> None:
    """Compile the kernels, or load them from the cache, so that the first real solve does not wait for it."""
    gates = (Gate("top", "or", ("pair", "c")), Gate("pair", "priority", ("a", "b")))
    events = (Event("a", Latent(1e-6, 2.0)), Event("b", Evident(1e-6)), Event("c", Evident(1e-9)))
    solve(Model(gates, events, "top"), Mission(1.0, 2.0))


class Solver:
    """The two halves of `solve`, for a caller that times them apart."""

    def __init__(self, given: Model, mission: Mission, options: Options, progress: Progress | None = None) -> None:
        self.given, self.mission, self.options = checked(given, mission), mission, options
        self.model = expanded(self.given)
        self.curves = curves_of(self.model, mission)
        # Only the top event is limited to a window's phases, never the gates and events under it.
        self._whole_curves = curves_of(self.model, mission.whole) if mission.window else self.curves
        self.watch = Watch(options.budget, progress)
        self.subtract = subtracts(self.model, mission)
        self.doubts: list[str] = []
        self.remarks: list[str] = []

    def result(self) -> Result:
        model, mission, options = self.model, self.mission, self.options
        self.watch.stage(0.0, 0.5, "Building the decision diagram")
        over_budget = ""
        try:
            life = Life(model, mission, self.curves, [model.top], self.watch)
            self.watch.stage(0.5, 0.6, "Solving every flight")
            outcome = life.outcome(subtract=self.subtract)
        except OverBudget as stop:
            over_budget = str(stop)
            self.watch.stage(0.5, 0.9, "Finding bounds")
            life = Life(model, mission, self.curves, [model.top], self._smaller(SHARE_FOR_BOUNDS), partial=True)
            life.watch = self.watch.renewed(options.budget)
            outcome = life.outcome(subtract=self.subtract)
        result: Result = {
            **outcome.upper[0],
            "top": self.given.top,
            "lower": None if life.exact else outcome.lower[0],
            "bound_reason": "" if life.exact else f"{over_budget} {_unsolved_order(life)}".strip(),
            "flights": mission.flights if mission.flight_hours else None,
            "evident_top": self.subtract,
            "curve": outcome.curve(mission.flights) if mission.flight_hours else [],
            "close_up": outcome.close_up(mission.flights) if mission.flight_hours else [],
            "gates": {},
            "events": self._events(),
            "cut_sets": None,
            "screening": None,
            "importance": [],
            "second_method": None,
            "unknown_events": [e.name for e in self.given.events if e.law is None and e.kind != "development_error"],
            "doubts": self.doubts,
            "remarks": self.remarks,
        }
        if mission.window:
            whole = Life(
                model, mission.whole, self._whole_curves, [model.top], life.watch, partial=bool(over_budget), like=life
            )
            result["window"] = mission.window.to_json()
            result["whole_flight"] = whole.outcome(subtract=self.subtract).upper[0]
        if options.cut_sets or options.importance:
            self._analyse(result, over_budget)
        if options.gates and not over_budget:
            self._gates(result)
        if options.gates and self.given.top in self.given.gate:
            result["gates"][self.given.top] = outcome.upper[0]
        self._comment(result)
        self._static, self._by_flight = life.static, outcome.by_flight
        self._earlier = [one.static for one in life.earlier]
        return result

    def check(self, result: Result) -> None:
        """Add the second method's outcome to what `result` returned."""
        self.watch.stage(0.9, 1.0, "Checking by a second method")
        found = crosscheck.check(self._static, self.model, self.mission, result, self._by_flight, self._earlier)
        result["second_method"] = found
        if found["outcome"] == "disagrees":
            result["doubts"].append(f"The second method disagrees. {found['note']}")

    def _smaller(self, share: float) -> Watch:
        budget = self.options.budget
        return self.watch.renewed(Budget(int(budget.nodes * share), budget.seconds * share))

    def _analyse(self, result: Result, over_budget: str) -> None:
        options = self.options
        family: Family | None = None
        try:
            if over_budget:
                raise OverBudget(over_budget)
            self.watch.stage(0.6, 0.75, "Finding minimal cut sets")
            analysis = Analysis(self.model, self.mission, self.curves, self.watch)
            if options.cut_sets:
                family = analysis.family()
                result["cut_sets"] = analysis.listing(family, family, options.listed)
                result["screening"] = analysis.screening(family) if options.screening else None
            if options.importance:
                result["importance"] = analysis.importance(family)
        except OverBudget as stop:
            if options.cut_sets and (result["cut_sets"] is None or (options.screening and not result["screening"])):
                self.doubts.append(f"The cut sets were not all found, so single failures are not ruled out. {stop}")
            else:
                self.remarks.append(f"Importance was not calculated. {stop}")

    def _gates(self, result: Result) -> None:
        self.watch.stage(0.75, 0.9, "Solving the inner gates")
        names = [gate.name for gate in self.given.gates if gate.name != self.given.top]
        if not names:
            return
        try:
            watch = self._smaller(SHARE_FOR_GATES)
            life = Life(self.model, self.mission.whole, self._whole_curves, names, watch, partial=True)
            values = zip(names, life.outcome().upper, strict=True)
            result["gates"] = {name: value for name, value in values if name not in life.unbuilt}
            bounded = sorted(name for name in names if name in life.static.lower)
            if bounded and result["lower"] is None:
                self.remarks.append(f"The figures on {_some(bounded)} ignore failure order, and are upper bounds.")
        except OverBudget:
            pass
        if missing := len(names) - len(result["gates"]):
            self.remarks.append(f"{missing:,} inner gates have no figure: they did not fit the budget.")

    def _events(self) -> dict[str, EventFigures]:
        """A member of a common-cause group shows its total; in a cut set it stands for its failure alone."""
        totals = curves_of(replace(self.given, events=self._members()), self.mission.whole)
        shown: dict[int, EventFigures] = {}
        events = {}
        for event in self.model.events:
            curve = totals.get(event.name) or self._whole_curves[event.name]
            if id(curve) not in shown:
                shown[id(curve)] = self._event(curve)
            entry = events[event.name] = shown[id(curve)].copy()
            entry["kind"], entry["members"] = event.kind, []
            if isinstance(event.law, Share):
                entry["group"], entry["members"] = event.law.group, list(event.law.members)
        return events

    def _members(self) -> tuple[Event, ...]:
        return tuple(self.given.event[name] for group in self.given.groups for name in group.members)

    def _event(self, curve: Curve) -> EventFigures:
        worst = average = curve.full
        if curve.by_flight:
            _, end = curve.cycle
            worst, average = end.max(), mean_over_life(end, self.mission.flights)
        return {
            **figures(self.mission, curve.full, worst, average),
            "kind": "",
            "latent": curve.latent,
            "rate_per_hour": curve.rate_per_hour,
            "exposure_hours": curve.exposure_hours,
            "group": "",
            "members": [],
        }

    def _comment(self, result: Result) -> None:
        unknown = result["unknown_events"]
        if result["probability"] is None:
            self.doubts.append(f"{NO_DATA} {_some(unknown)}.")
        elif unknown:
            self.remarks.append(f"There are no data for {_some(unknown)}, on which the top event does not depend.")
        if result["probability"] == 0 and not result["worst_flight"]:
            where = f"as {self.mission.window}" if self.mission.window else "in this model"
            also = "the phases of its events, " * bool(self.mission.window)
            self.doubts.append(f"The top event cannot occur {where}: check {also}its house events and rates of 0.")
        if window := self.mission.window:
            self.remarks.append(
                f"The figures of the top event and its cut sets are for its being {window}. Importance is at the end "
                "of the last such phase. The gates and events under it show the whole flight."
            )
            if window.way == ARISING and arises_elsewhere(result):
                self.doubts.append(ARISES_ELSEWHERE)
        if result["lower"]:
            self.remarks.append(f"The figures are upper bounds. {result['bound_reason']}")
        if self.mission.evident_top and not self.subtract:
            reason = reason_not_to_subtract(self.model)
            self.remarks.append(f"The probability at dispatch is not subtracted, because {reason}.")
        if errors := [event.name for event in self.given.events if event.kind == "development_error"]:
            self.remarks.append(f"Development errors carry no probability and count as false: {_some(errors)}.")
        if ordered_gates(self.model) and (result["importance"] or result["cut_sets"]):
            self.remarks.append("Importance, and the count of cut sets, take each priority gate as a plain AND.")


def _unsolved_order(life: Life) -> str:
    if not life.static.bounded:
        return ""
    return (
        f"Failure order is not solved at {_some(list(life.static.bounded))}: an input has no known time of occurring, "
        "or the orders are too many."
    )


def _some(names: list[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
