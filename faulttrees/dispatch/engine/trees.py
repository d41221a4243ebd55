"""A fault tree with some events present from the start. One decision diagram serves for all of them."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from assessments.projects.errors import Refused
from faulttrees.dispatch.engine.study import Bounds, Carried, Degraded, Failed, Further, Pair, without_forbidden
from faulttrees.engine.budget import Progress, Watch
from faulttrees.engine.commoncause import INTERNAL, expanded
from faulttrees.engine.curves import curve_of
from faulttrees.engine.cutsets import Analysis
from faulttrees.engine.laws import Fixed, State
from faulttrees.engine.life import Life, checked, curves_of, figure_on
from faulttrees.engine.logic import Logic
from faulttrees.engine.model import FAILURE_KINDS, Event, Gate, Mission, Model
from faulttrees.engine.priority import ordered_gates


class DegradedTree(Degraded):
    """`conditions` are events that are no failure whatever their kind, and `redundant` ones need several."""

    def __init__(
        self,
        model: Model,
        mission: Mission,
        basis: str = "average_flight",
        conditions: Collection[str] = (),
        redundant: Collection[str] = (),
        progress: Progress | None = None,
    ) -> None:
        self.model, self.mission = expanded(checked(model)), replace(mission, evident_top=False)
        self.basis, self.progress = basis, progress
        self.coherent = all(gate.kind not in ("not", "xor") for gate in self.model.gates)
        self._curves = curves_of(self.model, self.mission)
        self._certain = curve_of(Event("", State(True)), self.mission)
        events = self.model.events
        self._houses = {one.name for one in events if isinstance(one.law, State)}
        self._conditions = {*conditions, *(one.name for one in events if one.kind in ("conditional", "external"))}
        self._failures = {one.name for one in events if one.kind in FAILURE_KINDS} - self._conditions
        self._redundant = set(redundant)
        self._ordered = bool(ordered_gates(self.model))

    def _watch(self) -> Watch:
        return Watch(None, self.progress)

    @cached_property
    def _whole(self) -> Life:
        return Life(self.model, self.mission, self._curves, [self.model.top], self._watch())

    @cached_property
    def _logic(self) -> Logic:
        return Logic(self.model)

    def _with(self, failed: Failed) -> Model:
        return self.model.with_laws(dict.fromkeys(failed, State(True)))

    def _out_of_order(self, failed: Failed) -> set[str]:
        """The priority gates at which the item is not first. A hidden failure may have come before it all the same."""
        gates = (self.model.gate[name] for name in ordered_gates(self.model))
        return {gate.name for gate in gates if not failed.isdisjoint(self.model.below(*gate.inputs[1:]))}

    def figure(self, failed: Failed) -> Bounds:
        same_logic = not self._ordered and self._houses.isdisjoint(failed)
        model, like = (self.model, self._whole) if same_logic else (self._with(failed), None)
        if unordered := self._out_of_order(failed):
            if not self.coherent:
                raise Refused("With NOT or XOR, the order of its failure at a priority gate cannot be bounded.")
            gates = (replace(gate, kind="and") if gate.name in unordered else gate for gate in model.gates)
            model = replace(model, gates=tuple(gates))
        curves = self._curves | dict.fromkeys(failed, self._certain)
        outcome = Life(model, self.mission, curves, [model.top], self._watch(), like=like).outcome()
        upper, lower = (figure_on(side[0], self.basis) for side in (outcome.upper, outcome.lower))
        return Bounds(upper, 0.0 if unordered else lower)

    @cached_property
    def _at_full_exposure(self) -> tuple[dict[str, int], np.ndarray]:
        events = self._whole.circuit.events
        return {name: at for at, name in enumerate(events)}, np.array([self._curves[name].full for name in events])

    def at_most(self, failed: Failed) -> float:
        if self._ordered or not self.coherent or not self._houses.isdisjoint(failed):
            return 1.0
        places, full = self._at_full_exposure
        chances = full.copy()
        chances[[places[name] for name in failed if name in places]] = 1.0
        return float(self._whole.circuit.probabilities(chances)[0])

    def _logic_with(self, failed: Failed) -> Logic:
        return self._logic if self._houses.isdisjoint(failed) else Logic(self._with(failed))

    def occurs_with(self, failed: Failed) -> bool:
        """External conditions count as present."""
        return self._logic_with(failed).causes_top_event(failed | self._conditions)

    def further(self, failed: Failed) -> Further:
        if self.coherent:
            logic = self._logic_with(failed)
            found = logic.further_failures(present := failed | self._conditions)
            none_needed = not found and logic.causes_top_event(present)
        else:
            model = self._with(failed)
            errors = {one.name for one in model.events if one.kind == "development_error"}
            sets = Analysis(model, self.mission, curves_of(model, self.mission), self._watch()).family()
            sets = sets.having(0, 0, errors)
            found = sets.having(1, 1, self._failures).members()
            none_needed = bool(sets.having(0, 0, self._failures).count_by_order())
        return Further(tuple(sorted(self._failures.intersection(found) - self._redundant)), none_needed)

    def carried(self, items: Mapping[str, tuple[float, Failed]], forbidden: Collection[Pair]) -> Carried:
        """Exactly, with one more event for each item: that it is being carried."""

        def own(*words: str) -> str:
            return INTERNAL + " ".join(("carried", *words))

        causes: dict[str, list[str]] = {}
        for key, (_, failed) in items.items():
            for name in sorted(failed):
                causes.setdefault(name, []).append(own("item", key))

        def widened(name: str) -> str:
            return own("or", name) if name in causes else name

        events = (*(Event(own("item", key), Fixed(share)) for key, (share, _) in items.items()),)
        gates = [replace(gate, inputs=tuple(map(widened, gate.inputs))) for gate in self.model.gates]
        gates += [Gate(widened(name), "or", (name, *some)) for name, some in causes.items()]
        gates.append(Gate(own("any"), "or", tuple(one.name for one in events)))
        needed, roots = [widened(self.model.top), own("any")], [own("top")]
        if forbidden:
            pairs = [Gate(own("pair", *pair), "and", tuple(own("item", key) for key in pair)) for pair in forbidden]
            gates += [*pairs, Gate(own("pairs"), "or", tuple(one.name for one in pairs))]
            gates.append(Gate(own("allowed"), "not", (own("pairs"),)))
            needed.append(own("allowed"))
            roots.append(own("allowed"))
        model = Model((*gates, Gate(own("top"), "and", tuple(needed))), (*self.model.events, *events), own("top"))
        curves = self._curves | {one.name: curve_of(one, self.mission) for one in events}
        figures = Life(model, self.mission, curves, roots, self._watch()).outcome().upper
        allowed = figure_on(figures[1], self.basis) if forbidden else 1.0
        rest = math.prod(1 - share for share, _ in items.values())
        return without_forbidden(rest, figure_on(figures[0], self.basis), allowed)
