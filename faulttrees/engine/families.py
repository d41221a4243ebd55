"""A family of sets of events as rows of (factor, high, low), each meaning factor × high ∪ low.

Numbers are as in a circuit: 0 is the empty family, 1 holds only the empty set, then the events, then the rows. The two
parts of a row share no set, its factor and high share no event, and no row is empty. So counting, summing, filtering
and finding the best all take one pass, however many sets there are.
"""

import heapq
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from faulttrees.engine.circuit import FIRST_EVENT
from faulttrees.engine.tables import Floats, Integers, kernel

# The rank of an event of probability 0: behind every product of real probabilities.
COST_OF_ZERO = 1e5


@dataclass(frozen=True, eq=False)
class Family:
    events: list[str]
    rows: Integers
    root: int

    @property
    def first_row(self) -> int:
        return FIRST_EVENT + len(self.events)

    def count_by_order(self) -> list[int]:
        """Index k counts the sets of k events, exactly: past 2**62, by the Chinese remainder theorem."""
        estimate = self.total(np.ones(len(self.events)))
        if estimate < 2.0**62:
            return [int(number) for number in _count(self.rows, self.first_row, self.root, 0)]
        bits = math.log2(estimate) + 1 if estimate < math.inf else len(self.events) + 1
        counts: list[int] = []
        modulus = 1
        for prime in _primes():
            residues = _count(self.rows, self.first_row, self.root, prime).tolist()
            inverse = pow(modulus, -1, prime)
            pairs = zip(counts or [0] * len(residues), residues, strict=True)
            counts = [known + modulus * ((residue - known) * inverse % prime) for known, residue in pairs]
            modulus *= prime
            if modulus.bit_length() > bits + 1:
                break
        return counts

    def total(self, probabilities: Floats) -> float:
        """The sum over all sets of the product of their events' probabilities."""
        return float(_sums(self.rows, probabilities)[self.root])

    def totals_holding(self, probabilities: Floats) -> Floats:
        """For each event, that sum over the sets that hold it."""
        slopes = _slopes(self.rows, _sums(self.rows, probabilities), self.root)
        return slopes[FIRST_EVENT : self.first_row] * probabilities

    def members(self) -> list[str]:
        reached = _slopes(self.rows, np.ones(self.first_row + len(self.rows)), self.root)
        return [name for number, name in enumerate(self.events, FIRST_EVENT) if reached[number]]

    def having(self, least: int, most: int | None, among: Collection[str] | None = None) -> "Family":
        """The sets that hold between `least` and `most` of these events, or of any. None is no limit."""
        or_more, most = (True, least) if most is None else (False, most)
        counted = np.array([among is None or name in among for name in self.events], bool)
        room = 2 * len(self.rows) + most + 2
        while True:
            rows, root = _having(self.rows, counted, self.root, least, most, or_more, room)
            if root >= 0:
                return Family(self.events, rows, root)
            room *= 4

    def most_probable(self, probabilities: Floats) -> Iterator[list[str]]:
        """Every set, lazily, by falling probability. An unknown probability counts as ½."""
        with np.errstate(divide="ignore"):
            costs = np.minimum(-np.log(np.nan_to_num(probabilities, nan=0.5)), COST_OF_ZERO)
        best, rows, first_row = _least_costs(self.rows, costs).item, self.rows, self.first_row
        tie = count()
        # Each entry stands for all sets made of its chosen events and one set of each pending family (linked lists).
        queue: list[tuple[float, int, Any, Any]] = [(best(self.root), 0, (self.root, None), None)] if self.root else []
        while queue:
            cost, _, pending, chosen = heapq.heappop(queue)
            while pending:
                number, pending = pending
                if number >= first_row:
                    factor, high, low = rows[number - first_row].tolist()
                    taken, passed = (factor, (high, pending)), (low, pending)
                    loss = best(low) - best(factor) - best(high)
                    pending, other = (taken, passed) if loss >= 0 else (passed, taken)
                    if low:
                        heapq.heappush(queue, (cost + abs(loss), -next(tie), other, chosen))
                elif number >= FIRST_EVENT:
                    chosen = (number, chosen)
            names = []
            while chosen:
                number, chosen = chosen
                names.append(self.events[number - FIRST_EVENT])
            yield sorted(names)


def _primes() -> Iterator[int]:
    divisors = np.arange(3, 46_342, 2)
    return (number for number in range(2**31 - 1, 2**30, -2) if (number % divisors).all())


@kernel
def _sums(rows: Integers, events: Floats) -> Floats:
    first = FIRST_EVENT + len(events)
    sums = np.empty(first + len(rows))
    sums[0], sums[1] = 0.0, 1.0
    for event in range(len(events)):
        sums[FIRST_EVENT + event] = events[event]
    for row in range(len(rows)):
        sums[first + row] = sums[rows[row, 0]] * sums[rows[row, 1]] + sums[rows[row, 2]]
    return sums


@kernel
def _slopes(rows: Integers, sums: Floats, root: int) -> Floats:
    first = len(sums) - len(rows)
    slopes = np.zeros(len(sums))
    slopes[root] = 1.0
    for row in range(len(rows) - 1, -1, -1):
        slope = slopes[first + row]
        slopes[rows[row, 0]] += slope * sums[rows[row, 1]]
        slopes[rows[row, 1]] += slope * sums[rows[row, 0]]
        slopes[rows[row, 2]] += slope
    return slopes


@kernel
def _least_costs(rows: Integers, events: Floats) -> Floats:
    first = FIRST_EVENT + len(events)
    costs = np.empty(first + len(rows))
    costs[0], costs[1] = np.inf, 0.0
    for event in range(len(events)):
        costs[FIRST_EVENT + event] = events[event]
    for row in range(len(rows)):
        costs[first + row] = min(costs[rows[row, 0]] + costs[rows[row, 1]], costs[rows[row, 2]])
    return costs


@kernel
def _count(rows: Integers, first: int, root: int, modulus: int) -> Integers:
    """Each family keeps a count for each order from its least to its most. A modulus of 0 is none."""
    size = first + len(rows)
    least, most, starts = np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size + 1, np.int64)
    least[0], most[0] = size, -1
    for number in range(1, size):
        if number >= first:
            factor, high, low = rows[number - first, 0], rows[number - first, 1], rows[number - first, 2]
            least[number] = min(least[factor] + least[high], least[low])
            most[number] = max(most[factor] + most[high], most[low])
        elif number >= FIRST_EVENT:
            least[number] = most[number] = 1
        starts[number + 1] = starts[number] + most[number] - least[number] + 1
    counts = np.zeros(starts[size], np.int64)
    for number in range(1, first):
        counts[starts[number]] = 1
    for number in range(first, size):
        factor, high, low = rows[number - first, 0], rows[number - first, 1], rows[number - first, 2]
        origin = starts[number] - least[number]
        for step in range(starts[low + 1] - starts[low]):
            counts[origin + least[low] + step] = counts[starts[low] + step]
        for left in range(starts[factor + 1] - starts[factor]):
            for right in range(starts[high + 1] - starts[high]):
                place = origin + least[factor] + least[high] + left + right
                counts[place] += counts[starts[factor] + left] * counts[starts[high] + right]
                if modulus:
                    counts[place] %= modulus
    by_order = np.zeros(most[root] + 1, np.int64)
    for step in range(starts[root + 1] - starts[root]):
        by_order[least[root] + step] = counts[starts[root] + step]
    return by_order


@kernel
def _having(
    rows: Integers, counted: Integers, root: int, least: int, most: int, or_more: bool, room: int
) -> tuple[Integers, int]:
    """Splits every family by how many counted events its sets hold. The root is -1 if `room` rows are too few."""
    first = FIRST_EVENT + len(counted)
    parts = np.zeros((first + len(rows), most + 1), np.int32)
    parts[1, 0] = 1
    for event in range(len(counted)):
        if counted[event] <= most:
            parts[FIRST_EVENT + event, 1 if counted[event] else 0] = FIRST_EVENT + event
    made = np.empty((room, 3), np.int32)
    size = 0
    for row in range(len(rows)):
        factor, high, low = rows[row, 0], rows[row, 1], rows[row, 2]
        for total in range(most + 1):
            parts[first + row, total] = parts[low, total]
        for held in range(most + 1):
            if not parts[factor, held]:
                continue
            for others in range(most + 1 if or_more else most + 1 - held):
                if parts[high, others]:
                    if size + most + 1 >= room:
                        return made, -1
                    total = min(held + others, most)
                    made[size, 0], made[size, 1] = parts[factor, held], parts[high, others]
                    made[size, 2] = parts[first + row, total]
                    parts[first + row, total] = first + size
                    size += 1
    union = 0
    for total in range(least, most + 1):
        if parts[root, total]:
            made[size, 0], made[size, 1], made[size, 2] = parts[root, total], 1, union
            union = first + size
            size += 1
    return made[:size], union
