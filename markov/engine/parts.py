"""Builds a model's chain; where that would be large, the chains of its independent parts (ARP4761 F.3.3)."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from markov.engine.chain import Chain, Progress, silent
from markov.engine.drawn import drawn_chain
from markov.engine.dynamics import under_top
from markov.engine.expressions import Floats
from markov.engine.generation import MOST_STATES, Purpose, TooManyStates, generate
from markov.engine.merging import merged
from markov.engine.model import AND, OR, VOTE, Gate, Model, ModelError
from markov.engine.system import System, system_of

# A whole chain gives more kinds of result than its parts do, so it is kept whole up to this many states.
SMALL_WHOLE = 2000
SMALL_PART = 100
DEEPEST = 100


@dataclass(frozen=True)
class Part:
    name: str
    chain: Chain


@dataclass(frozen=True)
class Combination:
    """Fails when that many of its members have, which are independent of each other."""

    at_least: int
    members: tuple["Part | Combination", ...]


def parts_of(built: Part | Combination) -> Iterator[Part]:
    if isinstance(built, Part):
        yield built
    else:
        for member in built.members:
            yield from parts_of(member)


def combined(built: Part | Combination, figures: Callable[[Part], Floats]) -> Floats:
    """The probability of failure from the parts', element by element. It rises with each, so bounds stay bounds."""
    if isinstance(built, Part):
        return figures(built)
    members = [np.minimum(combined(member, figures), 1) for member in built.members]
    # exactly[k] is the probability of k failed members so far; the last entry gathers all higher counts.
    exactly = [np.ones_like(members[0])] + [np.zeros_like(members[0])] * built.at_least
    for failed in members:
        exactly[-1] = exactly[-1] + exactly[-2] * failed
        for count in range(built.at_least - 1, -1, -1):
            exactly[count] = exactly[count] * (1 - failed) + (exactly[count - 1] * failed if count else 0)
    return np.minimum(exactly[-1], 1)


def checked_system(model: Model) -> System:
    system = system_of(model)
    if unknown := [name for name in model.start if name not in system.components]:
        raise ModelError(f"The degraded start names “{unknown[0]}”, which is an unknown component.")
    if phase := next((phase for phase in model.phases if phase.failed), None):
        raise ModelError(f"Phase {phase.name}: only a drawn chain can have failed states of its own.", phase.place)
    if model.most_failures is not None and model.most_failures < 1:
        raise ModelError("Truncation must allow at least 1 failure.")
    return system


def whole_chain(model: Model, purpose: Purpose, most_states: int = MOST_STATES, progress: Progress = silent) -> Chain:
    """With no state merged."""
    if not model.generated:
        return drawn_chain(model)
    system = checked_system(model)
    return generate(
        model, system.only(system.top), under_top(system), purpose, most_states=most_states, progress=progress
    )


def build(
    model: Model, purpose: Purpose, most_states: int = MOST_STATES, progress: Progress = silent
) -> Part | Combination:
    if not model.generated:
        return Part("", drawn_chain(model))
    whole = checked_system(model)
    at_work = under_top(whole)

    def part(system: System, limit: int) -> Part:
        chain = generate(model, system, at_work, purpose, most_states=min(limit, most_states), progress=progress)
        return Part(system.top, merged(chain, progress))

    def split(system: System, depth: int) -> Part | Combination:
        # The repair after an evident loss renews every part at once, so that they are not independent.
        if purpose.evident_top or depth > DEEPEST or not (division := _divided(system)):
            return part(system, most_states)
        with suppress(TooManyStates):
            return part(system, SMALL_PART if depth else SMALL_WHOLE)
        at_least, members = division
        return Combination(at_least, tuple(split(member, depth + 1) for member in members))

    return split(whole.only(whole.top), 0)


def _divided(system: System) -> tuple[int, list[System]] | None:
    gate = system.gates.get(system.top)
    if gate is None or gate.kind not in (AND, OR, VOTE):
        return None
    groups: list[tuple[list[str], set[str]]] = []
    for name in gate.inputs:
        inputs, elements = [name], system.influences(name)
        for other in [group for group in groups if not elements.isdisjoint(group[1])]:
            groups.remove(other)
            inputs, elements = other[0] + inputs, elements | other[1]
        groups.append((inputs, elements))
    if len(groups) < len(gate.inputs) and (len(groups) == 1 or gate.kind == VOTE):
        return None
    members = []
    for inputs, _ in groups:
        joint = Gate(f"{gate.name} [{', '.join(inputs)}]", gate.kind, tuple(inputs))
        with_joint = replace(system, gates=system.gates | {joint.name: joint})
        members.append(system.only(inputs[0]) if len(inputs) == 1 else with_joint.only(joint.name))
    return {AND: len(members), OR: 1, VOTE: gate.at_least}[gate.kind], members
