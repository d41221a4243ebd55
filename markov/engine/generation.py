"""Generates the chain of a system of components, breadth first and a block of states at a time."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from markov.engine.chain import Chain, Indices, Mask, Progress, Repair, Term, gathered, silent
from markov.engine.dynamics import Block, Dynamics
from markov.engine.expressions import Value
from markov.engine.model import CONDITION, FAILURE, RECOVERY, Component, Model, ModelError
from markov.engine.parameters import Scope
from markov.engine.system import System

MOST_STATES = 250_000
# A block is small enough that one step overshoots the limit on states by little.
BLOCK_STATES = 8192
FAILED, CUT_OFF = 0, 1
# Each component has three terms.
AT_WORK, WAITING, REPAIRED = range(3)


class TooManyStates(ModelError):
    def __init__(self, limit: int) -> None:
        super().__init__(
            f"The chain has more than {limit:,} states. Truncate it after a number of failures, such as 3: "
            "the result is then a lower and an upper bound."
        )


@dataclass(frozen=True)
class Purpose:
    """What the chain will be solved for, which decides the states that it needs."""

    over_flights: bool = False
    evident_top: bool = False


def generate(
    model: Model,
    system: System,
    at_work: set[str],
    purpose: Purpose,
    *,
    most_states: int = MOST_STATES,
    progress: Progress = silent,
) -> Chain:
    """`at_work` names the elements that never wait as spares."""
    return _Generation(model, Dynamics(system, at_work), purpose, most_states).chain(progress)


def component_rates(components: list[Component], scope: Scope) -> list[Value]:
    rates: list[Value] = []
    for one in components:
        owner = f"Component {one.name}"
        rate = scope.rate(one.rate or ("0" if one.probability else ""), f"{owner}: the rate", one.place)
        dormancy = scope.share(one.dormancy or "1", f"{owner}: the dormancy", one.place)
        rates += [rate, rate * dormancy, scope.rate(one.repair_rate or "0", f"{owner}: the repair rate", one.place)]
    return rates


class _Generation:
    def __init__(self, model: Model, dynamics: Dynamics, purpose: Purpose, most_states: int) -> None:
        self.model, self.dynamics, self.purpose, self.most_states = model, dynamics, purpose, most_states
        self.components = list(dynamics.system.components.values())
        self.scope = Scope.at_first_flight(model)
        component_rates(self.components, self.scope)
        self.checked: dict[float, list[str]] = defaultdict(list)
        for one in self.components:
            if one.checked_every:
                hours = self.scope.interval(one.checked_every, f"Component {one.name}: the check interval", one.place)
                if purpose.over_flights:
                    self.checked[hours].append(one.name)
        repairable = any(one.repair_rate for one in self.components)
        # Failed states are told apart only if some repair leads out of them.
        self.keeps_failed = (bool(self.checked) and not purpose.evident_top) if purpose.over_flights else repairable
        # The first two states stand for many, and have no bytes of their own.
        self.states: list[bytes] = [b"", b""]
        self.numbers: dict[bytes, int] = {}
        self.failed: list[bool] = [True, False]
        self.arcs: list[tuple[Indices, Indices, Indices]] = []
        self.moves: dict[float, list[Indices]] = {hours: [np.array([FAILED, CUT_OFF])] for hours in self.checked}

    def chain(self, progress: Progress) -> Chain:
        [initial] = self._number(self.dynamics.all_working())
        start_block, start_shares = self._start()
        start_states = self._number(start_block)
        done = 2
        while done < len(self.states):
            progress(done / self.most_states, f"Generating states: {len(self.states):,} so far")
            first, done = done, min(len(self.states), done + BLOCK_STATES)
            self._expand(np.arange(first, done, dtype=np.int32), self._block(self.states[first:done]))
        size = len(self.states)
        sources, targets, term_of = (np.concatenate(column) for column in zip(*self.arcs, strict=True))
        repairs = [Repair((hours,), np.concatenate(moves)) for hours, moves in sorted(self.moves.items())]
        if sum(map(len, self.checked.values())) == len(self.components):
            # Whatever was cut off is as new when every component has just been checked.
            repairs.append(Repair(tuple(self.checked), np.where(np.arange(size) == CUT_OFF, initial, np.arange(size))))
        chain = Chain(
            self.model,
            size,
            partial(_state_name, self.dynamics, self.states),
            sources,
            targets,
            term_of,
            terms=[term for one in self.components for term in _terms(one)],
            term_rates=partial(component_rates, self.components),
            failed=np.array(self.failed),
            initial=int(initial),
            start=gathered(start_states, start_shares, size),
            repairs=tuple(repairs),
            cut_off=CUT_OFF,
        )
        return _without_unused(chain)

    def _start(self) -> tuple[Block, np.ndarray]:
        block, shares = self.dynamics.all_working(), np.ones(1)
        for one in self.components:
            share = self.scope.share(one.probability or "0", f"Component {one.name}: the probability", one.place)
            if share and self.purpose.over_flights:
                message = f"Component {one.name}: a probability of being failed at time 0 has no meaning per flight."
                raise ModelError(f"{message} Give it a rate.", one.place)
            if share := 1.0 if one.name in self.model.start else share:
                after, allowed = self.dynamics.fail(block, one.name)
                if not allowed.all():
                    raise ModelError(
                        f"Component {one.name} cannot be failed at time 0: a sequence forbids it.", one.place
                    )
                block, shares = np.hstack([block, after]), np.concatenate([shares * (1 - share), shares * share])
                block, shares = block[:, shares > 0], shares[shares > 0]
                if len(shares) > self.most_states:
                    raise TooManyStates(self.most_states)
        return block, shares

    def _block(self, states: list[bytes]) -> Block:
        return np.frombuffer(b"".join(states), np.uint8).reshape(len(states), -1).T.copy()

    def _number(self, block: Block) -> Indices:
        """The states' numbers; new ones get the next."""
        failed: Mask = self.dynamics.settle(block)[self.dynamics.system.top]
        numbers = np.full(block.shape[1], -1, np.int32)
        if self.model.most_failures is not None:
            # A failed state just past the limit is known to be failed, unless its repairs are to be followed.
            counted = [row for row, one in enumerate(self.components) if not one.condition]
            beyond = block[counted].sum(axis=0) > self.model.most_failures
            numbers[beyond & ~failed if self.purpose.over_flights else beyond] = CUT_OFF
        if not self.keeps_failed:
            numbers[failed] = FAILED
        open_ = np.flatnonzero(numbers < 0)
        keys = np.ascontiguousarray(block[:, open_].T).view(f"V{len(block)}").ravel().tolist()
        found = np.array([self.numbers.get(key, -1) for key in keys], np.int32)
        for position in np.flatnonzero(found < 0).tolist():
            found[position] = self.numbers.setdefault(keys[position], len(self.states))
            if found[position] == len(self.states):
                self.states.append(keys[position])
                self.failed.append(bool(failed[open_[position]]))
        if len(self.states) > self.most_states:
            raise TooManyStates(self.most_states)
        numbers[open_] = found
        return numbers

    def _expand(self, numbers: Indices, block: Block) -> None:
        dynamics = self.dynamics
        waiting = dynamics.waiting(block)
        # In flight, nothing leaves a failed state.
        moving = ~(np.array(self.failed[numbers[0] : numbers[-1] + 1]) & self.purpose.over_flights)
        for row, one in enumerate(self.components):
            terms = np.full(len(numbers), 3 * row + AT_WORK, np.int32)
            working = moving & (block[row] == 0) & (one.rate not in ("", "0"))
            if one.name in waiting:
                terms[waiting[one.name]] = 3 * row + WAITING
                working &= ~(waiting[one.name] & (one.dormancy == "0"))
            after, allowed = dynamics.fail(block[:, working], one.name)
            self._add(numbers[working][allowed], after[:, allowed], terms[working][allowed])
            if one.repair_rate:
                down = moving & (block[row] == 1)
                terms = np.full(down.sum(), 3 * row + REPAIRED, np.int32)
                self._add(numbers[down], dynamics.repair(block[:, down], [one.name]), terms)
        for hours, names in self.checked.items():
            self.moves[hours].append(self._number(dynamics.repair(block, names)))

    def _add(self, sources: Indices, after: Block, terms: Indices) -> None:
        targets = self._number(after)
        moved = sources != targets
        self.arcs.append((sources[moved], targets[moved], terms[moved]))


def _without_unused(chain: Chain) -> Chain:
    """Drops the two states that stand for many, where nothing leads to them."""
    used = np.ones(chain.size, bool)
    for state in (FAILED, CUT_OFF):
        entering = [chain.targets, *(repair.targets[2:] for repair in chain.repairs)]
        used[state] = chain.start[state] > 0 or any((targets == state).any() for targets in entering)
    kept, numbers, name_of = np.flatnonzero(used), (np.cumsum(used) - 1).astype(np.int32), chain.name_of
    return replace(
        chain,
        size=len(kept),
        name_of=lambda state: name_of(int(kept[state])),
        sources=numbers[chain.sources],
        targets=numbers[chain.targets],
        failed=chain.failed[used],
        initial=int(numbers[chain.initial]),
        start=chain.start[used],
        repairs=tuple(replace(repair, targets=numbers[repair.targets[used]]) for repair in chain.repairs),
        cut_off=int(numbers[CUT_OFF]) if used[CUT_OFF] else None,
    )


def _terms(component: Component) -> list[Term]:
    name, cause = component.name, CONDITION if component.condition else FAILURE
    labels = ((name, cause), (f"{name} waiting", cause), (f"repair {name}", RECOVERY))
    return [Term(label, cause, component.place, (name,)) for label, cause in labels]


def _state_name(dynamics: Dynamics, states: list[bytes], number: int) -> str:
    if number in (FAILED, CUT_OFF):
        return "system failed" if number == FAILED else "cut off"
    state, system = states[number], dynamics.system
    down = [name for row, name in enumerate(system.components) if state[row]]
    notes = []
    for name, row in list(dynamics.rows.items())[len(system.components) :]:
        gate = system.gates[name]
        if gate not in dynamics.spare_gates:
            early = state[row : row + len(gate.inputs) - 1]
            notes += [f"{later} early" for later, flag in zip(gate.inputs[1:], early, strict=True) if flag]
        elif 0 < state[row] < len(gate.inputs):
            notes.append(f"{gate.inputs[state[row]]} for {gate.inputs[0]}")
    return (f"{', '.join(down)} down" if down else "all working") + (f" ({'; '.join(notes)})" if notes else "")
