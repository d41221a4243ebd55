"""An upper bound on what scenarios add to a model's figure, from its logic and the figures that it has already."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from assessments.documents.core.protocols import Inputs

# Of scenarios in one flight. Whatever is left after so many counts as causing the top event.
MOST_COMBINATIONS = 3000
_MOST_PASSES = 12
_NEGLIGIBLE, _CLOSE_ENOUGH = 1e-18, 1e-3
# What the gates that say that something works rest on. They may all be about one thing.
_WORKS = frozenset(["works"])


class Bound(NamedTuple):
    """For a gate or event, in a flight with certain scenarios."""

    whole: float
    # Of the flights in which it occurs although the model does not say so.
    added: float = 0.0
    # By the model, the scenarios alone bring it about.
    certain: bool = False


@dataclass(frozen=True)
class Strike:
    scenario: str
    probability: float
    # It struck up to so many flights ago, and only the failures that stay as long are left of it.
    earlier: int = 0


class Bounds:
    def __init__(
        self, top: str, gates: Mapping[str, Inputs], figures: Mapping[str, float], groups: Mapping[str, Sequence[str]]
    ) -> None:
        """`figures` hold in the worst flight. `groups` has every failure, with its common-cause groups."""
        self.top, self.gates, self.figures, self.groups = top, gates, figures, groups
        self._commons: dict[tuple[str, ...], list[str]] = {}
        self.support = {name: frozenset((name, *some)) for name, some in groups.items()}
        self.support |= {one: frozenset([one]) for some in groups.values() for one in some}
        self.support |= {
            name: frozenset([name]) if name in figures else _WORKS for name, gate in gates.items() if not gate.keys
        }
        known = -1
        while known < (size := sum(map(len, self.support.values()))):
            known = size
            for name, gate in (one for one in gates.items() if one[1].keys):
                self.support[name] = frozenset().union(*(self.support.get(one, ()) for one in gate.keys))
        places = {name: place for place, name in enumerate(gates)}
        looped = any(places.get(one, -1) >= places[name] for name, gate in gates.items() for one in gate.keys)
        # Each pass gives a bound, and in a loop a closer one than the last.
        self.passes = min(len(gates), _MOST_PASSES) if looped else 1
        self.usual = {name: Bound(figures.get(name, 1.0)) for name in groups}
        self.usual |= {one: Bound(figures.get(one, 1.0)) for some in groups.values() for one in some}
        for name, gate in list(gates.items()) * self.passes:
            whole = min(self._gate(gate, self.usual).whole, figures.get(name, 1.0))
            self.usual[name] = Bound(whole, certain=not gate.needed and figures.get(name) == 1)

    def added(
        self, failed: Collection[str], held: Collection[str], raised: Mapping[str, float], partly: Collection[str] = ()
    ) -> float:
        """`raised` gates and events gain that probability.

        The model says itself that the `held` ones follow, and that those which it holds `partly` may follow.
        """
        changed = dict.fromkeys(partly, Bound(1.0)) | dict.fromkeys(failed, Bound(1.0, 1.0))
        changed |= dict.fromkeys(held, Bound(1.0, certain=True))
        wholes = (*raised, *(name for name in changed if name in self.gates))
        touched = frozenset(changed).union(*(self.support.get(name, ()) for name in wholes))
        bounds = self.usual | changed
        waiting = [name for name in self.gates if name not in changed and not touched.isdisjoint(self.support[name])]
        bounds |= dict.fromkeys(waiting, Bound(1.0, 1.0))
        for name in (*(name for name in raised if name not in self.gates), *waiting * self.passes):
            one = self._gate(self.gates[name], bounds) if name in self.gates else bounds[name]
            if (more := raised.get(name)) and not one.certain:
                one = Bound(min(one.whole + more, 1.0), min(one.added + more, 1.0))
            bounds[name] = one
        return bounds[self.top].added

    def carrying(self, items: Mapping[str, tuple[float, Collection[str]]]) -> "Bounds":
        """With each item inoperative for its share of the flights, which fails these gates and events."""
        causes: dict[str, list[str]] = defaultdict(list)
        for key, (_, failed) in items.items():
            for name in failed:
                causes[name].append(f"carried {key}")

        def widened(name: str) -> str:
            return f"{name} or carried" if name in causes else name

        gates = {widened(name): Inputs((name, *some), 1) for name, some in causes.items() if name not in self.gates}
        for name, gate in self.gates.items():
            gates[name] = Inputs(tuple(map(widened, gate.keys)), gate.needed)
            if name in causes:
                gates[widened(name)] = Inputs((name, *causes[name]), 1)
        touched = frozenset().union(*(self.support.get(name, ()) for name in causes))
        above = {name for name, gate in self.gates.items() if gate.keys and not touched.isdisjoint(self.support[name])}
        shares = {f"carried {key}": share for key, (share, _) in items.items()}
        figures = {name: value for name, value in self.figures.items() if name not in above} | shares
        return Bounds(widened(self.top), gates, figures, {**self.groups, **dict.fromkeys(shares, ())})

    def _gate(self, gate: Inputs, bounds: Mapping[str, Bound]) -> Bound:
        inputs = [(bounds.get(name, Bound(1.0)), self.support.get(name, _WORKS)) for name in gate.keys]
        if sum(one.certain for one, _ in inputs) >= gate.needed:
            return Bound(1.0, certain=bool(inputs))
        added = 0.0
        for at, (one, support) in ((at, pair) for at, pair in enumerate(inputs) if pair[0].added):
            others = [*gate.keys[:at], *gate.keys[at + 1 :]] if gate.needed > 1 else []
            rest = self._occur(gate.needed - 1, others, bounds)
            is_apart = all(support.isdisjoint(self.support.get(other, _WORKS)) for other in others)
            added += one.added * rest if is_apart else min(one.added, rest)
        whole = self._occur(gate.needed, gate.keys, bounds)
        return Bound(whole, min(added, whole))

    def _occur(self, needed: int, names: Sequence[str], bounds: Mapping[str, Bound]) -> float:
        """That so many of these do. Either a part that they have in common occurs, or they occur independently."""

        def whole(name: str) -> float:
            return bounds[name].whole if name in bounds else 1.0

        found = _at_least(needed, [(whole(name), self.support.get(name, _WORKS)) for name in names])
        unsure = tuple(name for name in names if whole(name) < 1)
        # A loop has no highest common part.
        if needed <= 1 or self.passes > 1:
            return found
        needed -= len(names) - len(unsure)
        alone = _at_least(needed, [(whole(name), frozenset[str]()) for name in unsure])
        return min(found, alone + math.fsum(map(whole, self._common(unsure) if needed > 1 else ())))

    def _common(self, names: tuple[str, ...]) -> list[str]:
        """The highest gates, events and groups beneath these without which they would have nothing in common."""
        if names not in self._commons:
            counts = Counter(one for name in names for one in self.support.get(name, _WORKS))
            shared = {one for one, count in counts.items() if count > 1}
            self._commons[names], reached, seen = [], list(dict.fromkeys(names)), set(names)
            for name in reached:
                if (support := self.support.get(name, _WORKS)).isdisjoint(shared):
                    continue
                if name in self.gates and not support <= shared:
                    below: Sequence[str] = self.gates[name].keys
                elif name in shared or not (below := self.groups.get(name, ())) or not self.figures.keys() >= {*below}:
                    self._commons[names].append(name)
                    continue
                reached += (new := [one for one in dict.fromkeys(below) if one not in seen])
                seen.update(new)
        return self._commons[names]


def _at_least(needed: int, inputs: Sequence[tuple[float, frozenset[str]]]) -> float:
    """Only inputs that have nothing in common are multiplied."""
    if needed <= 1:
        return min(math.fsum(value for value, _ in inputs), 1.0) if needed == 1 else 1.0
    apart: list[float] = []
    taken: set[str] = set()
    for value, support in sorted(inputs, key=lambda one: one[0]):
        if taken.isdisjoint(support):
            apart.append(value)
            taken |= support
    # The others are taken to occur.
    reached = [1.0] + [0.0] * max(needed - len(inputs) + len(apart), 0)
    for value in apart:
        for count in range(len(reached) - 1, 0, -1):
            reached[count] += (reached[count - 1] - reached[count]) * value
    return min(reached[-1], math.fsum(value for value, _ in inputs) / needed)


def added_by(
    strikes: Iterable[Strike], added: Callable[[Sequence[Strike]], float], effect: Callable[[Strike], Hashable]
) -> dict[str, float]:
    """By scenario. Strikes with the same `effect` count as one, which keeps their combinations few."""
    alike: dict[Hashable, list[Strike]] = defaultdict(list)
    for strike in strikes:
        alike[effect(strike)].append(strike)
    merged = {
        replace(some[0], probability=min(math.fsum(one.probability for one in some), 1.0)): some
        for some in alike.values()
    }
    shares = {one: one.probability for one in merged if added([one]) == 1}
    shares |= _in_combination([one for one in merged if one not in shares], added, math.fsum(shares.values()))
    found: dict[str, float] = defaultdict(float)
    for joint, some in merged.items():
        whole = math.fsum(one.probability for one in some)
        for one in some if shares[joint] else ():
            found[one.scenario] += shares[joint] * one.probability / whole
    return dict(found)


def _in_combination(
    strikes: Iterable[Strike], added: Callable[[Sequence[Strike]], float], total: float
) -> dict[Strike, float]:
    """Sums over the sets of them that may meet in a flight, the likeliest first. `total` is what others add."""
    ranked = sorted(strikes, key=lambda one: -one.probability)
    # A bound on the summed probabilities of all sets of the strikes from this place on.
    onwards = [math.prod(1 + one.probability for one in ranked[at:]) for at in range(len(ranked) + 1)]
    tails = [
        math.fsum(ranked[place].probability * onwards[place + 1] for place in range(at, len(ranked)))
        for at in range(len(ranked))
    ]
    found = dict.fromkeys(ranked, 0.0)
    # Each stands for all sets that add something from a place on to those chosen.
    waiting: list[tuple[float, tuple[int, ...], int]] = [(-tails[0], (), 0)] if ranked else []
    for _ in range(len(ranked) + MOST_COMBINATIONS):
        if not waiting or -waiting[0][0] * len(waiting) < max(_NEGLIGIBLE, total * _CLOSE_ENOUGH):
            break
        _, chosen, at = heapq.heappop(waiting)
        before = math.prod(ranked[place].probability for place in chosen)
        share = added([ranked[place] for place in (*chosen, at)])
        total += (more := before * ranked[at].probability * share)
        for place in (*chosen, at):
            found[ranked[place]] += more / (len(chosen) + 1)
        if at + 1 < len(ranked):
            heapq.heappush(waiting, (-before * tails[at + 1], chosen, at + 1))
            if share < 1:
                heapq.heappush(waiting, (-before * ranked[at].probability * tails[at + 1], (*chosen, at), at + 1))
    for rest, _, at in waiting:
        found[ranked[at]] -= rest
    return found
