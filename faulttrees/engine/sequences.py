"""The exact chance of each order of failures, from a small Markov chain without loops.

A state is the set of failed parts and the set of priority gates that can no longer occur, because a later input
came first. Inputs that occur at the same instant are in order. Rates are constant between the edges of the exposure
windows, so uniformisation solves each stretch with sums of non-negative terms only.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from faulttrees.engine.curves import Flights, Window
from faulttrees.engine.logic import gate_bits
from faulttrees.engine.model import Gate
from faulttrees.engine.tables import Floats, Integers, kernel

MOST_STATES = 400
# Past this sum of rate × time, stepping through it for every flight would take too long.
MOST_HAZARD = 300.0
# With a hazard of at most 1 in a step, this many terms beyond the deepest state leave less than 1e-17.
SPARE_TERMS = 19


class TooManyStates(Exception):
    pass


@dataclass(frozen=True)
class Chain:
    # For each state, the parts and gates that are true. State 0 is the start.
    states: list[frozenset[str]]
    # The state after each part fails, or -1 where it has.
    successors: Integers
    windows: list[tuple[int, Window]]

    @classmethod
    def of(cls, gates: Sequence[Gate], parts: Mapping[str, Sequence[Window]], given: Collection[str]) -> "Chain":
        """`gates` come each after its inputs; what is `given` is true from the start, and anything else never."""
        windows = [(place, window) for place, name in enumerate(parts) for window in parts[name]]
        hazard = sum(window.rate_per_hour * (window.end - window.start) * window.period for _, window in windows)
        if 2 ** len(parts) > MOST_STATES or hazard > MOST_HAZARD:
            raise TooManyStates

        def settled(true: set[str], spoiled: frozenset[str]) -> tuple[frozenset[str], frozenset[str]]:
            for gate in gates:
                inputs = [int(name in true) for name in gate.inputs]
                if gate.kind == "priority" and inputs != sorted(inputs, reverse=True):
                    spoiled |= {gate.name}
                if gate.name not in spoiled and gate_bits(gate, inputs, 1):
                    true.add(gate.name)
            return frozenset(true), spoiled

        found = [settled(set(given), frozenset())]
        numbers = {found[0]: 0}
        successors = []
        for true, spoiled in found:
            for part in parts:
                if part in true:
                    successors.append(-1)
                    continue
                state = settled({*true, part}, spoiled)
                if state not in numbers:
                    numbers[state] = len(found)
                    found.append(state)
                successors.append(numbers[state])
            if len(found) > MOST_STATES:
                raise TooManyStates
        table = np.array(successors, np.int32).reshape(len(found), len(parts))
        return cls([true for true, _ in found], table, windows)

    @cached_property
    def at_full_exposure(self) -> Floats:
        return self._solved(np.array([[window.period - 1 for _, window in self.windows]], np.int64))[1][0]

    def at(self, flights: Flights) -> tuple[Floats, Floats]:
        """A row of state probabilities for each flight: at dispatch, and at its end."""
        return self._solved(flights[:, None] % np.array([window.period for _, window in self.windows], int))

    def _solved(self, flights_since_check: Flights) -> tuple[Floats, Floats]:
        rates, starts, ends = (
            np.array([getattr(window, name) for _, window in self.windows], float)
            for name in ("rate_per_hour", "start", "end")
        )
        begins = starts - flights_since_check * (ends - starts)
        ends = np.minimum(ends, [window.until for _, window in self.windows])
        count = len(begins)
        edges = np.sort(np.hstack([begins, np.tile(np.append(np.unique(ends), 0.0), (count, 1))]), axis=1)
        parts = np.array([place for place, _ in self.windows], np.int32)
        at_dispatch, at_end = np.zeros((2, count, len(self.successors)))
        scratch = np.zeros(self.successors.shape[1]), *np.zeros((2, len(self.successors)))
        _advance(self.successors, parts, rates, begins, ends, edges, at_dispatch, at_end, *scratch)
        return at_dispatch, at_end


@kernel
def _advance(
    successors: Integers,
    parts: Integers,
    rates: Floats,
    begins: Floats,
    ends: Floats,
    edges: Floats,
    at_dispatch: Floats,
    at_end: Floats,
    hazards: Floats,
    term: Floats,
    following: Floats,
) -> None:
    states, part_count = successors.shape
    for flight in range(len(edges)):
        chances = at_end[flight]
        chances[0] = at_dispatch[flight, 0] = 1.0
        for edge in range(edges.shape[1] - 1):
            start, end = edges[flight, edge], edges[flight, edge + 1]
            total = 0.0
            for part in range(part_count):
                hazards[part] = 0.0
            for window in range(len(rates)):
                if begins[flight, window] <= start and end <= ends[window]:
                    hazards[parts[window]] += rates[window] * (end - start)
                    total += rates[window] * (end - start)
            steps = int(total) + 1 if total else 0
            for _ in range(steps):
                survival = np.exp(-total / steps)
                for state in range(states):
                    term[state] = chances[state] = chances[state] * survival
                left_out = 1.0
                for jumps in range(1, part_count + SPARE_TERMS + 1):
                    for state in range(states):
                        for part in range(part_count):
                            target = successors[state, part] if successors[state, part] >= 0 else state
                            following[target] += term[state] * hazards[part]
                    for state in range(states):
                        term[state], following[state] = following[state] / (steps * jumps), 0.0
                        chances[state] += term[state]
                    if jumps >= part_count:
                        left_out *= total / steps / (jumps - part_count + 1)
                        if left_out < 1e-17:
                            break
            if end <= 0:
                for state in range(states):
                    at_dispatch[flight, state] = chances[state]
