"""A Markov model as its author writes it: states and transitions, or components and a failure criterion.

Every rate and time is the text of an expression. A `place` says where an element is written (a record's key, or a
line's number), and goes into errors.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from assessments.projects.errors import Refused

EVERY_FLIGHT = "flight"

FAILURE, RECOVERY, CONDITION = "failure", "recovery", "condition"
CAUSES = {FAILURE: "Failure", RECOVERY: "Repair or recovery", CONDITION: "External condition"}

AND, OR, VOTE, PRIORITY_AND, SPARE, DEPENDENCY, SEQUENCE = "and", "or", "vote", "pand", "spare", "fdep", "seq"
GATE_KINDS = {
    AND: "AND",
    OR: "OR",
    VOTE: "Vote",
    PRIORITY_AND: "Priority AND",
    SPARE: "Spare",
    DEPENDENCY: "Functional dependency",
    SEQUENCE: "Sequence",
}


class ModelError(Refused):
    code = "bad_model"

    def __init__(self, message: str, place: str = "") -> None:
        super().__init__(message)
        self.place = place


@dataclass(frozen=True)
class Parameter:
    name: str
    value: str
    # Other values for which the model is solved too.
    sweep: tuple[float, ...] = ()
    place: str = ""


@dataclass(frozen=True)
class State:
    name: str
    failed: bool = False
    place: str = ""


@dataclass(frozen=True)
class Transition:
    source: str
    target: str
    rate: str
    # One of CAUSES; if empty, the rate decides.
    cause: str = ""
    # The name of a Handling, which splits the rate among its four exits.
    handling: str = ""
    # The rate of the faults that are fatal during that handling; if empty, of all transitions out of the target.
    second_fault: str = ""
    place: str = ""

    def __str__(self) -> str:
        return f"Transition {self.source or '?'} → {self.target or '?'}"


@dataclass(frozen=True)
class Handling:
    """The shares of faults that take the exits R, C, S and N. With a recovery time, N is derived."""

    name: str
    recovered: str = ""
    reconfigured: str = ""
    single_point: str = ""
    near_coincident: str = ""
    mean_hours: str = ""
    # The recovery time's standard deviation; if empty, the time is exponential.
    deviation_hours: str = ""
    # Where S leads, and where N leads if that differs.
    loss_state: str = ""
    coincidence_state: str = ""
    place: str = ""


@dataclass(frozen=True)
class Check:
    # EVERY_FLIGHT or hours.
    every: str
    repairs: Mapping[str, str]
    place: str = ""


@dataclass(frozen=True)
class Phase:
    name: str
    hours: str
    # States that count as failed in this phase only.
    failed: tuple[str, ...] = ()
    parameters: Mapping[str, str] = field(default_factory=dict)
    place: str = ""
    # What these parameters are multiplied by in this phase, so that a sweep of one keeps its proportions.
    factors: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Component:
    name: str
    rate: str = ""
    # The share of its rate at which it fails while it waits as a spare.
    dormancy: str = ""
    # EVERY_FLIGHT or hours; if empty, it is never checked.
    checked_every: str = ""
    repair_rate: str = ""
    # The probability that it is failed at time 0.
    probability: str = ""
    # An external condition, such as icing, which does not count as a failure.
    condition: bool = False
    place: str = ""


@dataclass(frozen=True)
class Gate:
    name: str
    kind: str
    inputs: tuple[str, ...]
    at_least: int = 0
    place: str = ""


@dataclass(frozen=True)
class Model:
    title: str = ""
    parameters: tuple[Parameter, ...] = ()
    phases: tuple[Phase, ...] = ()
    # A chain that is drawn.
    states: tuple[State, ...] = ()
    initial: str = ""
    transitions: tuple[Transition, ...] = ()
    handlings: tuple[Handling, ...] = ()
    checks: tuple[Check, ...] = ()
    # A chain that is generated.
    components: tuple[Component, ...] = ()
    gates: tuple[Gate, ...] = ()
    criterion: str = ""
    most_failures: int | None = None
    # A degraded start: a state, or the components that are failed.
    start: tuple[str, ...] = ()

    @property
    def generated(self) -> bool:
        return bool(self.components or self.gates or self.criterion)

    def expressions(self) -> list[str]:
        """The text of every rate, share and time."""
        texts = [one.value for one in self.parameters] + [one.every for one in self.checks]
        for phase in self.phases:
            texts += [phase.hours, *phase.parameters.values()]
        for transition in self.transitions:
            texts += [transition.rate, transition.second_fault]
        for handling in self.handlings:
            texts += [handling.recovered, handling.reconfigured, handling.single_point, handling.near_coincident]
            texts += [handling.mean_hours, handling.deviation_hours]
        for one in self.components:
            texts += [one.rate, one.dormancy, one.checked_every, one.repair_rate, one.probability]
        return [text for text in texts if text]

    def to_json(self) -> dict[str, Any]:
        data = _listed(asdict(self))
        for phase in data["phases"]:
            # A model that has none keeps its hash.
            if not phase["factors"]:
                del phase["factors"]
        return data

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Model":
        values = _tupled(data)
        for name, element in _ELEMENTS.items():
            values[name] = tuple(element(**_tupled(one)) for one in data[name])
        return cls(**values)


_ELEMENTS: dict[str, type] = {
    "parameters": Parameter,
    "phases": Phase,
    "states": State,
    "transitions": Transition,
    "handlings": Handling,
    "checks": Check,
    "components": Component,
    "gates": Gate,
}


def _listed(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _listed(one) for name, one in value.items()}
    return [_listed(one) for one in value] if isinstance(value, tuple) else value


def _tupled(data: Mapping[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in data.items()}
