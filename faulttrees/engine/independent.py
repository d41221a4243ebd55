"""Three ways to a static tree's probability that use no decision diagram, and no code of the kernel.

Each takes the gates, every one after its inputs and the top last, and the probabilities of the events.
"""

import heapq
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray

from faulttrees.engine.model import Gate

Floats = NDArray[np.float64]
MOST_CUT_SETS = 400
MOST_PRODUCTS = 400_000


class GaveUp(Exception):
    pass


def repeated(gates: Sequence[Gate]) -> list[str]:
    """What the top reaches by several paths. A branch that shares nothing inside counts as one."""
    uses = Counter(name for gate in gates for name in gate.inputs)
    sharing = set()
    for gate in gates:
        if any(uses[name] > 1 or name in sharing for name in gate.inputs):
            sharing.add(gate.name)
    paths = Counter({gates[-1].name: 1})
    for gate in reversed(gates):
        if gate.name in sharing:
            for name in gate.inputs:
                paths[name] = min(paths[name] + paths[gate.name], 2)
    return [name for name, count in paths.items() if count > 1 and name not in sharing]


def by_enumeration(gates: Sequence[Gate], events: Mapping[str, Floats]) -> Floats:
    """Exact: in each state of what is repeated, the inputs of every gate are independent."""
    bit = {name: place for place, name in enumerate(repeated(gates))}
    states = np.arange(2 ** len(bit))[:, None]
    weights = np.ones((1, 1))
    # The chances of being true and of being false are both kept, so that neither is 1 minus the other.
    chances: dict[str, tuple[Floats, Floats]] = {}

    def keep(name: str, true: Floats, false: Floats) -> None:
        nonlocal weights
        if name in bit:
            failed = (states >> bit[name] & 1).astype(float)
            weights = weights * (failed * true + (1 - failed) * false)
            true, false = failed, 1 - failed
        chances[name] = (true, false)

    for name, probability in events.items():
        keep(name, probability, 1 - probability)
    for gate in gates:
        keep(gate.name, *_independent(gate, [chances[name] for name in gate.inputs]))
    return (weights * chances[gates[-1].name][0]).sum(axis=0)


def _independent(gate: Gate, inputs: list[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    true, false = inputs[0]
    if gate.kind == "not":
        return false, true
    if gate.kind == "vote":
        exactly, enough = [np.ones(1)] + [np.zeros(1)] * (gate.at_least - 1), np.zeros(1)
        for yes, no in inputs:
            enough = enough + exactly[-1] * yes
            exactly = [same * no + fewer * yes for same, fewer in zip(exactly, [np.zeros(1), *exactly], strict=False)]
        return enough, reduce(np.add, exactly)
    for yes, no in inputs[1:]:
        if gate.kind == "or":
            true, false = true + false * yes, false * no
        elif gate.kind == "xor":
            true, false = true * no + false * yes, true * yes + false * no
        else:
            true, false = true * yes, false + true * no
    return true, false


def by_simulation(gates: Sequence[Gate], events: Mapping[str, float], trials: int) -> int:
    """In how many trials the top event occurs. Each bit of an integer is one trial."""
    random = np.random.default_rng(4761)
    every = (1 << trials) - 1
    bits = {}
    for name, probability in events.items():
        rarer = min(probability, 1 - probability)
        drawn = np.zeros(trials, bool)
        drawn[random.choice(trials, random.binomial(trials, rarer), replace=False, shuffle=False)] = True
        bits[name] = int.from_bytes(np.packbits(drawn, bitorder="little").tobytes(), "little")
        bits[name] ^= every if probability > 0.5 else 0
    for gate in gates:
        inputs = [bits[name] for name in gate.inputs]
        if gate.kind == "vote":
            reached = [every] + [0] * gate.at_least
            for one in inputs:
                reached = [every] + [more | fewer & one for fewer, more in pairwise(reached)]
            bits[gate.name] = reached[-1]
        else:
            combine = {"or": int.__or__, "xor": int.__xor__}.get(gate.kind, int.__and__)
            bits[gate.name] = reduce(combine, inputs) ^ (every if gate.kind == "not" else 0)
    return bits[gates[-1].name].bit_count()


@dataclass(frozen=True)
class _Sets:
    """Cut sets, as bits, with their probabilities; the chance of all that were dropped is at most `dropped`."""

    kept: dict[int, float]
    dropped: float
    support: int

    @property
    def upper(self) -> float:
        return min(sum(self.kept.values()) + self.dropped, 1.0)


def _holds_one(bits: int, by_last_event: Mapping[int, list[int]]) -> bool:
    """Whether one of those sets lies within this one. Its last event would be among these."""
    while bits:
        last = bits.bit_length()
        for smaller in by_last_event.get(last, ()):
            if smaller & bits == smaller:
                return True
        bits ^= 1 << last - 1
    return 0 in by_last_event


class _Expansion:
    def __init__(self, probabilities: list[float], cutoff: float) -> None:
        self.probabilities, self.cutoff = probabilities, cutoff
        self.work = 0

    def probability(self, bits: int) -> float:
        product = 1.0
        while bits:
            product *= self.probabilities[bits.bit_length() - 1]
            bits ^= 1 << bits.bit_length() - 1
        return product

    def either(self, one: _Sets, other: _Sets) -> _Sets:
        return self._trimmed(one.kept | other.kept, one.dropped + other.dropped, one, other)

    def both(self, one: _Sets, other: _Sets) -> _Sets:
        self._spend(len(one.kept) * len(other.kept))
        products = {
            left | right: chance * (self.probability(right & ~left) if left & right else other_chance)
            for left, chance in one.kept.items()
            for right, other_chance in other.kept.items()
        }
        if one.support & other.support:
            return self._trimmed(products, one.dropped + other.dropped, one, other)
        return self._trimmed(products, one.dropped * other.upper + other.dropped * one.upper, one, other)

    def _trimmed(self, sets: dict[int, float], dropped: float, one: _Sets, other: _Sets) -> _Sets:
        overlap = one.support & other.support
        if not overlap and len(sets) <= MOST_CUT_SETS:
            return _Sets(sets, dropped, one.support | other.support)
        kept: dict[int, float] = {}
        by_last_event: dict[int, list[int]] = {}
        for bits in sorted(sets, key=lambda bits: (-sets[bits], bits.bit_count())):
            wanted = len(kept) < MOST_CUT_SETS and sets[bits] >= self.cutoff
            if overlap and sets[bits] >= self.cutoff:
                self._spend(len(kept) // 8)
                if _holds_one(bits, by_last_event):
                    continue
            if wanted:
                kept[bits] = sets[bits]
                by_last_event.setdefault(bits.bit_length(), []).append(bits)
            else:
                dropped += sets[bits]
        return _Sets(kept, dropped, one.support | other.support)

    def _spend(self, work: int) -> None:
        self.work += work
        if self.work > MOST_PRODUCTS:
            raise GaveUp


def by_cut_sets(gates: Sequence[Gate], events: Mapping[str, float], cutoff: float) -> tuple[float, float]:
    """Bounds for a tree without NOT: Bonferroni's below, the sum above. They hold whatever the cutoff."""
    expansion = _Expansion(list(events.values()), cutoff)
    sets = {
        name: _Sets({1 << place: chance} if chance else {}, 0.0, 1 << place)
        for place, (name, chance) in enumerate(events.items())
    }
    for gate in gates:
        inputs = [sets[name] for name in gate.inputs]
        if gate.kind == "vote":
            reached = [_Sets({0: 1.0}, 0.0, 0)] + [_Sets({}, 0.0, 0)] * gate.at_least
            for one in inputs:
                for count in range(gate.at_least, 0, -1):
                    reached[count] = expansion.either(reached[count], expansion.both(reached[count - 1], one))
            sets[gate.name] = reached[-1]
        else:
            sets[gate.name] = reduce(expansion.either if gate.kind == "or" else expansion.both, inputs)
    top = sets[gates[-1].name]
    best = heapq.nlargest(MOST_CUT_SETS // 2, top.kept.items(), key=lambda item: item[1])
    overlaps = math.fsum(
        chance * (expansion.probability(right & ~left) if left & right else other)
        for (left, chance), (right, other) in combinations(best, 2)
    )
    return max(math.fsum(chance for _, chance in best) - overlaps, best[0][1] if best else 0.0), top.upper
