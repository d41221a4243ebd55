"""Builds reduced ordered binary decision diagrams with complement edges (Brace, Rudell and Bryant, 1990).

An edge is twice a node's number, plus 1 if complemented; node 0 is false. A low edge is never complemented, so a
plain edge is a function that is false while every variable is. The only operation is AND.
"""

import numpy as np

from faulttrees.engine.tables import (
    COUNT,
    DEPTH,
    FINISHED,
    FULL,
    HIGH,
    LEFT,
    LEVEL,
    LOW,
    PARENTS,
    PAUSED,
    POSITION,
    RIGHT,
    Integers,
    Longs,
    Table,
    find_or_add,
    kernel,
    mixed,
)

# A frame of the stack: the operands, their top level, their high cofactors, and the low result once it is known.
FIRST, SECOND, TOP, FIRST_HIGH, SECOND_HIGH, LOW_RESULT = range(6)
# Below this, collecting dead nodes costs more in forgotten results than it saves.
FEWEST_NODES_TO_COLLECT = 1 << 21


@kernel
def _run(
    program: Integers,
    registers: Integers,
    nodes: Integers,
    cache: Integers,
    stack: Integers,
    state: Integers,
    steps: int,
    collect_at: int,
) -> tuple[int, int]:
    """Each instruction ANDs two signed registers into the next free one. Returns why it stopped, and the steps left."""
    count, position, depth, f, g = state[COUNT], state[POSITION], state[DEPTH], state[LEFT], state[RIGHT]
    first_result = len(registers) - len(program)
    outcome = FINISHED
    while position < len(program):
        if f < 0:
            if count > collect_at:
                outcome = PAUSED
                break
            f = registers[program[position, 0] >> 1] ^ (program[position, 0] & 1)
            g = registers[program[position, 1] >> 1] ^ (program[position, 1] & 1)
        if f > g:
            f, g = g, f
        if f == 0 or f == g ^ 1:
            result = 0
        elif f == 1 or f == g:
            result = g
        else:
            place = mixed(f, g) & (len(cache) - 1)
            f_level, g_level = nodes[f >> 1, LEVEL], nodes[g >> 1, LEVEL]
            if cache[place, 0] == f and cache[place, 1] == g:
                result = cache[place, 2]
            elif steps <= 0 or count + depth >= len(nodes):
                outcome = PAUSED if steps <= 0 else FULL
                break
            else:
                steps -= 1
                frame = stack[depth]
                depth += 1
                frame[FIRST], frame[SECOND], frame[TOP], frame[LOW_RESULT] = f, g, min(f_level, g_level), -1
                frame[FIRST_HIGH], frame[SECOND_HIGH] = f, g
                if f_level <= g_level:
                    frame[FIRST_HIGH] = nodes[f >> 1, HIGH] ^ (f & 1)
                    f = nodes[f >> 1, LOW] ^ (f & 1)
                if g_level <= f_level:
                    frame[SECOND_HIGH] = nodes[g >> 1, HIGH] ^ (g & 1)
                    g = nodes[g >> 1, LOW] ^ (g & 1)
                continue
        while depth and stack[depth - 1, LOW_RESULT] >= 0:
            depth -= 1
            frame = stack[depth]
            low = frame[LOW_RESULT]
            if low != result:
                sign = low & 1
                node = find_or_add(nodes, count, frame[TOP], low ^ sign, result ^ sign, max(low, result) >> 1)
                count += node == count
                result = 2 * node + sign
            place = mixed(frame[FIRST], frame[SECOND]) & (len(cache) - 1)
            cache[place, 0], cache[place, 1], cache[place, 2] = frame[FIRST], frame[SECOND], result
        if depth:
            stack[depth - 1, LOW_RESULT] = result
            f, g = stack[depth - 1, FIRST_HIGH], stack[depth - 1, SECOND_HIGH]
        else:
            registers[first_result + position] = result
            position += 1
            f = -1
    state[COUNT], state[POSITION], state[DEPTH], state[LEFT], state[RIGHT] = count, position, depth, f, g
    return outcome, steps


@kernel
def _collect(nodes: Integers, moved: Integers) -> int:
    """Keep what the nodes marked in `moved` reach, in the same order. Afterwards it holds their new numbers."""
    count = len(moved)
    for node in range(count - 1, 0, -1):
        if moved[node]:
            moved[nodes[node, LOW] >> 1] = moved[nodes[node, HIGH] >> 1] = 1
    moved[0] = nodes[0, PARENTS] = 0
    kept = 1
    for node in range(1, count):
        if moved[node]:
            low, high, sign = moved[nodes[node, LOW] >> 1], moved[nodes[node, HIGH] >> 1], nodes[node, HIGH] & 1
            moved[node] = find_or_add(nodes, kept, nodes[node, LEVEL], 2 * low, 2 * high + sign, max(low, high))
            kept += 1
    return kept


@kernel
def _reach(nodes: Integers, marked: Integers, sizes: Longs) -> None:
    """Marks every edge beneath the marked ones, and counts them by level."""
    for edge in range(len(marked) - 1, 1, -1):
        if marked[edge]:
            sizes[nodes[edge >> 1, LEVEL]] += 1
            marked[nodes[edge >> 1, LOW] ^ (edge & 1)] = marked[nodes[edge >> 1, HIGH] ^ (edge & 1)] = 1


@kernel
def _flatten(nodes: Integers, number: Integers, places: Longs, rows: Integers, start: int) -> None:
    """Gives each marked edge a row of (level, high, low) without complements, at its level's next place, and a
    number counted from `start`."""
    number[0], number[1] = 0, 1
    for edge in range(2, len(number)):
        if number[edge]:
            node, sign = edge >> 1, edge & 1
            row = places[nodes[node, LEVEL]]
            places[nodes[node, LEVEL]] += 1
            rows[row, 0] = nodes[node, LEVEL]
            rows[row, 1], rows[row, 2] = number[nodes[node, HIGH] ^ sign], number[nodes[node, LOW] ^ sign]
            number[edge] = start + row


class Builder:
    """Runs a program a few steps at a time. Register 0 is false, and register 1 + i the variable at level i."""

    def __init__(self, levels: int, program: Integers, outputs: Integers) -> None:
        self.program, self.outputs = program, outputs
        self._levels = levels
        self.steps = 0
        self.stuck = False
        self._table = table = Table(terminals=1, levels=levels, frame_size=6)
        table.nodes[1 : levels + 1, :PARENTS] = (0, 0, 1)
        table.nodes[1 : levels + 1, LEVEL] = np.arange(levels)
        self._registers = np.zeros(1 + levels + len(program), np.int32)
        self._registers[: levels + 1] = 2 * np.arange(levels + 1)
        table.state[COUNT] = _collect(table.nodes, np.ones(levels + 1, np.int32))
        self._collect_at = FEWEST_NODES_TO_COLLECT * 3 // 4

    @property
    def position(self) -> int:
        return int(self._table.state[POSITION])

    @property
    def finished(self) -> bool:
        return self.position == len(self.program)

    @property
    def capacity(self) -> int:
        return len(self._table.nodes)

    def advance(self, steps: int, most_nodes: int) -> None:
        table = self._table
        while steps > 0 and not self.finished and not self.stuck:
            arrays = (table.nodes, table.cache, table.stack, table.state)
            outcome, left = _run(self.program, self._registers, *arrays, steps, self._collect_at)
            self.steps += steps - left
            steps = left
            if outcome == FULL:
                self.stuck = not table.grow(most_nodes)
            elif outcome == PAUSED and table.state[LEFT] < 0:
                self._collect_garbage(most_nodes)

    def _collect_garbage(self, most_nodes: int) -> None:
        table = self._table
        needed = np.zeros(len(self._registers), bool)
        needed[self.program[self.position :] >> 1] = needed[self.outputs >> 1] = True
        self._registers[~needed] = 0
        moved = np.zeros(table.count, np.int32)
        moved[self._registers >> 1] = 1
        kept = table.state[COUNT] = _collect(table.nodes, moved)
        self._registers = 2 * moved[self._registers >> 1] + (self._registers & 1)
        # So near the limit, it would do little but collect.
        self.stuck = kept > most_nodes * 0.9
        table.cache[:] = 0
        self._collect_at = max(self.capacity * 3 // 4, min(2 * kept, (kept + most_nodes) // 2))

    def flattened(self, start: int) -> tuple[Integers, Integers]:
        """The diagram's rows, the deepest first, and the number of each output; -1 for one that is not built yet."""
        registers = self.outputs >> 1
        built = registers < len(self._registers) - len(self.program) + self.position
        edges = np.where(built, self._registers[registers] ^ (self.outputs & 1), 0).astype(np.int32)
        number, sizes = np.zeros(2 * self._table.count, np.int32), np.zeros(self._levels, np.int64)
        number[edges] = 1
        _reach(self._table.nodes, number, sizes)
        rows = np.empty((sizes.sum(), 3), np.int32)
        _flatten(self._table.nodes, number, len(rows) - sizes.cumsum(), rows, start)
        return rows, np.where(built, number[edges], -1)
