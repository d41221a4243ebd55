"""Everything that is worked out for a model, as JSON for the command, the results page and the report."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from markov.engine import dispatch, longrun, structure, summaries
from markov.engine.chain import Progress, part_of, silent
from markov.engine.expressions import whole_flights
from markov.engine.flights import Life
from markov.engine.generation import MOST_STATES, Purpose, TooManyStates
from markov.engine.model import DEPENDENCY, SEQUENCE, Model, ModelError
from markov.engine.parameters import Scope, changes_with_age
from markov.engine.parts import Part, build, checked_system, parts_of, whole_chain
from markov.engine.solving import at_time, needs_flights, over_flights

JSON = dict[str, Any]
TIME_STEPS = 50
SAMPLED_FLIGHTS = 120
MOST_SWEEP_VALUES = 100


@dataclass(frozen=True)
class Study:
    """What is asked of a model: a life of flights, a mission time in continuous time, or both."""

    life: Life | None = None
    hours: float | None = None
    # Per flight hour. With an objective, time-limited dispatch is studied.
    objective: float | None = None
    dispatch_limit: float | None = None
    curves: bool = False
    most_states: int = MOST_STATES

    @classmethod
    def from_json(cls, data: JSON) -> "Study":
        return replace(cls(**data), life=Life.from_json(data["life"]) if data["life"] else None)

    @property
    def purpose(self) -> Purpose:
        return Purpose(True, self.life.evident_top) if self.life else Purpose()


def analyse(model: Model, study: Study, progress: Progress = silent) -> JSON:
    if study.life is None and study.hours is None:
        raise ModelError("Give a mission time or a flight profile.")
    result: JSON = {"flights": None, "mission": None, "notes": []}
    if study.hours is not None and study.life and (reason := needs_flights(model)):
        result["notes"].append(f"The model is not solved for a mission time: {reason}.")
    elif study.hours is not None:
        steps, share = TIME_STEPS if study.curves else 1, part_of(progress, 0, 0.1 if study.life else 0.6)
        solved = at_time(model, study.hours, steps=steps, most_states=study.most_states, progress=share)
        result["mission"], built, highest = summaries.mission(solved, study.hours), solved.built, solved.upper[-1]
        if model.checks or any(one.checked_every for one in model.components):
            result["notes"].append("The mission time and the long run leave out the checks, which need flights.")
    if study.life:
        samples = _sampled_flights(model, study.life) if study.curves else []
        share = part_of(progress, 0.1, 0.6)
        flown = over_flights(model, study.life, samples=samples, most_states=study.most_states, progress=share)
        result["flights"], built, highest = summaries.flights(flown, study.life), flown.built, flown.upper.max()
    remarks = list(structure.remarks(built.chain, study.life)) if isinstance(built, Part) and model.states else []
    if highest == 0 and (study.life or study.hours) and structure.NO_FAILURE not in remarks:
        remarks.append(structure.NO_FAILURE)
    result["chains"] = [summaries.size(part) for part in parts_of(built)]
    result["graph"] = summaries.graph(built.chain) if isinstance(built, Part) and model.generated else None
    remarks += _system_remarks(model) if model.generated else ()
    result["remarks"] = [asdict(remark) for remark in remarks]
    result |= _failures(model, study)
    result["long_run"] = _long_run(model, result["notes"], part_of(progress, 0.6, 0.65))
    result["dispatch"] = _dispatch(model, study, result["notes"], part_of(progress, 0.65, 0.8))
    result["sweeps"] = _sweeps(model, study, part_of(progress, 0.8, 1))
    return result


def _sampled_flights(model: Model, life: Life) -> list[int]:
    """Through two cycles of the longest check, or else through the life."""
    scope = Scope.at_first_flight(model)
    texts = [check.every for check in model.checks] + [one.checked_every for one in model.components]
    longest = max((scope.interval(text, "A check's interval", "") for text in texts if text), default=0)
    period = whole_flights(longest, life.flight_hours)
    span = life.flights if period == 1 or changes_with_age(model) else min(life.flights, 2 * period)
    spread = np.linspace(0, span - 1, SAMPLED_FLIGHTS).astype(int).tolist()
    return sorted({*spread, *(flight for flight in (period - 1, period) if flight < span)})


def _system_remarks(model: Model) -> Iterator[structure.Remark]:
    system = checked_system(model)
    used, inputs = system.influences(system.top), {name for gate in model.gates for name in gate.inputs}
    for one in model.components:
        if one.name not in used:
            message = f"The component {one.name} has no bearing on the failure criterion."
            yield structure.Remark("unused_component", message, one.place)
    for gate in system.constraints:
        if gate.kind == SEQUENCE and gate.name in inputs:
            message = f"The sequence {gate.name} only orders its inputs: it passes no failure to the gate above it."
            yield structure.Remark("sequence_as_input", message, gate.place)


def _first_failures(model: Model) -> Model:
    """Truncated to what one failure can reach, with its dependents and any external conditions."""
    dependents = {name for gate in model.gates if gate.kind == DEPENDENCY for name in gate.inputs[1:]}
    # Only whether a component can fail matters here, so a probability can stand for a rate.
    components = tuple(
        replace(one, rate=one.rate or one.probability, repair_rate="", probability="") for one in model.components
    )
    most_failures = 1 + len(dependents) if _conditions(model) else 1
    return replace(model, components=components, most_failures=most_failures, start=())


def _failures(model: Model, study: Study) -> JSON:
    chain = whole_chain(_first_failures(model) if model.generated else model, Purpose())
    singles, latent = structure.single_failures(chain, study.life), []
    if study.life and model.generated:
        noticed = {fault.label for fault in singles} if study.life.evident_top and not _conditions(model) else set()
        latent = structure.latent_components(model, {term.parts[0] for term in chain.terms} - noticed, study.life)
    elif study.life:
        latent = structure.latent_transitions(chain, study.life)
    return {"single_failures": [asdict(one) for one in singles], "latent_failures": [asdict(one) for one in latent]}


def _conditions(model: Model) -> bool:
    return any(one.condition for one in model.components)


def _long_run(model: Model, notes: list[str], progress: Progress) -> JSON | None:
    reason = needs_flights(model)
    if not reason:
        reason = f"they are worked out for one chain of up to {longrun.MOST_STATES:,} states, without truncation"
        with suppress(TooManyStates):
            built = build(model, Purpose(), 4 * longrun.MOST_STATES)
            if isinstance(built, Part) and built.chain.size <= longrun.MOST_STATES and built.chain.cut_off is None:
                return asdict(longrun.long_run(built.chain, progress))
    notes.append(f"The model has no availability and no mean times: {reason}.")
    return None


def _dispatch(model: Model, study: Study, notes: list[str], progress: Progress) -> JSON | None:
    if not (study.life and study.objective):
        return None
    reason = "with rates that change with age, the risk depends on when the fault arises"
    if not changes_with_age(model):
        reason = f"it is worked out for up to {dispatch.MOST_STATES:,} states before merging; truncate the chain"
        with suppress(TooManyStates):
            chain = whole_chain(replace(model, start=()), study.purpose, dispatch.MOST_STATES)
            whole = replace(study.life, phases=(), window=None)
            return asdict(dispatch.study_dispatch(chain, whole, study.objective, study.dispatch_limit, progress))
    notes.append(f"There is no study of dispatch: {reason}.")
    return None


def _sweeps(model: Model, study: Study, progress: Progress) -> list[JSON]:
    """Per flight hour over a life; otherwise the probability at the mission time. With truncation, upper bounds."""
    total, done, sweeps = sum(len(parameter.sweep) for parameter in model.parameters), 0, []
    if total > MOST_SWEEP_VALUES:
        raise ModelError(f"The sweeps have more than {MOST_SWEEP_VALUES} values in all.")
    for swept in (parameter for parameter in model.parameters if parameter.sweep):
        points = []
        for value in sorted(swept.sweep):
            changed = tuple(replace(one, value=repr(value)) if one is swept else one for one in model.parameters)
            share = part_of(progress, done / total, (done := done + 1) / total)
            try:
                points.append([value, _figure(replace(model, parameters=changed), study, share)])
            except ModelError as fault:
                raise ModelError(f"In the sweep of {swept.name}, at {value:g}: {fault}", swept.place) from None
        sweeps.append({"parameter": swept.name, "place": swept.place, "points": points})
    return sweeps


def _figure(model: Model, study: Study, progress: Progress) -> float:
    if study.life:
        flown = over_flights(model, study.life, most_states=study.most_states, progress=progress)
        return float(flown.upper.mean() / study.life.flight_hours)
    return float(at_time(model, study.hours or 0, most_states=study.most_states, progress=progress).upper[-1])
