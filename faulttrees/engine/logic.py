"""What a set of failed events does to the top event. Plain Python, quick enough for thousands of sets."""

from collections.abc import Collection, Mapping
from functools import reduce
from operator import and_, or_, xor

from faulttrees.engine.laws import State
from faulttrees.engine.model import Gate, Model


class Logic:
    """Events not named are working, and house events are as set. A priority gate counts as AND: order is unknown.

    Each bit of an integer is one scenario, so one pass over the gates answers many questions.
    """

    def __init__(self, model: Model) -> None:
        names = model.below(model.top)
        self.top = model.top
        self._gates = [model.gate[name] for name in names if name in model.gate]
        events = [model.event[name] for name in names if name in model.event]
        self._always = [event.name for event in events if event.law == State(True)]
        self.events = [event.name for event in events if not isinstance(event.law, State)]
        self._known = frozenset(self.events)

    def causes_top_event(self, failed: Collection[str]) -> bool:
        return self.each_causes_top_event([failed])[0]

    def each_causes_top_event(self, scenarios: Collection[Collection[str]]) -> list[bool]:
        bits: dict[str, int] = {}
        for place, failed in enumerate(scenarios):
            for name in self._known.intersection(failed):
                bits[name] = bits.get(name, 0) | 1 << place
        top = self._values(bits, len(scenarios))[self.top]
        return [bool(top >> place & 1) for place in range(len(scenarios))]

    def further_failures(self, failed: Collection[str]) -> list[str]:
        """The events of which any one, failing as well, would cause the top event; none if it has occurred."""
        failed = self._known.intersection(failed)
        others = [name for name in self.events if name not in failed]
        count = len(others) + 1
        bits = dict.fromkeys(failed, (1 << count) - 1) | {name: 2 << place for place, name in enumerate(others)}
        top = self._values(bits, count)[self.top]
        return [] if top & 1 else [name for place, name in enumerate(others, 1) if top >> place & 1]

    def occurring(self, failed: Collection[str]) -> set[str]:
        """Every gate and event that is true: the path of a cut set."""
        values = self._values(dict.fromkeys(self._known.intersection(failed), 1), 1)
        return {name for name, value in values.items() if value}

    def _values(self, bits: Mapping[str, int], scenarios: int) -> dict[str, int]:
        every = (1 << scenarios) - 1
        values = {**bits, **dict.fromkeys(self._always, every)}
        values.setdefault(self.top, 0)
        for gate in self._gates:
            values[gate.name] = gate_bits(gate, [values.get(name, 0) for name in gate.inputs], every)
        return values


def gate_bits(gate: Gate, inputs: list[int], every: int) -> int:
    if gate.kind == "or":
        return reduce(or_, inputs, 0)
    if gate.kind == "not":
        return every ^ inputs[0]
    if gate.kind == "xor":
        return reduce(xor, inputs, 0)
    if gate.kind == "vote":
        at_least = [every] + [0] * gate.at_least
        for bits in inputs:
            for count in range(gate.at_least, 0, -1):
                at_least[count] |= at_least[count - 1] & bits
        return at_least[-1]
    return reduce(and_, inputs, every)
