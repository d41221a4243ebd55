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

from faulttrees.engine.circuit import numbered
from faulttrees.engine.tables import FIRST_EVENT, Floats, Integers, Longs, kernel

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
            return self._counts(0)
        bits = math.log2(estimate) + 1 if estimate < math.inf else len(self.events) + 1
        counts: list[int] = []
        modulus = 1
        for prime in _primes():
            residues = self._counts(prime)
            inverse = pow(modulus, -1, prime)
            pairs = zip(counts or [0] * len(residues), residues, strict=True)
            counts = [known + modulus * ((residue - known) * inverse % prime) for known, residue in pairs]
            modulus *= prime
            if modulus.bit_length() > bits + 1:
                break
        return counts

    def total(self, probabilities: Floats) -> float:
        """The sum over all sets of the product of their events' probabilities."""
        return float(self._sums(probabilities)[self.root])

    def totals_holding(self, probabilities: Floats) -> Floats:
        """For each event, that sum over the sets that hold it."""
        slopes = self._slopes(self._sums(probabilities))
        return slopes[FIRST_EVENT : self.first_row] * probabilities

    def members(self) -> list[str]:
        reached = self._slopes(np.ones(self.first_row + len(self.rows)))
        return [name for number, name in enumerate(self.events, FIRST_EVENT) if reached[number]]

    def having(self, least: int, most: int | None, among: Collection[str] | None = None) -> "Family":
        """The sets that hold between `least` and `most` of these events, or of any. None is no limit."""
        or_more, most = (True, least) if most is None else (False, most)
        counted = np.array([among is None or name in among for name in self.events], int)
        room = 2 * len(self.rows) + most + 2
        parts = np.zeros((self.first_row + len(self.rows), most + 1), np.int32)
        parts[1, 0] = 1
        allowed = np.flatnonzero(counted <= most)
        parts[FIRST_EVENT + allowed, counted[allowed]] = FIRST_EVENT + allowed
        while True:
            rows = np.empty((room, 3), np.int32)
            size, root = _having(self.rows, parts, self.root, least, or_more, rows)
            if root >= 0:
                return Family(self.events, rows[:size], root)
            room *= 4

    def most_probable(self, probabilities: Floats) -> Iterator[list[str]]:
        """Every set, lazily, by falling probability. An unknown probability counts as ½."""
        with np.errstate(divide="ignore"):
            costs = np.minimum(-np.log(np.nan_to_num(probabilities, nan=0.5)), COST_OF_ZERO)
        costs = numbered(costs, len(self.rows), math.inf, 0.0)
        _least_costs(self.rows, costs)
        best, rows, first_row = costs.item, self.rows, self.first_row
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

    def _sums(self, probabilities: Floats) -> Floats:
        sums = numbered(probabilities, len(self.rows))
        _sum_up(self.rows, sums)
        return sums

    def _slopes(self, sums: Floats) -> Floats:
        slopes = np.zeros_like(sums)
        slopes[self.root] = 1.0
        _slope_down(self.rows, sums, slopes)
        return slopes

    def _counts(self, modulus: int) -> list[int]:
        """Each family keeps a count for each order from its least to its most. A modulus of 0 is none."""
        if not self.root:
            return []
        size = self.first_row + len(self.rows)
        least, most = np.ones(size, np.int64), np.ones(size, np.int64)
        least[:FIRST_EVENT], most[:FIRST_EVENT] = (size, 0), (-1, 0)
        _find_orders(self.rows, least, most)
        starts = np.concatenate([[0, 0], (most - least + 1)[1:].cumsum()])
        counts = np.zeros(starts[-1], np.int64)
        counts[: self.first_row - 1] = 1
        _count(self.rows, least, starts, counts, modulus)
        return [0] * int(least[self.root]) + counts[starts[self.root] : starts[self.root + 1]].tolist()


def _primes() -> Iterator[int]:
    divisors = np.arange(3, 46_342, 2)
    return (number for number in range(2**31 - 1, 2**30, -2) if (number % divisors).all())


@kernel
def _sum_up(rows: Integers, sums: Floats) -> None:
    first = len(sums) - len(rows)
    for row in range(len(rows)):
        sums[first + row] = sums[rows[row, 0]] * sums[rows[row, 1]] + sums[rows[row, 2]]


@kernel
def _slope_down(rows: Integers, sums: Floats, slopes: Floats) -> None:
    first = len(sums) - len(rows)
    for row in range(len(rows) - 1, -1, -1):
        slope = slopes[first + row]
        slopes[rows[row, 0]] += slope * sums[rows[row, 1]]
        slopes[rows[row, 1]] += slope * sums[rows[row, 0]]
        slopes[rows[row, 2]] += slope


@kernel
def _least_costs(rows: Integers, costs: Floats) -> None:
    first = len(costs) - len(rows)
    for row in range(len(rows)):
        costs[first + row] = min(costs[rows[row, 0]] + costs[rows[row, 1]], costs[rows[row, 2]])


@kernel
def _find_orders(rows: Integers, least: Longs, most: Longs) -> None:
    first = len(least) - len(rows)
    for row in range(len(rows)):
        factor, high, low = rows[row, 0], rows[row, 1], rows[row, 2]
        least[first + row] = min(least[factor] + least[high], least[low])
        most[first + row] = max(most[factor] + most[high], most[low])


@kernel
def _count(rows: Integers, least: Longs, starts: Longs, counts: Longs, modulus: int) -> None:
    first = len(least) - len(rows)
    for number in range(first, len(least)):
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


@kernel
def _having(rows: Integers, parts: Integers, root: int, least: int, or_more: bool, made: Integers) -> tuple[int, int]:
    """Splits every family into `parts` by how many counted events its sets hold, given the parts of the events.
    Returns how many rows it made, and their root: -1 if there is too little room."""
    first, most, room = len(parts) - len(rows), parts.shape[1] - 1, len(made)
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
                        return size, -1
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
    return size, union
