"""A Markov model with some failures present from the start, and never repaired."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from assessments.commoncause.logic import Logic
from faulttrees.dispatch.engine.study import Bounds, Degraded, Failed, Further
from markov.engine.chain import Chain, Indices, Mask, Progress, certainly, gathered, reached_from, silent
from markov.engine.drawn import drawn_chain
from markov.engine.expressions import Floats
from markov.engine.flights import Life, fly
from markov.engine.model import AND, PRIORITY_AND, Model, ModelError
from markov.engine.parameters import changes_with_age
from markov.engine.solving import over_flights
from markov.engine.structure import failure_counts, highest_rates, single_failures
from markov.engine.system import system_of

MOST_DRAWN_STATES = 300


def _on_basis(flights: Floats, *, worst: bool) -> float:
    return float(flights.max() if worst else flights.mean())


class DegradedComponents(Degraded):
    """Failures are the components' places. `logic` says which of them, in any order, fail the system."""

    def __init__(
        self,
        model: Model,
        life: Life,
        logic: Logic,
        *,
        worst: bool = False,
        redundant: Collection[str] = (),
        progress: Progress = silent,
    ) -> None:
        self.model, self.life, self.logic = model, replace(life, evident_top=False), logic
        self.worst, self.redundant, self.progress = worst, redundant, progress
        self._figures: dict[Failed, Bounds] = {}

    def figure(self, failed: Failed) -> Bounds:
        if failed not in self._figures:
            self._figures[failed] = self._figure(failed)
        return self._figures[failed]

    def _figure(self, failed: Failed) -> Bounds:
        model = self.model
        down = tuple(one.name for one in model.components if one.place in failed)
        kept = (replace(one, checked_every="", repair_rate="") if one.name in down else one for one in model.components)
        # A hidden failure may have come before the item's, so order earns nothing where the item is not first.
        system = system_of(model)
        ordered = (gate for gate in model.gates if gate.kind == PRIORITY_AND)
        unordered = {gate.name for gate in ordered if not system.beneath(gate.inputs[1:]).isdisjoint(down)}
        gates = tuple(replace(gate, kind=AND) if gate.name in unordered else gate for gate in model.gates)
        most = model.most_failures and model.most_failures + len(down)
        degraded = replace(model, components=tuple(kept), gates=gates, start=down, most_failures=most)
        flown = over_flights(degraded, self.life, progress=self.progress)
        upper, lower = (_on_basis(one, worst=self.worst) for one in (flown.upper, flown.lower))
        return Bounds(upper, 0.0 if unordered else lower)

    def further(self, failed: Failed) -> Further:
        others = [name for name in self.logic.failures if name not in failed and name not in self.redundant]
        now, *later = self.logic.each_causes([failed, *(failed | {name} for name in others)])
        return (
            Further((), True) if now else Further(tuple(name for name, one in zip(others, later, strict=True) if one))
        )


class DegradedStates(Degraded):
    """Failures are the transitions' places. Each flight begins where they lead from the fleet's state at dispatch."""

    def __init__(
        self,
        model: Model,
        life: Life,
        *,
        worst: bool = False,
        redundant: Collection[str] = (),
        progress: Progress = silent,
    ) -> None:
        self.chain, self.life = drawn_chain(model), life
        self.worst, self.redundant, self.progress = worst, redundant, progress
        if changes_with_age(model) or self.chain.size > MOST_DRAWN_STATES:
            raise ModelError(f"A drawn chain needs constant rates and at most {MOST_DRAWN_STATES} states for this.")
        self._failing = failure_counts(self.chain, highest_rates(self.chain, life)) > 0

    @cached_property
    def _at_dispatch(self) -> Floats:
        """A row for each flight, or a single one where all begin alike."""
        first = self._dispatches(min(2, self.life.flights))
        same = np.count_nonzero(first.sum(axis=0)) == 1
        return first[:1] if same else self._dispatches(self.life.flights)

    def _dispatches(self, flights: int) -> Floats:
        chain, hours = self.chain, self.life.flight_hours
        life = replace(self.life, life_hours=hours * flights)
        ends = fly(chain, life, samples=range(flights), progress=self.progress).samples
        renewed: Indices = np.where(chain.failed & life.evident_top, chain.initial, np.arange(chain.size))
        periods = [repair.flights(hours) for repair in chain.repairs]
        found = np.zeros((flights, chain.size))
        found[0] = chain.start
        for flight in range(1, flights):
            targets = renewed
            for repair, period in zip(chain.repairs, periods, strict=True):
                targets = repair.targets[targets] if flight % period == 0 else targets
            found[flight] = gathered(targets, ends[flight - 1], chain.size)
        return found

    def _arcs(self, failed: Collection[str]) -> Mask:
        return np.array([term.place in failed for term in self.chain.terms], bool)[self.chain.term_of]

    def _leads_to(self, failed: Failed) -> Indices:
        """For each state, the one in which these failures have occurred too."""
        chain, step = self.chain, dict[int, set[int]]()
        arcs = self._arcs(failed) & ~chain.failed[chain.sources]
        for source, target in zip(chain.sources[arcs].tolist(), chain.targets[arcs].tolist(), strict=True):
            step.setdefault(source, set()).add(target)
        return np.array([self._end(state, step) for state in range(chain.size)])

    def _end(self, state: int, step: Mapping[int, set[int]]) -> int:
        reached, waiting = {state}, [state]
        while waiting:
            new = step.get(waiting.pop(), set()) - reached
            reached |= new
            waiting += new
        ends = sorted(reached - step.keys())
        if len(ends) != 1 and not (ends and self.chain.failed[ends].all()):
            raise ModelError(
                f"Out of the state {self.chain.name_of(state)}, its failure leads to no one state. "
                "Link only the transitions that leave it inoperative."
            )
        return ends[0]

    def _degraded(self, failed: Failed) -> tuple[Chain, Indices]:
        chain, leads_to = self.chain, self._leads_to(failed)
        self._require_every_state(failed, leads_to)
        targets = leads_to[chain.targets]
        kept = (targets != chain.sources) & (leads_to[chain.sources] == chain.sources)
        arcs = {"sources": chain.sources[kept], "targets": targets[kept], "term_of": chain.term_of[kept]}
        return replace(chain, **arcs, repairs=(), initial=int(leads_to[chain.initial])), leads_to

    def _require_every_state(self, failed: Failed, leads_to: Indices) -> None:
        """Each state in which a flight can begin must say what the failure does there, or have it already."""
        chain = self.chain
        ends = (chain.sources[self._failing], chain.targets[self._failing])
        graph = sparse.csr_array((np.ones(len(ends[0])), ends), shape=(chain.size, chain.size))
        arcs = self._arcs(failed)
        after = reached_from(graph, np.isin(np.arange(chain.size), chain.targets[arcs]))
        parts = {part for term in chain.terms if term.place in failed for part in term.parts}
        alike = np.array([not parts.isdisjoint(term.parts) for term in chain.terms], bool)[chain.term_of] & ~arcs
        for state in np.flatnonzero(self._at_dispatch.any(axis=0) & ~chain.failed).tolist():
            # A state that has lost one of two like units may have lost the other one.
            if leads_to[state] == state and (not after[state] or (alike & (chain.sources == state)).any()):
                raise ModelError(
                    f"None of its transitions leads out of {chain.name_of(state)}, where a flight can begin."
                )

    def figure(self, failed: Failed) -> Bounds:
        chain, leads_to = self._degraded(failed)
        flight, losses = Life(self.life.flight_hours, self.life.flight_hours), np.zeros(chain.size)
        for state in np.unique(leads_to[self._at_dispatch.any(axis=0)]).tolist():
            losses[state] = fly(replace(chain, start=certainly(state, chain.size)), flight).at_end[0]
        value = _on_basis(self._at_dispatch @ losses[leads_to], worst=self.worst)
        return Bounds(value, value)

    def further(self, failed: Failed) -> Further:
        chain, _ = self._degraded(failed)
        if chain.ever_failed[chain.initial]:
            return Further((), True)
        places = (fault.place for fault in single_failures(chain, self.life))
        return Further(tuple(sorted({place for place in places if place not in self.redundant})))
