"""Turns each common-cause group into events for its subsets of members (NUREG/CR-5485's basic parameter model)."""

import math
from dataclasses import dataclass, replace
from itertools import combinations

from assessments.projects.errors import Refused
from faulttrees.engine.laws import Law
from faulttrees.engine.model import CommonCauseGroup, Event, Gate, Model

# Begins the names of the gates and events that the engine makes for itself.
INTERNAL = "\0"


@dataclass(frozen=True)
class Share(Law):
    """A part of a member's probability, and the members that fail by it."""

    name = "share"
    figure = ""
    total: Law | None
    fraction: float
    group: str
    members: tuple[str, ...]


def any_cause(member: str) -> str:
    """The gate for a member's failure, alone or with others. Its own name is kept for its failure alone."""
    return f"{INTERNAL}any cause:{member}"


def fractions(group: CommonCauseGroup) -> dict[int, float]:
    """Of a member's probability, the part of the event that fails one given set of k members."""
    size, factors = len(group.members), group.factors
    if group.kind == "beta":
        return {1: 1 - factors[0], size: factors[0]}
    if group.kind == "mgl":
        greek = (1.0, *factors, 0.0)
        shares = [math.prod(greek[:k]) * (1 - greek[k]) for k in range(1, len(factors) + 2)]
    else:
        weights = [k * factor if group.kind == "alpha" else factor for k, factor in enumerate(factors, 1)]
        shares = [weight / sum(weights) for weight in weights]
    return {k: share / math.comb(size - 1, k - 1) for k, share in enumerate(shares, 1)}


def expanded(model: Model) -> Model:
    if not model.groups:
        return model
    events = dict(model.event)
    causes: dict[str, list[str]] = {}
    for group in model.groups:
        total = model.event[group.members[0]].law
        for size, fraction in fractions(group).items():
            # A cause that the factors rule out must not show as a single failure.
            for members in combinations(group.members, size) if fraction or size == 1 else ():
                share = Share(total, fraction, group.name, members)
                name = members[0] if size == 1 else f"{group.name}[{', '.join(members)}]"
                if size > 1 and (name in events or name in model.gate):
                    raise Refused(f"The name {name} is needed for a common cause of the group {group.name}.")
                events[name] = replace(events[name], law=share) if size == 1 else Event(name, share)
                for member in members:
                    causes.setdefault(member, []).append(name)

    def widened(name: str) -> str:
        return any_cause(name) if name in causes else name

    gates = [replace(gate, inputs=tuple(map(widened, gate.inputs))) for gate in model.gates]
    gates += [Gate(any_cause(member), "or", tuple(names)) for member, names in causes.items()]
    return replace(model, gates=tuple(gates), events=tuple(events.values()), top=widened(model.top), groups=())
