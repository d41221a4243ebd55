"""A compiled tree: rows of (test, high, low), each worth P(test)·P(high) + (1 − P(test))·P(low).

Number 0 is false, 1 is true, then come the events, then the rows, each after all that it names. A test is an event
or the row that ends a module. Only sums of products of probabilities occur, so accuracy is relative.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from faulttrees.engine.tables import Floats, Integers, inner_kernel, kernel

FIRST_EVENT = 2
# Probability vectors that pass through the tape together: several SIMD registers, and few enough to stay in cache.
LANES = 32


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
        return _values(self.rows, events)[self.outputs]

    def gradient(self, events: Floats) -> Floats:
        """The first output's derivative by each event's probability, in one pass backwards."""
        return _gradient(self.rows, _values(self.rows, events), self.outputs[0])[FIRST_EVENT : self.first_row]

    def series(self, table: Floats, starts: Integers, periods: Integers, columns: int) -> Floats:
        """A row for each output. In column c, event e has the probability table[starts[e] + c % periods[e]]."""
        if columns == 1:
            return self.probabilities(table[starts])[:, None]
        tape, slots, outputs = self._tape
        result = np.empty((len(outputs), columns))
        room = np.empty(slots * LANES + 8)
        # A vector that straddles two cache lines costs two loads.
        aligned = room[-room.ctypes.data // 8 % 8 :][: slots * LANES].reshape(slots, LANES)
        _play(tape, aligned, outputs, table, starts, periods, result)
        return result

    @cached_property
    def _tape(self) -> tuple[Integers, int, Integers]:
        return _record(self.rows, self.first_row, np.maximum(self.outputs, 0))


@kernel
def _values(rows: Integers, events: Floats) -> Floats:
    first = FIRST_EVENT + len(events)
    values = np.empty(first + len(rows))
    values[0], values[1] = 0.0, 1.0
    for event in range(len(events)):
        values[FIRST_EVENT + event] = events[event]
    for row in range(len(rows)):
        chance = values[rows[row, 0]]
        values[first + row] = chance * values[rows[row, 1]] + (1.0 - chance) * values[rows[row, 2]]
    return values


@kernel
def _gradient(rows: Integers, values: Floats, output: int) -> Floats:
    first = len(values) - len(rows)
    slopes = np.zeros(len(values))
    slopes[output] = 1.0
    for row in range(len(rows) - 1, -1, -1):
        slope = slopes[first + row]
        if slope:
            test, high, low = rows[row, 0], rows[row, 1], rows[row, 2]
            slopes[test] += slope * (values[high] - values[low])
            slopes[high] += slope * values[test]
            slopes[low] += slope * (1.0 - values[test])
    return slopes


@kernel
def _record(rows: Integers, first: int, outputs: Integers) -> tuple[Integers, int, Integers]:
    """The rows as (test, high, low, result) on slots, each slot used again once its value is no longer needed."""
    last_use = np.zeros(first + len(rows), np.int32)
    for row in range(len(rows)):
        for part in range(3):
            last_use[rows[row, part]] = row
    for output in outputs:
        last_use[output] = -1
    slot = np.empty(first + len(rows), np.int32)
    for number in range(first):
        slot[number], last_use[number] = number, -1
    free = np.empty(len(rows), np.int32)
    tape = np.empty((len(rows), 4), np.int32)
    slots, freed = first, 0
    for row in range(len(rows)):
        for part in range(3):
            operand = rows[row, part]
            tape[row, part] = slot[operand]
            if last_use[operand] == row:
                last_use[operand] = -1
                free[freed] = slot[operand]
                freed += 1
        if freed:
            freed -= 1
            slot[first + row] = free[freed]
        else:
            slot[first + row] = slots
            slots += 1
        tape[row, 3] = slot[first + row]
    output_slots = np.empty_like(outputs)
    for place in range(len(outputs)):
        output_slots[place] = slot[outputs[place]]
    return tape, slots, output_slots


@intrinsic
def _mix(_typing: Any, slots: Any, *places: Any) -> Any:
    """slots[target] = slots[test] * slots[high] + (1 - slots[test]) * slots[low], as one vector operation.

    Written as a loop, its checks for overlap take four times as long as its arithmetic.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = ir.VectorType(ir.DoubleType(), LANES)
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        start = builder.bitcast(data, vector.as_pointer())
        *operands, target = (builder.gep(start, [place]) for place in cgutils.unpack_tuple(builder, arguments[1]))
        test, high, low = (builder.load(operand, align=8) for operand in operands)
        otherwise = builder.fmul(builder.fsub(ir.Constant(vector, [1.0] * LANES), test), low)
        builder.store(builder.fadd(builder.fmul(test, high), otherwise), target, align=8)

    return types.void(slots, types.StarArgTuple.from_types(places)), generate


@inner_kernel
def _play(
    tape: Integers, slots: Floats, outputs: Integers, table: Floats, starts: Integers, periods: Integers, result: Floats
) -> None:
    columns = result.shape[1]
    for lane in range(LANES):
        slots[0, lane], slots[1, lane] = 0.0, 1.0
    for column in range(0, columns, LANES):
        for event in range(len(starts)):
            period = periods[event]
            if period > 1 or column == 0:
                slot, cycle, place = slots[FIRST_EVENT + event], table[starts[event] :], column % period
                if place + LANES <= period:
                    stretch = cycle[place:]
                    for lane in range(LANES):
                        slot[lane] = stretch[lane]
                else:
                    for lane in range(LANES):
                        slot[lane] = cycle[place]
                        place = place + 1 if place + 1 < period else 0
        for row in range(len(tape)):
            _mix(slots, tape[row, 0], tape[row, 1], tape[row, 2], tape[row, 3])
        for output in range(len(outputs)):
            for lane in range(min(LANES, columns - column)):
                result[output, column + lane] = slots[outputs[output], lane]
