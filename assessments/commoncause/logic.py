"""Asks a model's whole logic what a set of failures does. Each bit of an integer is one question.

No cut sets are listed beforehand, so none is missed. Conditions such as icing are taken to be present, but an outcome
counts only where a failure takes part in it.
"""

from collections import deque
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property

# A name, how many inputs must occur, and the inputs.
Gate = tuple[str, int, Sequence[str]]
# Of the integers in one pass over the gates.
MOST_BITS = 1 << 16


class Logic:
    def __init__(self, top: str, gates: Iterable[Gate], failures: Iterable[str]) -> None:
        self.top, self.gates, self.failures = top, list(gates), list(failures)
        self.every = (1 << len(self.failures)) - 1
        self.place = {name: place for place, name in enumerate(self.failures)}
        self._order = {gate[0]: place for place, gate in enumerate(self.gates)}
        self._looped = any(
            self._order.get(name, -1) >= place for place, gate in enumerate(self.gates) for name in gate[2]
        )

    @classmethod
    def of_failures(cls, top: str, gates: Sequence[Gate], failures: Iterable[str]) -> "Logic":
        """With a twin for each gate that conditions alone make true, which is true only through a failure."""
        given = cls(top, gates, ()).given
        twins = [
            (_twin(name, given), 1, [_twin(one, given) for one in inputs]) for name, _, inputs in gates if name in given
        ]
        return cls(_twin(top, given), [*gates, *twins], failures)

    @cached_property
    def given(self) -> set[str]:
        return {name for name, value in self.values({}, 1).items() if value}

    def through_failure(self, name: str) -> str:
        return _twin(name, self.given)

    def values(self, bits: Mapping[str, int], every: int) -> dict[str, int]:
        """Of all gates, given in which questions each failure has occurred."""
        return self._settled(self.gates, bits, every)

    def _settled(self, gates: Sequence[Gate], bits: Mapping[str, int], every: int) -> dict[str, int]:
        values = dict(bits)
        while True:
            before = dict(values) if self._looped else None
            for name, needed, inputs in gates:
                values[name] = at_least(needed, [value for one in inputs if (value := values.get(one))], every)
            if before is None or before == values:
                return values

    def values_for(self, sets: Sequence[Iterable[str]]) -> dict[str, int]:
        bits: dict[str, int] = {}
        for place, failed in enumerate(sets):
            for name in failed:
                bits[name] = bits.get(name, 0) | 1 << place
        return self.values(bits, (1 << len(sets)) - 1)

    def each_causes(self, sets: Sequence[Iterable[str]]) -> list[bool]:
        top = self.values_for(sets).get(self.top, 0)
        return [bool(top >> place & 1) for place in range(len(sets))]

    def names(self, mask: int) -> list[str]:
        return [self.failures[place] for place in places(mask)]

    def mask(self, failed: Iterable[str]) -> int:
        return sum(1 << self.place[name] for name in failed)

    @cached_property
    def beneath(self) -> dict[str, int]:
        """For each gate and failure, the failures that it rests on, as a mask."""
        any_input = [(name, 1, inputs) for name, _, inputs in self.gates]
        return self._settled(any_input, {name: 1 << place for name, place in self.place.items()}, self.every)

    def with_one_more(self, starts: Sequence[Mapping[str, int]]) -> Iterator[int]:
        """For each start, the failures of which one more causes the top event.

        A start gives, for each failure that has occurred, the further failures beside which it counts. All are masks.
        """
        width = max(len(self.failures), 1)
        step = max(MOST_BITS // width, 1)
        for first in range(0, len(starts), step):
            some = starts[first : first + step]
            comb = sum(1 << block * width for block in range(len(some)))
            bits = {name: comb << place for name, place in self.place.items()}
            for block, start in enumerate(some):
                for name, mask in start.items():
                    bits[name] |= mask << block * width
            top = self.values(bits, (1 << len(some) * width) - 1).get(self.top, 0)
            yield from (top >> block * width & self.every for block in range(len(some)))

    def within(self, failed: Collection[str]) -> "Logic":
        """Only the gates by which these failures reach the top event."""
        values = self.values(dict.fromkeys(failed, 1), 1)
        kept, waiting = set(), [self.top]
        while waiting:
            if (name := waiting.pop()) not in kept and values.get(name):
                kept.add(name)
                waiting.extend(self.gates[self._order[name]][2] if name in self._order else ())
        gates = (self.gates[place] for place in sorted(self._order[name] for name in kept if name in self._order))
        return Logic(
            self.top,
            [(name, needed, [one for one in inputs if one in kept]) for name, needed, inputs in gates],
            sorted(kept.intersection(failed), key=self.place.__getitem__),
        )

    def cut_sets(self, failed: Collection[str], most: int) -> tuple[list[list[str]], bool]:
        """Minimal cut sets among these failures, and whether there may be more."""
        small = self.within(failed)
        found: list[list[str]] = []
        # Every other minimal cut set lacks a member of each one found.
        waiting: deque[frozenset[str]] = deque([frozenset()])
        for _ in range(8 * most):
            if not waiting:
                break
            left_out = waiting.popleft()
            cut_set = next((one for one in found if left_out.isdisjoint(one)), [])
            if not cut_set and (cut_set := small._minimal([n for n in small.failures if n not in left_out])):
                if len(found) == most:
                    return found, True
                found.append(cut_set)
            waiting.extend(more for name in cut_set if (more := left_out | {name}) not in waiting)
        return found, bool(waiting)

    def _minimal(self, failed: list[str]) -> list[str]:
        """Empty if they do not suffice. The last of the shortest beginning that suffices cannot be done without."""
        needed: list[str] = []
        while True:
            every = (2 << len(failed)) - 1
            bits = {name: every & -(2 << place) for place, name in enumerate(failed)} | dict.fromkeys(needed, every)
            length = next(places(self.values(bits, every).get(self.top, 0)), 0)
            if not length:
                return needed[::-1]
            needed.append(failed[length - 1])
            failed = failed[: length - 1]


def _twin(name: str, given: Collection[str]) -> str:
    return f"*{name}" if name in given else name


def at_least(needed: int, inputs: Sequence[int], every: int) -> int:
    if needed > len(inputs):
        return 0
    if needed == 1:
        bits = 0
        for one in inputs:
            bits |= one
        return bits
    if needed == len(inputs):
        for one in inputs:
            every &= one
        return every
    reached = [every] + [0] * needed
    for one in inputs:
        for count in range(needed, 0, -1):
            reached[count] |= reached[count - 1] & one
    return reached[-1]


def places(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
