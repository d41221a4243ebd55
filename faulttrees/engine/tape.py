"""Runs a circuit for many flights at once, on only the rows whose value changes from flight to flight.

A row that rests on no changing event is solved once. A test that is 0, as every evident event is at dispatch, removes
its high branch. What remains is a tape of (test, high, low, result) on slots, each used again once it is free.
"""

from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from faulttrees.engine.tables import FIRST_EVENT, Floats, Integers, kernel

# What a number of the circuit does over the flights.
STEADY, ZERO, UNKNOWN, CHANGING = range(4)
# The flights in a slot: several SIMD registers, and few enough to stay in cache.
LANES = 64
NEVER = 2**31 - 1


def behaviours(first_column: Floats, periods: Integers) -> Integers:
    """Of each event. They alone decide the tape."""
    kinds = np.where(periods > 1, CHANGING, np.where(first_column == 0, ZERO, STEADY))
    return np.where(np.isnan(first_column), UNKNOWN, kinds).astype(np.int32)


class Tape:
    def __init__(self, rows: Integers, outputs: Integers, events: Integers) -> None:
        first, size = FIRST_EVENT + len(events), FIRST_EVENT + len(events) + len(rows)
        kinds = np.concatenate([[ZERO, STEADY], events, np.zeros(len(rows), np.int32)], dtype=np.int32)
        same_as = np.arange(size, dtype=np.int32)
        _classify(rows, kinds, same_as)
        outputs, changing = same_as[outputs], kinds == CHANGING
        waiting = changing & (np.arange(size) >= first)
        steps, last_use = np.empty((np.count_nonzero(waiting), 4), np.int32), np.zeros(size, np.int32)
        self._steps = steps[: _schedule(rows, same_as, outputs, waiting, np.empty_like(kinds), steps, last_use)]
        last_use[outputs] = NEVER
        self._events = np.flatnonzero((changing & (last_use > 0))[FIRST_EVENT:first])
        self._steady = np.flatnonzero(~changing & (last_use > 0))
        given = np.concatenate([self._events + FIRST_EVENT, self._steady])
        slot = np.zeros(size, np.int32)
        slot[given], last_use[given] = np.arange(len(given)), NEVER
        self._slots = _assign_slots(self._steps, last_use, slot, np.empty_like(slot), len(given))
        self._outputs = slot[outputs]

    def play(self, values: Floats, table: Floats, starts: Integers, periods: Integers, columns: int) -> Floats:
        """`values` are those of every number of the circuit in any one column."""
        room = np.empty(self._slots * LANES + 8)
        # A vector that straddles two cache lines costs two loads.
        slots = room[-room.ctypes.data // 8 % 8 :][: self._slots * LANES].reshape(self._slots, LANES)
        slots[len(self._events) :][: len(self._steady)] = values[self._steady, None]
        result = np.empty((len(self._outputs), columns))
        _play(self._steps, slots, self._outputs, table, starts[self._events], periods[self._events], result)
        return result


@kernel
def _classify(rows: Integers, kinds: Integers, same_as: Integers) -> None:
    first = len(kinds) - len(rows)
    for row in range(len(rows)):
        test, high, low = kinds[rows[row, 0]], kinds[rows[row, 1]], kinds[rows[row, 2]]
        if test == UNKNOWN or high == UNKNOWN or low == UNKNOWN:
            kinds[first + row] = UNKNOWN
        elif test == ZERO or (high == ZERO and low == ZERO):
            kinds[first + row], same_as[first + row] = low, same_as[rows[row, 2]]
        elif test == CHANGING or high == CHANGING or low == CHANGING:
            kinds[first + row] = CHANGING


@kernel
def _schedule(
    rows: Integers,
    same_as: Integers,
    outputs: Integers,
    waiting: NDArray[np.bool],
    stack: Integers,
    steps: Integers,
    last_use: Integers,
) -> int:
    """Makes a step of each waiting row that an output needs, and notes the last row to use each number.

    Depth first: a large diagram then needs a thirtieth of the slots that it would level by level, and stays in cache.
    """
    first, count = len(waiting) - len(rows), 0
    for output in range(len(outputs)):
        stack[0] = outputs[output]
        depth = 1 if waiting[stack[0]] else 0
        while depth:
            number = stack[depth - 1]
            row = rows[number - first]
            test, high, low = same_as[row[0]], same_as[row[1]], same_as[row[2]]
            if waiting[test] or waiting[low] or waiting[high]:
                stack[depth] = test if waiting[test] else low if waiting[low] else high
                depth += 1
            else:
                steps[count, 0], steps[count, 1], steps[count, 2], steps[count, 3] = test, high, low, number
                last_use[test] = last_use[high] = last_use[low] = number
                waiting[number] = False
                count += 1
                depth -= 1
    return count


@kernel
def _assign_slots(steps: Integers, last_use: Integers, slot: Integers, free: Integers, slots: int) -> int:
    """Turns the steps' numbers into slots, and returns how many slots there are."""
    freed = 0
    for step in range(len(steps)):
        number = steps[step, 3]
        for part in range(3):
            operand = steps[step, part]
            steps[step, part] = slot[operand]
            if last_use[operand] == number:
                last_use[operand] = 0
                free[freed] = slot[operand]
                freed += 1
        if freed:
            freed -= 1
            slot[number] = free[freed]
        else:
            slot[number] = slots
            slots += 1
        steps[step, 3] = slot[number]
    return slots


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


@kernel
def _play(
    steps: Integers,
    slots: Floats,
    outputs: Integers,
    table: Floats,
    starts: Integers,
    periods: Integers,
    result: Floats,
) -> None:
    """The changing events have the first slots."""
    columns = result.shape[1]
    for column in range(0, columns, LANES):
        for event in range(len(starts)):
            period = periods[event]
            slot, cycle, place = slots[event], table[starts[event] :], column % period
            if place + LANES <= period:
                stretch = cycle[place:]
                for lane in range(LANES):
                    slot[lane] = stretch[lane]
            else:
                for lane in range(LANES):
                    slot[lane] = cycle[place]
                    place = place + 1 if place + 1 < period else 0
        for step in range(len(steps)):
            _mix(slots, steps[step, 0], steps[step, 1], steps[step, 2], steps[step, 3])
        for output in range(len(outputs)):
            for lane in range(LANES if column + LANES <= columns else columns - column):
                result[output, column + lane] = slots[outputs[output], lane]
