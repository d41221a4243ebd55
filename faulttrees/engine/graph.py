"""A tree's logic as AND gates and votes over signed inputs, and the passes that simplify it.

A literal is twice a node's number, plus 1 if negated. Node 0 is false, then come the events, then the gates, each
after its inputs. No gate has a constant input, and no two gates are the same.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from faulttrees.engine.laws import State
from faulttrees.engine.model import Gate, Model

FALSE, TRUE = 0, 1


class Graph:
    def __init__(self, events: int) -> None:
        self.first_gate = events + 1
        self.inputs: list[tuple[int, ...]] = [()] * self.first_gate
        # The k of each vote; every other gate is an AND.
        self.votes: dict[int, int] = {}
        self.roots: list[int] = []
        self._known: dict[tuple[int, frozenset[int] | tuple[int, ...]], int] = {}

    def all_of(self, literals: Iterable[int]) -> int:
        distinct = dict.fromkeys(literals)
        distinct.pop(TRUE, None)
        if FALSE in distinct or any(literal ^ 1 in distinct for literal in distinct):
            return FALSE
        if len(distinct) < 2:
            return next(iter(distinct), TRUE)
        return self._gate((0, frozenset(distinct)), tuple(distinct))

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of(literal ^ 1 for literal in literals) ^ 1

    def at_least(self, count: int, literals: Sequence[int]) -> int:
        count -= literals.count(TRUE)
        open_inputs = tuple(literal for literal in literals if literal > TRUE)
        if not 0 < count <= len(open_inputs):
            return TRUE if count <= 0 else FALSE
        if count == 1:
            return self.any_of(open_inputs)
        if count == len(open_inputs):
            return self.all_of(open_inputs)
        literal = self._gate((count, tuple(sorted(open_inputs))), open_inputs)
        self.votes[literal >> 1] = count
        return literal

    def _gate(self, key: tuple[int, frozenset[int] | tuple[int, ...]], inputs: tuple[int, ...]) -> int:
        if key not in self._known:
            self._known[key] = 2 * len(self.inputs)
            self.inputs.append(inputs)
        return self._known[key]

    def gates(self) -> list[int]:
        """Those that a root rests on, each after its inputs."""
        used = {root >> 1 for root in self.roots}
        gates = []
        for node in range(len(self.inputs) - 1, self.first_gate - 1, -1):
            if node in used:
                gates.append(node)
                used.update([literal >> 1 for literal in self.inputs[node]])
        return gates[::-1]

    def rebuilt(self, inputs: dict[int, Sequence[int | tuple[int, ...]]]) -> "Graph":
        """These gates alone, with these inputs; a tuple among them is a new AND gate."""
        graph = Graph(self.first_gate - 1)
        new = list(range(0, 2 * len(self.inputs), 2))

        def moved(part: int | tuple[int, ...]) -> int:
            return new[part >> 1] ^ (part & 1) if isinstance(part, int) else graph.all_of(map(moved, part))

        for node, parts in inputs.items():
            literals = [moved(part) for part in parts]
            new[node] = graph.at_least(self.votes[node], literals) if node in self.votes else graph.all_of(literals)
        graph.roots = [moved(root) for root in self.roots]
        return graph


def from_model(model: Model, roots: Sequence[str]) -> tuple[Graph, list[str]]:
    """The graph, and the names of its events. House events are folded away, and a priority gate is an AND."""
    names = model.below(*roots)
    literals, events = {}, []
    for name in names:
        if event := model.event.get(name):
            if isinstance(event.law, State):
                literals[name] = TRUE if event.law.occurred else FALSE
            else:
                events.append(name)
                literals[name] = 2 * len(events)
    graph = Graph(len(events))
    for name in names:
        if gate := model.gate.get(name):
            literals[name] = _literal(graph, gate, [literals[name] for name in gate.inputs])
    graph.roots = [literals[name] for name in roots]
    return graph, events


def _literal(graph: Graph, gate: Gate, inputs: list[int]) -> int:
    if gate.kind == "or":
        return graph.any_of(inputs)
    if gate.kind == "not":
        return inputs[0] ^ 1
    if gate.kind == "vote":
        return graph.at_least(gate.at_least, inputs)
    if gate.kind == "xor":
        odd = FALSE
        for literal in inputs:
            odd = graph.any_of([graph.all_of([odd, literal ^ 1]), graph.all_of([odd ^ 1, literal])])
        return odd
    return graph.all_of(inputs)


def simplified(graph: Graph) -> Graph:
    return grouped(coalesced(graph))


def coalesced(graph: Graph) -> Graph:
    """Afterwards no AND gate is a plain input of one AND gate and of nothing else."""
    gates = graph.gates()
    uses = Counter([literal >> 1 for node in gates for literal in graph.inputs[node]])
    uses.update(root >> 1 for root in graph.roots)
    absorbed = {
        literal
        for node in gates
        if node not in graph.votes
        for literal in graph.inputs[node]
        if not literal & 1 and uses[literal >> 1] == 1 and graph.inputs[literal >> 1]
        if literal >> 1 not in graph.votes
    }
    inputs: dict[int, Sequence[int | tuple[int, ...]]] = {}
    for node in gates:
        if 2 * node not in absorbed:
            flat, pending = [], list(reversed(graph.inputs[node]))
            while pending:
                literal = pending.pop()
                if literal in absorbed:
                    pending += reversed(graph.inputs[literal >> 1])
                else:
                    flat.append(literal)
            inputs[node] = flat
    return graph.rebuilt(inputs)


def grouped(graph: Graph) -> Graph:
    """Afterwards inputs that always appear together, and share nothing, have a gate of their own: a new module."""
    gates = graph.gates()
    independent = modules(graph, gates)
    parents = defaultdict(list)
    for node in gates:
        for literal in graph.inputs[node]:
            parents[literal].append(node)
    together = defaultdict(list)
    for literal, users in parents.items():
        alone = literal >> 1 < graph.first_gate or literal >> 1 in independent
        if alone and literal ^ 1 not in parents and graph.votes.keys().isdisjoint(users):
            together[tuple(users)].append(literal)
    group_of = {literal: group for group in map(tuple, together.values()) if len(group) > 1 for literal in group}
    inputs: dict[int, Sequence[int | tuple[int, ...]]] = {}
    for node in gates:
        inputs[node] = [
            group_of.get(literal, literal)
            for literal in graph.inputs[node]
            if literal not in group_of or group_of[literal][0] == literal
        ]
    return graph.rebuilt(inputs)


def modules(graph: Graph, gates: list[int]) -> set[int]:
    """The gates whose descendants no other gate reaches, in linear time (Dutuit and Rauzy, 1996)."""
    size = len(graph.inputs)
    first, last, left = [0] * size, [0] * size, [0] * size
    clock = 0
    for root in reversed(gates):
        if first[root]:
            continue
        first[root] = last[root] = clock = clock + 1
        stack = [(root, iter(graph.inputs[root]))]
        while stack:
            for literal in stack[-1][1]:
                node = literal >> 1
                last[node] = clock = clock + 1
                if not first[node]:
                    first[node] = clock
                    if node >= graph.first_gate:
                        stack.append((node, iter(graph.inputs[node])))
                        break
            else:
                left[stack.pop()[0]] = clock = clock + 1
    found = set()
    for node in gates:
        below = [literal >> 1 for literal in graph.inputs[node]]
        earliest, latest = min([first[child] for child in below]), max([last[child] for child in below])
        if first[node] < earliest and latest < left[node]:
            found.add(node)
        first[node], last[node] = min(first[node], earliest), max(last[node], latest)
    return found
