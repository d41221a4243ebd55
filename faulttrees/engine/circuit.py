"""A compiled tree: rows of (test, high, low), each worth P(test)·P(high) + (1 − P(test))·P(low).

Number 0 is false, 1 is true, then come the events, then the rows, each after all that it names. A test is an event
or the row that ends a module. Only sums of products of probabilities occur, so accuracy is relative.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from faulttrees.engine.tables import FIRST_EVENT, Floats, Integers, kernel
from faulttrees.engine.tape import Tape, behaviours


@dataclass(frozen=True, eq=False)
class Circuit:
    events: list[str]
    rows: Integers
    # The level of each row, and what each level tests.
    levels: Integers
    tested: Integers
    # The number of each root; -1 for one past the budget.
    outputs: Integers
    coherent: bool

    @property
    def first_row(self) -> int:
        return FIRST_EVENT + len(self.events)

    def probabilities(self, events: Floats) -> Floats:
        """Of each output. NaN, for an unknown event, reaches just the outputs that depend on it."""
        return self._values(events)[self.outputs]

    def gradient(self, events: Floats) -> Floats:
        """The first output's derivative by each event's probability, in one pass backwards."""
        values = self._values(events)
        slopes = np.zeros_like(values)
        slopes[self.outputs[0]] = 1.0
        _backward(self.rows, values, slopes)
        return slopes[FIRST_EVENT : self.first_row]

    def series(self, table: Floats, starts: Integers, periods: Integers, columns: int) -> Floats:
        """A row for each output. In column c, event e has the probability table[starts[e] + c % periods[e]]."""
        events = table[starts]
        if columns == 1:
            return self.probabilities(events)[:, None]
        tape = self._tape(behaviours(events, periods).tobytes())
        return tape.play(self._values(events), table, starts, periods, columns)

    def _values(self, events: Floats) -> Floats:
        values = numbered(events, len(self.rows))
        _forward(self.rows, values)
        return values

    @cached_property
    def _tape(self) -> Callable[[bytes], Tape]:
        """Keeps two: one for dispatch, and one for the end of a flight."""
        rows, outputs = self.rows, np.maximum(self.outputs, 0)
        return lru_cache(2)(lambda events: Tape(rows, outputs, np.frombuffer(events, np.int32)))


def numbered(events: Floats, rows: int, false: float = 0.0, true: float = 1.0) -> Floats:
    """A place for every number, with those of the rows still to be filled."""
    values = np.empty(FIRST_EVENT + len(events) + rows)
    values[0], values[1], values[FIRST_EVENT : FIRST_EVENT + len(events)] = false, true, events
    return values


@kernel
def _forward(rows: Integers, values: Floats) -> None:
    first = len(values) - len(rows)
    for row in range(len(rows)):
        chance = values[rows[row, 0]]
        values[first + row] = chance * values[rows[row, 1]] + (1.0 - chance) * values[rows[row, 2]]


@kernel
def _backward(rows: Integers, values: Floats, slopes: Floats) -> None:
    first = len(values) - len(rows)
    for row in range(len(rows) - 1, -1, -1):
        slope = slopes[first + row]
        if slope:
            test, high, low = rows[row, 0], rows[row, 1], rows[row, 2]
            slopes[test] += slope * (values[high] - values[low])
            slopes[high] += slope * values[test]
            slopes[low] += slope * (1.0 - values[test])
