"""What makes a model unsolvable. Each problem names its gate, event or group."""

import math
from collections import Counter
from collections.abc import Iterator

from assessments.projects.errors import Problem, Refused
from faulttrees.engine.curves import resolved
from faulttrees.engine.laws import State
from faulttrees.engine.logic import Logic
from faulttrees.engine.model import (
    DISTRIBUTIONS,
    EVENT_KINDS,
    GATE_KINDS,
    GROUP_KINDS,
    CommonCauseGroup,
    Event,
    Gate,
    Mission,
    Model,
)
from faulttrees.engine.phases import ARISING, NEEDS_A_PHASE, has_no_place

# Every subset of a group's members is an event, except with a beta factor.
MOST_MEMBERS = 10


def problems(model: Model) -> list[Problem]:
    """An event without data is no problem: its cut sets are found, and what rests on it is unknown."""
    names = Counter([gate.name for gate in model.gates] + [event.name for event in model.events])
    found = [Problem("The name is defined twice.", name) for name, count in names.items() if count > 1]
    if model.top and model.top not in names:
        found.append(Problem("The top gate is not defined.", model.top))
    found += [Problem(fault, gate.name) for gate in model.gates for fault in _gate_faults(gate, names)]
    found += [Problem(fault, event.name) for event in model.events for fault in _event_faults(event)]
    found += [Problem(fault, group.name) for group in model.groups for fault in _group_faults(group, model)]
    members = Counter(member for group in model.groups for member in group.members)
    found += [Problem("It is listed twice in common-cause groups.", name) for name, n in members.items() if n > 1]
    try:
        model.below(*model.gate)
    except Refused as loop:
        found += loop.problems
    return found


def validate(model: Model) -> None:
    if found := problems(model):
        raise Refused(problems=found)


def window_problems(model: Model, mission: Mission) -> Iterator[Problem]:
    """Why the top event cannot be judged by the mission's window. The model holds only what its top rests on."""
    if mission.window is None or mission.flight_hours is None:
        return
    for gate in model.gates:
        if gate.kind in ("not", "xor"):
            yield Problem(f"With {gate.kind.upper()}, a tree can be judged on the whole flight only.", gate.name)
    if mission.window.way != ARISING:
        return
    for event in model.events:
        law = event.law and resolved(event.law, mission.flight_hours)
        if law and event.kind != "development_error" and has_no_place(law, mission.flight_hours) and not law.phase:
            yield Problem(f"It {NEEDS_A_PHASE}.", event.name)
    if any(event.law == State(True) for event in model.events) and Logic(model).causes_top_event(()):
        yield Problem("It is present with nothing failed, so it arises in no phase.", model.top)


def _gate_faults(gate: Gate, names: Counter[str]) -> Iterator[str]:
    count = len(gate.inputs)
    if gate.kind not in GATE_KINDS:
        yield f"The gate type {gate.kind} is not one of {', '.join(GATE_KINDS)}."
    elif not count:
        yield "The gate has no inputs."
    elif gate.kind == "not" and count > 1:
        yield f"A NOT gate takes one input, not {count}."
    elif gate.kind == "vote" and not 1 <= gate.at_least <= count:
        yield f"A vote of {gate.at_least} out of {count} inputs is impossible."
    elif gate.kind in ("vote", "xor", "priority") and len(set(gate.inputs)) < count:
        yield f"The input {Counter(gate.inputs).most_common(1)[0][0]} is listed twice."
    for name in gate.inputs:
        if name not in names:
            yield f"Its input {name} is not defined."


def _event_faults(event: Event) -> Iterator[str]:
    if event.kind not in EVENT_KINDS:
        yield f"The event type {event.kind} is not one of {', '.join(EVENT_KINDS)}."
    if event.kind == "house" and not isinstance(event.law, State):
        yield "A house event must be set to true or false."
    if event.law:
        yield from (f"{fault[0].upper()}{fault[1:]}." for fault in event.law.faults())
    if (uncertainty := event.uncertainty) is None:
        return
    spread = uncertainty.spread
    if uncertainty.distribution not in DISTRIBUTIONS:
        yield f"The distribution {uncertainty.distribution} is not one of {', '.join(DISTRIBUTIONS)}."
    elif uncertainty.distribution == "lognormal" and not 1 <= spread < math.inf:
        yield f"Its error factor {spread} must be 1 or more."
    elif not 0 <= spread < math.inf:
        yield f"The spread {spread} of its distribution must be 0 or more."
    elif uncertainty.distribution == "uniform" and spread > 1:
        yield "Its uniform distribution reaches below 0."


def _group_faults(group: CommonCauseGroup, model: Model) -> Iterator[str]:
    size = len(group.members)
    members = [model.event.get(name) for name in group.members]
    wanted = {"beta": 1, "mgl": size - 1}.get(group.kind, size)
    if group.kind not in GROUP_KINDS:
        yield f"The common-cause model {group.kind} is not one of {', '.join(GROUP_KINDS)}."
    elif size < 2:
        yield "A common-cause group needs at least two members."
    elif size > MOST_MEMBERS and group.kind != "beta":
        yield f"Only a beta-factor group can have more than {MOST_MEMBERS} members."
    elif not 1 <= len(group.factors) <= wanted:
        yield f"The group takes 1 to {wanted} factors, not {len(group.factors)}."
    elif outside := [factor for factor in group.factors if not 0 <= factor <= 1]:
        yield f"The factor {outside[0]} is not between 0 and 1."
    elif group.kind in ("alpha", "phi") and not math.isclose(sum(group.factors), 1, abs_tol=1e-2):
        yield f"The factors add up to {sum(group.factors):g}, not to 1."
    for name, member in zip(group.members, members, strict=True):
        if member is None or member.kind in ("house", "development_error"):
            yield f"Its member {name} is not a basic event."
    if len({member.law for member in members if member}) > 1:
        yield "Its members must all have the same rate and exposure."
