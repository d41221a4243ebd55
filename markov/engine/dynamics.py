"""What failures and repairs do to a system, worked out for many states at once.

A block of states is an array of bytes with one column a state. Its rows hold, for each component, whether it is
failed; for each spare gate, the number of the input in use; and for each later input of a priority AND, whether it
failed too early. All else follows from those.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from markov.engine.chain import Mask
from markov.engine.model import AND, DEPENDENCY, OR, PRIORITY_AND, SEQUENCE, SPARE, Gate
from markov.engine.system import System

Block = NDArray[np.uint8]
# For each element, the states in which it is failed.
Outputs = dict[str, Mask]


class Dynamics:
    def __init__(self, system: System, under_top: set[str]) -> None:
        """`under_top` is what the whole system's top event reaches without passing a spare gate."""
        self.system = system
        self.rows = {name: row for row, name in enumerate(system.components)}
        self.height = len(self.rows)
        for gate in system.gates.values():
            if gate.kind in (SPARE, PRIORITY_AND):
                self.rows[gate.name] = self.height
                self.height += 1 if gate.kind == SPARE else len(gate.inputs) - 1
        self.spare_gates = [gate for gate in system.gates.values() if gate.kind == SPARE]
        self._may_wait = system.beneath(name for gate in self.spare_gates for name in gate.inputs) - under_top
        self._sequences = [gate for gate in system.constraints if gate.kind == SEQUENCE]
        dependencies = [gate for gate in system.constraints if gate.kind == DEPENDENCY]
        self._dependents = [(gate.inputs[0], name) for gate in dependencies for name in gate.inputs[1:]]

    def all_working(self) -> Block:
        return np.zeros((self.height, 1), np.uint8)

    def settle(self, block: Block, *, after_repair: bool = False) -> Outputs:
        """Pass the components' states up through the gates, whose rows change in place."""
        failed = {name: block[self.rows[name]].view(bool) for name in self.system.components}
        for gate in self.system.gates.values():
            inputs = [failed[name] for name in gate.inputs]
            if gate.kind == SPARE:
                failed[gate.name] = self._switch(gate, block, inputs, after_repair)
            elif gate.kind == PRIORITY_AND:
                early = block[self.rows[gate.name] :][: len(inputs) - 1].view(bool)
                for number in range(len(early)):
                    early[number] = inputs[number + 1] & (early[number] | ~inputs[number])
                failed[gate.name] = np.all(inputs, axis=0) & ~early.any(axis=0)
            elif gate.kind in (AND, OR):
                failed[gate.name] = np.all(inputs, axis=0) if gate.kind == AND else np.any(inputs, axis=0)
            else:
                failed[gate.name] = np.sum(inputs, axis=0, dtype=np.int32) >= gate.at_least
        return failed

    def _switch(self, gate: Gate, block: Block, inputs: list[Mask], after_repair: bool) -> Mask:
        """Where the input in use has failed, take the first that works and is free. A repair makes it choose anew."""
        using, none = block[self.rows[gate.name]], len(inputs)
        choosing = np.full(len(using), after_repair)
        for number, is_failed in enumerate(inputs):
            choosing |= is_failed & (using == number)
        using[choosing] = none
        for number, name in enumerate(gate.inputs):
            taken = choosing & ~inputs[number]
            for rival in self.spare_gates:
                if rival is not gate and name in rival.inputs:
                    taken &= block[self.rows[rival.name]] != rival.inputs.index(name)
            using[taken] = number
            choosing &= ~taken
        return using == none

    def waiting(self, block: Block) -> Outputs:
        """For each component that can be a waiting spare, the states in which it is one."""
        if not self._may_wait:
            return {}
        failed = self.settle(block)
        at_work = {name: np.zeros(block.shape[1], bool) for name in self._may_wait}
        for gate in reversed(self.system.gates.values()):
            for number, name in enumerate(gate.inputs):
                if gate.kind == SPARE and name in at_work:
                    at_work[name] |= at_work.get(gate.name, True) & (
                        (block[self.rows[gate.name]] == number) | failed[name]
                    )
                elif name in at_work and gate.name in at_work:
                    at_work[name] |= at_work[gate.name]
        return {name: ~at_work[name] for name in self.system.components if name in at_work}

    def fail(self, block: Block, component: str) -> tuple[Block, Mask]:
        """The states after the failure and all that it causes, and those in which a sequence allows it."""
        block, allowed = self._fail_alone(block, component)
        return self._cascade(block), allowed

    def repair(self, block: Block, components: Iterable[str]) -> Block:
        block = block.copy()
        block[[self.rows[name] for name in components]] = 0
        # The second pass offers a spare that one gate gave back to the gates before it.
        self.settle(block, after_repair=True)
        self.settle(block, after_repair=True)
        return self._cascade(block)

    def _fail_alone(self, block: Block, component: str) -> tuple[Block, Mask]:
        before = self.settle(block) if self._sequences else {}
        block = block.copy()
        block[self.rows[component]] = 1
        allowed = np.ones(block.shape[1], bool)
        if self.height > len(self.system.components) or self._sequences:
            failed = self.settle(block)
            for gate in self._sequences:
                for earlier, later in zip(gate.inputs, gate.inputs[1:], strict=False):
                    allowed &= failed[earlier] | ~failed[later] | before[later]
        return block, allowed

    def _cascade(self, block: Block) -> Block:
        """Dependents fail after their trigger, one by one in the order written."""
        changed = bool(self._dependents)
        while changed:
            changed, failed = False, self.settle(block)
            for trigger, dependent in self._dependents:
                if (hit := np.flatnonzero(failed[trigger] & ~failed[dependent])).size:
                    after, allowed = self._fail_alone(block[:, hit], dependent)
                    block[:, hit[allowed]] = after[:, allowed]
                    changed, failed = changed or bool(allowed.any()), self.settle(block)
        return block


def under_top(system: System) -> set[str]:
    """What is at work from the start, even if a spare gate names it too."""
    found = {system.top}
    for gate in reversed(system.gates.values()):
        if gate.name in found and gate.kind != SPARE:
            found.update(gate.inputs)
    return found
