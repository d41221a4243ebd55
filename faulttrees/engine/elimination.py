"""A static tree's exact probability as a Bayesian network's, by bucket elimination (Dechter, 1999).

It uses no decision diagram, and no code of the kernel. Its cost grows with how tangled the sharing is, not with how
much is shared or how rare the top event is. Only sums of products occur, so accuracy is relative.
"""

import heapq
import math
from collections.abc import Mapping, Sequence
from functools import lru_cache, reduce

import numpy as np

from faulttrees.engine.independent import Floats, GaveUp
from faulttrees.engine.model import Gate

MOST_NEIGHBOURS = 22
# The variables of a table, which has an axis for each and then one for the flights.
Scope = tuple[int, ...]


class Elimination:
    """Takes the gates, every one after its inputs and the top last. Gives up past `most_cells` in all its tables."""

    def __init__(self, gates: Sequence[Gate], most_cells: int) -> None:
        self._states: list[int] = []
        self._tables: list[tuple[Scope, Floats]] = []
        self._events: dict[str, int] = {}
        outputs: dict[str, int] = {}
        for gate in gates:
            inputs = [outputs[name] if name in outputs else self._event(name) for name in gate.inputs]
            outputs[gate.name] = self._chain(gate, inputs, most_cells)
        self._tables.append(((outputs[gates[-1].name],), np.array([[0.0], [1.0]])))
        self._turn, self.cells = _planned(self._states, [scope for scope, _ in self._tables], most_cells)

    def probability(self, events: Mapping[str, Floats]) -> Floats:
        """Each event has one probability, or one for each flight."""
        chances = [((variable,), np.array([1 - events[name], events[name]])) for name, variable in self._events.items()]
        buckets: dict[int, list[tuple[Scope, Floats]]] = {variable: [] for variable in self._turn}
        for scope, table in self._tables + chances:
            axes = sorted(range(len(scope)), key=lambda axis: self._turn[scope[axis]])
            buckets[scope[axes[0]]].append((tuple(scope[axis] for axis in axes), table.transpose(*axes, -1)))
        result = np.ones(1)
        for variable in self._turn:
            bucket = sorted(buckets.pop(variable), key=lambda entry: entry[1].size)
            joint = sorted({one for scope, _ in bucket for one in scope}, key=self._turn.__getitem__)
            spread = [
                table.reshape([self._states[one] if one in scope else 1 for one in joint] + [-1])
                for scope, table in bucket
            ]
            summed = reduce(np.multiply, spread).sum(axis=0)
            if joint[1:]:
                buckets[joint[1]].append((tuple(joint[1:]), summed))
            else:
                result = result * summed
        return result

    def _variable(self, states: int) -> int:
        self._states.append(states)
        return len(self._states) - 1

    def _event(self, name: str) -> int:
        if name not in self._events:
            self._events[name] = self._variable(2)
        return self._events[name]

    def _chain(self, gate: Gate, inputs: list[int], most_cells: int) -> int:
        """A wide gate is a chain of links, each holding what the gate has seen so far: a truth value, or a count."""
        if len(inputs) * gate.at_least**2 > most_cells:
            raise GaveUp
        seen = self._variable(1)
        for place, one in enumerate(inputs, 1):
            table = _link(gate.kind, gate.at_least, self._states[seen], place == len(inputs))
            scope = (seen, one, seen := self._variable(table.shape[2]))
            self._tables.append((scope, table) if place > 1 else (scope[1:], table[0]))
        return seen


@lru_cache(256)
def _link(kind: str, at_least: int, states: int, last: bool) -> Floats:
    """1 where what was seen before and the next input give what is seen after. One state means nothing seen yet."""
    before, one = np.indices((states, 2))
    if kind == "vote":
        after = (before + one >= at_least) * 1 if last else np.minimum(before + one, at_least)
    elif states == 1:
        after = 1 - one if kind == "not" else one
    else:
        after = before | one if kind == "or" else before ^ one if kind == "xor" else before & one
    return np.eye(max(after.max() + 1, 2))[after][..., None]


def _planned(states: list[int], scopes: list[Scope], most_cells: int) -> tuple[dict[int, int], int]:
    """Each variable's turn, in that order, and the cells that it takes. Next is always the variable that joins the
    fewest pairs of its neighbours for the first time."""
    neighbours: dict[int, set[int]] = {}
    for scope in scopes:
        for variable in scope:
            neighbours.setdefault(variable, set()).update(one for one in scope if one != variable)

    def cost(variable: int) -> tuple[float, int, int]:
        around = neighbours[variable]
        if len(around) > MOST_NEIGHBOURS:
            return math.inf, len(around), variable
        return sum([len(around - neighbours[one]) - 1 for one in around]), len(around), variable

    costs = {variable: cost(variable) for variable in neighbours}
    queue = sorted(costs.values())
    turn: dict[int, int] = {}
    cells = 0
    while queue:
        entry = heapq.heappop(queue)
        if costs.get(variable := entry[2]) != entry:
            continue
        around = neighbours.pop(variable)
        cells += math.prod([states[one] for one in around], start=states[variable])
        if cells > most_cells:
            raise GaveUp
        turn[variable] = len(turn)
        del costs[variable]
        for one in around:
            neighbours[one] |= around
            neighbours[one] -= {one, variable}
        for one in around:
            costs[one] = cost(one)
            heapq.heappush(queue, costs[one])
    return turn, cells
