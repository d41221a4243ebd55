"""A system of components under static and dynamic gates, checked and put in order."""

from collections.abc import Iterable
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from markov.engine.criterion import parse_criterion
from markov.engine.model import DEPENDENCY, GATE_KINDS, SEQUENCE, SPARE, VOTE, Component, Gate, Model, ModelError
from markov.engine.parameters import by_name

# These have no output: they act on their inputs.
CONSTRAINTS = (DEPENDENCY, SEQUENCE)


@dataclass(frozen=True)
class System:
    top: str
    components: dict[str, Component]
    # Each after its inputs.
    gates: dict[str, Gate]
    constraints: tuple[Gate, ...]

    def beneath(self, names: Iterable[str]) -> set[str]:
        """These elements and all their inputs, however indirect."""
        found, waiting = set(), list(names)
        while waiting:
            if (name := waiting.pop()) not in found:
                found.add(name)
                waiting.extend(self.gates[name].inputs if name in self.gates else ())
        return found

    def influences(self, name: str) -> set[str]:
        """All that can change when the element fails: inputs, triggers, sequences and rivals for a spare."""
        found = self.beneath([name])
        ties = [gate for gate in (*self.gates.values(), *self.constraints) if gate.kind in (SPARE, *CONSTRAINTS)]
        reach = {gate.name: self.beneath(gate.inputs) for gate in ties}
        while True:
            before = len(found)
            for gate in ties:
                if gate.kind != DEPENDENCY and not found.isdisjoint(reach[gate.name]):
                    found |= reach[gate.name] | {gate.name}
                elif gate.kind == DEPENDENCY and not found.isdisjoint(gate.inputs[1:]):
                    found |= self.beneath(gate.inputs[:1]) | {gate.name}
            if len(found) == before:
                return found

    def only(self, top: str) -> "System":
        """Without what cannot influence that element."""
        kept = self.influences(top)
        constraints = [gate for gate in self.constraints if gate.name in kept]
        return System(
            top,
            {name: one for name, one in self.components.items() if name in kept},
            {name: gate for name, gate in self.gates.items() if name in kept},
            tuple(with_inputs(gate, [name for name in gate.inputs if name in kept]) for gate in constraints),
        )


def with_inputs(gate: Gate, inputs: Iterable[str]) -> Gate:
    return Gate(gate.name, gate.kind, tuple(inputs), gate.at_least, gate.place)


def system_of(model: Model) -> System:
    if model.states or model.transitions or model.checks or model.handlings:
        raise ModelError(
            "The model has both states, transitions, checks or fault handling, and components or a criterion. "
            "A chain is either drawn or generated: remove one of the two."
        )
    if not model.criterion:
        raise ModelError("There is no failure criterion: name the top gate, or write one such as “a and (b or c)”.")
    try:
        top, written = parse_criterion(model.criterion)
    except ValueError as fault:
        raise ModelError(f"The failure criterion cannot be read: {fault}.") from None
    elements: list[Component | Gate] = [*model.components, *model.gates, *written]
    names = by_name(elements, "component or gate")
    components = {one.name: one for one in model.components}
    constraints = {gate.name: gate for gate in model.gates if gate.kind in CONSTRAINTS}
    if top not in names or top in constraints:
        raise ModelError(f"The failure criterion names “{top}”, which is no component and no gate with an output.")
    gates = {}
    for gate in (*model.gates, *written):
        if unknown := [name for name in gate.inputs if name not in names]:
            raise ModelError(f"Gate {gate.name}: “{unknown[0]}” is an unknown component or gate.", gate.place)
        # Galileo files hang dependencies under a gate, only to keep them in the picture.
        gates[gate.name] = with_inputs(gate, [name for name in gate.inputs if name not in constraints])
        _check_gate(gates[gate.name], components)
    _check_spares([gate for gate in gates.values() if gate.kind == SPARE])
    logic = {name: gate for name, gate in gates.items() if name not in constraints}
    return System(top, components, _in_order(logic), tuple(gates[name] for name in constraints))


def _check_gate(gate: Gate, components: dict[str, Component]) -> None:
    fault = ""
    if gate.kind not in GATE_KINDS:
        fault = f"its type must be one of {', '.join(GATE_KINDS)}"
    elif len(gate.inputs) < (2 if gate.kind == DEPENDENCY else 1):
        fault = "it has too few inputs"
    elif len(gate.inputs) > 250 and gate.kind == SPARE:
        fault = "it has more than 250 inputs"
    elif len(set(gate.inputs)) < len(gate.inputs):
        fault = "it names an input twice"
    elif gate.kind == VOTE and not 1 <= gate.at_least <= len(gate.inputs):
        fault = f"the number of inputs that must fail has to be between 1 and {len(gate.inputs)}"
    elif gate.kind == DEPENDENCY and not all(name in components for name in gate.inputs[1:]):
        fault = "only components can depend on a trigger"
    if fault:
        raise ModelError(f"Gate {gate.name}: {fault}.", gate.place)


def _check_spares(spares: list[Gate]) -> None:
    primaries: dict[str, Gate] = {}
    for gate in spares:
        if (other := primaries.setdefault(gate.inputs[0], gate)) is not gate:
            raise ModelError(f"Gate {gate.name}: “{gate.inputs[0]}” is also the primary of {other.name}.", gate.place)


def _in_order(gates: dict[str, Gate]) -> dict[str, Gate]:
    """By height, and otherwise as written: of two gates that want one spare at once, the first gets it."""
    heights: dict[str, int] = {}
    try:
        for name in TopologicalSorter({name: gate.inputs for name, gate in gates.items()}).static_order():
            heights[name] = 1 + max(heights[below] for below in gates[name].inputs) if name in gates else 0
    except CycleError as cycle:
        names = cycle.args[1][::-1]
        raise ModelError(f"The gates form a loop: {' → '.join(names)}.", gates[names[0]].place) from None
    return {name: gates[name] for name in sorted(gates, key=heights.__getitem__)}
