"""Proven bounds on gates whose decision diagram is past the budget, from the exact values of those within it.

Inputs that share no event are independent. Without NOT, any inputs are positively associated (Esary, Proschan and
Walkup, 1967), so independence understates an AND and overstates an OR. Otherwise Fréchet's bounds hold.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from faulttrees.engine.curves import Floats
from faulttrees.engine.model import Gate, Model


@dataclass(frozen=True)
class Interval:
    lower: Floats
    upper: Floats
    # The events beneath, as bits.
    support: int
    rising: bool = True

    def negated(self) -> "Interval":
        # The margin covers what rounding loses in 1 − p.
        return Interval(
            np.maximum(1 - self.upper - 2e-16, 0), np.minimum(1 - self.lower + 2e-16, 1), self.support, False
        )

    def __and__(self, other: "Interval") -> "Interval":
        apart, rising = not self.support & other.support, self.rising and other.rising
        lower = self.lower * other.lower if apart or rising else np.maximum(self.lower + other.lower - 1, 0)
        upper = self.upper * other.upper if apart else np.minimum(self.upper, other.upper)
        return Interval(lower, upper, self.support | other.support, rising)

    def __or__(self, other: "Interval") -> "Interval":
        apart, rising = not self.support & other.support, self.rising and other.rising
        lower = _either(self.lower, other.lower) if apart else np.maximum(self.lower, other.lower)
        upper = _either(self.upper, other.upper) if apart or rising else np.minimum(self.upper + other.upper, 1)
        return Interval(lower, upper, self.support | other.support, rising)


def enclosed(model: Model, names: Sequence[str], exact: Mapping[str, Floats]) -> dict[str, Interval]:
    """`names` come each after its inputs, and `exact` has at least every event among them."""
    intervals: dict[str, Interval] = {}
    for place, name in enumerate(names):
        if gate := model.gate.get(name):
            interval = _gate(gate, [intervals[one] for one in gate.inputs])
            known = exact.get(name)
            intervals[name] = interval if known is None else Interval(known, known, interval.support, interval.rising)
        else:
            intervals[name] = Interval(exact[name], exact[name], 1 << place)
    return intervals


def _gate(gate: Gate, inputs: list[Interval]) -> Interval:
    if gate.kind == "not":
        return inputs[0].negated()
    if gate.kind == "or":
        return reduce(Interval.__or__, inputs)
    if gate.kind == "xor":
        return reduce(lambda odd, one: (odd & one.negated()) | (odd.negated() & one), inputs)
    if gate.kind == "vote":
        at_least: list[Interval] = []
        for one in inputs:
            more = [one, *(fewer & one for fewer in at_least[: gate.at_least - 1])]
            at_least = [old | new for old, new in zip(at_least, more, strict=False)] + more[len(at_least) :]
        return at_least[-1]
    return reduce(Interval.__and__, inputs)


def _either(one: Floats, other: Floats) -> Floats:
    return one + (1 - one) * other
