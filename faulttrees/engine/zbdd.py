"""Minimal cut sets of a circuit, on a zero-suppressed decision diagram (Minato, 1993; Rauzy, 1993).

Node 0 is the empty family and node 1 holds only the empty set. For a row that tests x,
cut sets = x · (those of `high` that hold none of `low`) ∪ those of `low`.
"""

import numpy as np

from faulttrees.engine.budget import Watch
from faulttrees.engine.circuit import Circuit
from faulttrees.engine.families import Family
from faulttrees.engine.tables import (
    COUNT,
    DEPTH,
    FINISHED,
    FULL,
    HIGH,
    LEFT,
    LEVEL,
    LOW,
    PAUSED,
    POSITION,
    RIGHT,
    Integers,
    Table,
    find_or_add,
    kernel,
    mixed,
)

# A frame of the stack: the operands, which result it waits for, and the low result once it is known.
FIRST, SECOND, AWAITS, LOW_RESULT = range(4)
LOW_BRANCH, HALF_OF_HIGH_BRANCH, HIGH_BRANCH = range(3)
STEPS_BETWEEN_CHECKS = 1_000_000


def minimal_cut_sets(circuit: Circuit, watch: Watch) -> Family:
    """Of the first output. With NOT, they are what remains after dropping negated events and minimising."""
    table = Table(terminals=2, levels=len(circuit.tested), frame_size=4)
    families = np.zeros(circuit.first_row + len(circuit.rows), np.int32)
    families[1] = 1
    while True:
        arrays = (table.nodes, table.cache, table.stack, table.state)
        outcome = _run(circuit.rows, circuit.levels, families, circuit.coherent, *arrays)
        if outcome == FINISHED:
            break
        watch.check(table.state[POSITION] / len(circuit.rows))
        if outcome == FULL and not table.grow(watch.budget.nodes):
            raise watch.out_of_nodes()
    output = int(circuit.outputs[0])
    if output < circuit.first_row:
        return Family(circuit.events, np.empty((0, 3), np.int32), output)
    number = np.zeros(table.count, np.int32)
    number[families[output]] = 1
    rows = np.empty((table.count, 3), np.int32)
    size = _flatten(table.nodes, number, families, circuit.tested, circuit.first_row, rows)
    return Family(circuit.events, rows[:size].copy(), int(number[families[output]]))


@kernel
def _run(
    rows: Integers,
    levels: Integers,
    families: Integers,
    coherent: bool,
    nodes: Integers,
    cache: Integers,
    stack: Integers,
    state: Integers,
) -> int:
    """The operation is f without the supersets of g's sets. In a coherent tree the only such supersets are g's own
    sets, so the much cheaper plain difference serves."""
    count, position, depth, f, g = state[COUNT], state[POSITION], state[DEPTH], state[LEFT], state[RIGHT]
    first_row = len(families) - len(rows)
    outcome = PAUSED
    for _ in range(STEPS_BETWEEN_CHECKS):
        if position == len(rows) or count + depth + 1 >= len(nodes):
            outcome = FINISHED if position == len(rows) else FULL
            break
        if f < 0:
            f, g = families[rows[position, 1]], families[rows[position, 2]]
        while f and nodes[g, LEVEL] < nodes[f, LEVEL]:
            g = nodes[g, LOW]
        if f == 0 or f == g or (g == 1 and not coherent):
            result = 0
        elif g == 0:
            result = f
        else:
            place = mixed(f, g) & (len(cache) - 1)
            if cache[place, 0] == f and cache[place, 1] == g:
                result = cache[place, 2]
            else:
                stack[depth, FIRST], stack[depth, SECOND], stack[depth, AWAITS] = f, g, LOW_BRANCH
                depth += 1
                g = nodes[g, LOW] if nodes[g, LEVEL] == nodes[f, LEVEL] else g
                f = nodes[f, LOW]
                continue
        while depth:
            frame = stack[depth - 1]
            f, g = frame[FIRST], frame[SECOND]
            level = nodes[f, LEVEL]
            if frame[AWAITS] == LOW_BRANCH:
                frame[LOW_RESULT] = result
                frame[AWAITS] = HIGH_BRANCH
                f = nodes[f, HIGH]
                if nodes[g, LEVEL] == level:
                    frame[AWAITS] = HIGH_BRANCH if coherent else HALF_OF_HIGH_BRANCH
                    g = nodes[g, HIGH]
                elif coherent:
                    g = 0
                break
            if frame[AWAITS] == HALF_OF_HIGH_BRANCH:
                frame[AWAITS] = HIGH_BRANCH
                f, g = result, nodes[g, LOW]
                break
            if result == 0:
                result = frame[LOW_RESULT]
            elif result == nodes[f, HIGH] and frame[LOW_RESULT] == nodes[f, LOW]:
                result = f
            else:
                result = find_or_add(nodes, count, level, frame[LOW_RESULT], result, max(frame[LOW_RESULT], result))
                count += result == count
            place = mixed(f, g) & (len(cache) - 1)
            cache[place, 0], cache[place, 1], cache[place, 2] = f, g, result
            depth -= 1
        if depth == 0:
            family = families[rows[position, 2]]
            if result:
                family = find_or_add(nodes, count, levels[position], family, result, max(family, result))
                count += family == count
            families[first_row + position] = family
            position += 1
            f = -1
    state[COUNT], state[POSITION], state[DEPTH], state[LEFT], state[RIGHT] = count, position, depth, f, g
    return outcome


@kernel
def _flatten(
    nodes: Integers, number: Integers, families: Integers, tested: Integers, first_row: int, rows: Integers
) -> int:
    """Gives a row and a number to what the node marked in `number` reaches. Returns how many rows it filled."""
    count = len(number)
    for node in range(count - 1, 1, -1):
        if number[node]:
            number[nodes[node, LOW]] = number[nodes[node, HIGH]] = number[families[tested[nodes[node, LEVEL]]]] = 1
    number[0], number[1] = 0, 1
    size = 0
    for node in range(2, count):
        if number[node]:
            test = tested[nodes[node, LEVEL]]
            factor = test if test < first_row else number[families[test]]
            high, low = number[nodes[node, HIGH]], number[nodes[node, LOW]]
            # A module may turn out never to occur.
            if factor == 0 or high == 0:
                number[node] = low
            else:
                rows[size, 0], rows[size, 1], rows[size, 2] = factor, high, low
                number[node] = first_row + size
                size += 1
    return size
