"""Which verdicts an analysis bears on, beyond those whose condition and model it lists."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial

from assessments.commoncause.logic import at_least, places
from assessments.commoncause.method import logic_of
from assessments.commoncause.results import covered_conditions
from assessments.commoncause.study import model_input
from assessments.documents.core import protocols
from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Incomplete
from assessments.systems.budgets import top_gate
from assessments.systems.commoncause import Reliance
from assessments.systems.evidence import structure_of

# The record that makes a claim, and the names of the gate's inputs, which tell the copies of a gate apart.
ClaimedGate = tuple[str, tuple[str, ...]]


@dataclass
class Coverage:
    """The models that an analysis lists."""

    by_condition: dict[str, set[str]] = field(default_factory=dict)
    models: set[str] = field(default_factory=set)
    severe_models: set[str] = field(default_factory=set)


def coverage_of(case: Case, document: str) -> Coverage:
    def collect() -> Coverage:
        found = Coverage()
        for one in covered_conditions(case, document):
            found.by_condition.setdefault(one.key, set()).add(one.model)
            found.models.add(one.model)
            if one.severe:
                found.severe_models.add(one.model)
        return found

    return case.remember(("coverage", document), collect)


@dataclass(frozen=True)
class Footing:
    """What a model, a gate or an event rests on."""

    # Itself, and the gates, events, transitions and models beneath it.
    parts: frozenset[str] = frozenset()
    # The other trees whose top gates are among those.
    transferred: tuple[str, ...] = ()


def footing_of(case: Case, key: str) -> Footing:
    def collect(reader: Case) -> Footing:
        if (row := reader.row(key)) is None:
            return Footing()
        beneath = reader.beneath([row]).values()
        parts = {
            one.key: one.document for one in beneath if isinstance(one.type, protocols.ModelPart | protocols.Logic)
        }
        others = sorted(set(parts.values()) - {row.document})
        whole = (one for one in others if (top := top_gate(reader, one)) and top.key in parts)
        return Footing(frozenset(parts), tuple(whole))

    return case.recall(("footing", key), collect)


def logic_input(case: Case, model: str) -> JSON:
    """As a cross-check would take the model, with each failure's record; None where it cannot."""
    return case.recall(("logic", model), partial(_logic_input, model=model))


def _logic_input(case: Case, model: str) -> JSON:
    try:
        structure = structure_of(case, model)
        records = {name: failure.record for name, failure in structure.failures.items()}
        return model_input(structure, claims=True) | {"records": records}
    except Incomplete:
        return None


def claimed_gates(model: JSON) -> set[ClaimedGate]:
    claims = model["claims"] if model else {}
    return {(subject, tuple(sides)) for subject, gates in claims.items() for sides in gates}


def gates_relied_on(case: Case, reliance: Reliance, model: str) -> set[ClaimedGate]:
    """Those of the verdict's own model, or of one beneath it, that take part in its figure."""
    gates = claimed_gates(logic_input(case, model))
    if model != reliance.model or reliance.subject == model or not gates:
        return gates
    parts = footing_of(case, reliance.subject).parts
    return {gate for gate in gates if gate[0] in parts}


def hosts(case: Case, reliance: Reliance, model: str, coverage: Coverage) -> set[str]:
    """The listed models through which an analysis examines this one for all of the verdict's severe conditions."""
    found = set()
    for key in reliance.severe_conditions:
        listed = coverage.by_condition.get(key, set())
        if model in listed:
            found.add(model)
        elif holding := {one for one in listed if _holds(case, one, reliance, model)}:
            found |= holding
        else:
            return set()
    return found


def _holds(case: Case, host: str, reliance: Reliance, model: str) -> bool:
    """Whether all of the model's logic that the verdict counts on is part of the host's."""
    if (outer := logic_input(case, host)) is None or (inner := logic_input(case, model)) is None:
        return False
    if model == reliance.model and reliance.subject != model:
        return reliance.subject in footing_of(case, host).parts
    return any(gate[0] == inner["top"] for gate in outer["gates"])


def defeats(
    model: JSON, gates: Collection[ClaimedGate], causes: Mapping[str, Collection[str]], *, whole: bool
) -> Iterator[tuple[str, str]]:
    """Each cause that fails two inputs of one of these gates, with the gate.

    For a `whole` model, also each that causes the top event otherwise, with no gate.
    `causes` gives the records that each fails. A copy of a record is taken to be hit like the original.
    """
    records = model["records"]
    hits = {cause: [name for name in model["failures"] if records[name] in failed] for cause, failed in causes.items()}
    hits = {cause: names for cause, names in hits.items() if names}
    logic = logic_of(model)
    values, names, every = logic.values_for(list(hits.values())), list(hits), (1 << len(hits)) - 1
    told = 0
    for subject, sides in sorted(gates):
        failing = at_least(2, [values.get(logic.through_failure(side), 0) for side in sides], every)
        yield from ((names[place], subject) for place in places(failing & ~told))
        told |= failing
    if whole:
        yield from ((names[place], "") for place in places(values.get(logic.top, 0) & ~told))
