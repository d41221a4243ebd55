"""A fault tree and the mission it is solved for, as plain values. Gates and events share one space of names."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

from assessments.projects.errors import Problem, Refused
from faulttrees.engine.laws import Law, law_from_json
from faulttrees.engine.phases import Phases, PhaseWindow, phase_fault

# An inhibit gate is an AND whose last input is its condition. XOR is true for an odd number of true inputs.
# An AND or OR of one input passes it on, which is all that an identical transfer is.
GATE_KINDS = ("and", "or", "vote", "not", "xor", "inhibit", "priority")
EVENT_KINDS = ("basic", "undeveloped", "house", "conditional", "external", "development_error")
# Only these count when asking how many failures a cut set holds.
FAILURE_KINDS = ("basic", "undeveloped")
DISTRIBUTIONS = ("lognormal", "normal", "uniform", "gamma", "beta")
GROUP_KINDS = ("beta", "mgl", "alpha", "phi")
MOST_FLIGHTS = 2_000_000

Attributes = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Gate:
    name: str
    kind: str
    inputs: tuple[str, ...]
    # The k of a vote.
    at_least: int = 0
    label: str = ""
    attributes: Attributes = ()


@dataclass(frozen=True)
class Uncertainty:
    """A distribution whose mean is the law's rate or probability.

    `spread` is the 95 % error factor of a lognormal, the half width over the mean of a uniform, and otherwise the
    standard deviation over the mean. Events that name the same `parameter` share one draw.
    """

    distribution: str
    spread: float
    parameter: str = ""


@dataclass(frozen=True)
class Event:
    name: str
    # None is unknown, never zero. A house event has a `State`; a development error needs none.
    law: Law | None = None
    kind: str = "basic"
    label: str = ""
    uncertainty: Uncertainty | None = None
    attributes: Attributes = ()


@dataclass(frozen=True)
class CommonCauseGroup:
    """Events with one law, which is each member's total.

    `factors` are (β,) for "beta", (β, γ, δ, …) for "mgl", and one for each of 1 to n members for "alpha" and "phi".
    """

    name: str
    kind: str
    members: tuple[str, ...]
    factors: tuple[float, ...]
    label: str = ""


@dataclass(frozen=True)
class Model:
    gates: tuple[Gate, ...]
    events: tuple[Event, ...]
    # A gate or an event; "" while a file with several top gates awaits the user's choice.
    top: str = ""
    groups: tuple[CommonCauseGroup, ...] = ()
    name: str = ""
    label: str = ""

    @cached_property
    def gate(self) -> Mapping[str, Gate]:
        return {gate.name: gate for gate in self.gates}

    @cached_property
    def event(self) -> Mapping[str, Event]:
        return {event.name: event for event in self.events}

    @property
    def tops(self) -> list[str]:
        """The gates that no other gate uses."""
        used = {name for gate in self.gates for name in gate.inputs}
        return [gate.name for gate in self.gates if gate.name not in used]

    def below(self, *roots: str) -> list[str]:
        """The roots and all beneath them, each after its inputs. Refuses a loop, naming it."""
        gates = self.gate
        done: dict[str, None] = {}
        path: dict[str, None] = {}
        stack = [iter(roots)]
        while stack:
            for name in stack[-1]:
                if name in done:
                    continue
                if name in path:
                    loop = [*list(path)[list(path).index(name) :], name]
                    raise Refused(problems=[Problem(f"The gates form a loop: {' → '.join(loop)}.", name)])
                if name in gates:
                    path[name] = None
                    stack.append(iter(gates[name].inputs))
                    break
                done[name] = None
            else:
                stack.pop()
                if path:
                    done[path.popitem()[0]] = None
        return list(done)

    def under(self, top: str) -> "Model":
        """Only what this gate rests on, with every member of the common-cause groups that it touches."""
        names = set(self.below(top))
        groups = tuple(group for group in self.groups if names.intersection(group.members))
        names.update(member for group in groups for member in group.members)
        gates = tuple(gate for gate in self.gates if gate.name in names)
        events = tuple(event for event in self.events if event.name in names)
        return replace(self, gates=gates, events=events, top=top, groups=groups)

    def with_laws(self, laws: Mapping[str, Law | None]) -> "Model":
        events = tuple(replace(event, law=laws[event.name]) if event.name in laws else event for event in self.events)
        return replace(self, events=events)

    def similar(self, gate: str, prefix: str, shared: Collection[str] = ()) -> "Model":
        """A similar transfer: the logic under `gate` with its own events, named `prefix` + name, but for `shared`."""
        branch = replace(self, gates=tuple(g for g in self.gates if g.name not in shared)).under(gate)

        def own(names: Iterable[str]) -> tuple[str, ...]:
            return tuple(name if name in shared else prefix + name for name in names)

        return Model(
            gates=tuple(replace(g, name=prefix + g.name, inputs=own(g.inputs)) for g in branch.gates),
            events=tuple(replace(e, name=prefix + e.name) for e in branch.events if e.name not in shared),
            top=own([gate])[0],
            groups=tuple(
                replace(group, name=prefix + group.name, members=own(group.members))
                for group in branch.groups
                if not set(group.members) <= set(shared)
            ),
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "top": self.top,
            "name": self.name,
            "label": self.label,
            "gates": [_plain(gate) | {"inputs": list(gate.inputs)} for gate in self.gates],
            "events": [
                _plain(event)
                | {"law": event.law and event.law.to_json()}
                | {"uncertainty": event.uncertainty and asdict(event.uncertainty)}
                for event in self.events
            ],
            "groups": [vars(g) | {"members": list(g.members), "factors": list(g.factors)} for g in self.groups],
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Model":
        return cls(
            gates=tuple(Gate(**_frozen(gate)) for gate in data["gates"]),
            events=tuple(_event_from_json(event) for event in data["events"]),
            top=data.get("top", ""),
            groups=tuple(CommonCauseGroup(**_frozen(group)) for group in data.get("groups", ())),
            name=data.get("name", ""),
            label=data.get("label", ""),
        )


@dataclass(frozen=True)
class Mission:
    """A life of flights, or a plain mission time in `hours`, or neither where no law needs a time."""

    flight_hours: float | None = None
    life_hours: float | None = None
    # No aircraft is dispatched with the top event present.
    evident_top: bool = False
    hours: float | None = None
    # Only a window needs them. With one, the top event's figures are those of its phases.
    phases: Phases = ()
    window: PhaseWindow | None = None

    def __post_init__(self) -> None:
        if self.hours is not None and not 0 <= self.hours < math.inf:
            raise Refused(f"The mission time {self.hours} is not a finite number of 0 or more hours.")
        if self.flight_hours is None and self.life_hours is None:
            if self.evident_top:
                raise Refused("An evident top event needs a flight profile: give the flight hours and the life hours.")
        elif self.hours is not None:
            raise Refused("Give either a mission time or a flight profile, not both.")
        elif self.flight_hours is None or self.life_hours is None:
            raise Refused("A flight profile needs both the flight hours and the life hours.")
        elif not 0 < self.flight_hours < math.inf:
            raise Refused("The flight must last more than 0 hours.")
        elif not self.flight_hours <= self.life_hours <= self.flight_hours * MOST_FLIGHTS:
            raise Refused(f"The life must hold between 1 and {MOST_FLIGHTS:,} flights.")
        if fault := phase_fault(self.phases, self.window, self.flight_hours, self.evident_top):
            raise Refused(fault)

    @cached_property
    def whole(self) -> "Mission":
        return replace(self, window=None) if self.window else self

    @cached_property
    def earlier_edges(self) -> list[int]:
        """The window's edges between its last and dispatch. P(top) at the first is subtracted, at the next added, …"""
        return [edge for edge in self.window.edges(self.phases)[1:] if edge] if self.window else []

    @property
    def from_dispatch(self) -> bool:
        """Whether the figure reaches back to dispatch, so that an evident top's probability there is subtracted."""
        return len(self.earlier_edges) % 2 == 0

    @property
    def flights(self) -> int:
        if self.flight_hours is None or self.life_hours is None:
            return 1
        # 0.3 / 0.1 is just under 3 in binary.
        return math.floor(self.life_hours / self.flight_hours * (1 + 1e-12))

    def to_json(self) -> dict[str, Any]:
        plain = {name: getattr(self, name) for name in ("flight_hours", "life_hours", "evident_top", "hours")}
        phased = {"phases": [list(one) for one in self.phases], "window": self.window and self.window.to_json()}
        return plain | {name: value for name, value in phased.items() if value}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Mission":
        phases = tuple((name, hours) for name, hours in data.get("phases", ()))
        return cls(**{**data, "phases": phases, "window": PhaseWindow.from_json(data.get("window"))})


def _plain(node: Gate | Event) -> dict[str, Any]:
    return vars(node) | {"attributes": [list(pair) for pair in node.attributes]}


def _frozen(data: Mapping[str, Any]) -> dict[str, Any]:
    values = {name: tuple(value) if isinstance(value, list) else value for name, value in data.items()}
    if "attributes" in values:
        values["attributes"] = tuple(tuple(pair) for pair in values["attributes"])
    return values


def _event_from_json(data: Mapping[str, Any]) -> Event:
    values = _frozen(data)
    if values.get("law"):
        values["law"] = law_from_json(values["law"])
    if values.get("uncertainty"):
        values["uncertainty"] = Uncertainty(**values["uncertainty"])
    return Event(**values)
