"""Turns a tree's records into the engine's model. Names are record keys, and no wording goes in."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Incomplete
from assessments.documents.core.rows import Row
from assessments.documents.core.variants import Window
from assessments.projects.errors import Refused
from assessments.sheets.quantities import read_share
from faulttrees.analysis import names
from faulttrees.analysis.exposure import data_of
from faulttrees.analysis.phases import mission_of, placed
from faulttrees.analysis.rates import holder_of, model_of
from faulttrees.analysis.structure import is_gate, nodes_under, tree_gaps, tree_nodes
from faulttrees.engine.model import FAILURE_KINDS, CommonCauseGroup, Event, Gate, Model, Uncertainty
from faulttrees.engine.validation import problems
from faulttrees.protocols import EventModel

GATE_KINDS = {"priority_and": "priority", "similar": "or"}
# Similar transfers within similar transfers multiply.
MOST_COPIES = 100_000


def tree_input(case: Case, document: str, window: Window | None = None) -> JSON:
    """With this window, or else with the one that the case gives the tree."""
    model, details = tree_model(case, document), case.row(document)
    assert details is not None
    window = window or case.window(document)
    mission = mission_of(case, document, evident_top=details["evident_top"], window=window)
    model = placed(case, document, model, mission) if window else model
    return {"model": model.to_json(), "mission": mission.to_json(), "submodels": _submodels(case, model, window)}


def tree_model(case: Case, document: str) -> Model:
    """With laws and common-cause groups. Raises `Incomplete`."""

    def make() -> Model:
        model = _with_groups(case, tree_logic(case, document))
        if found := problems(model):
            raise Incomplete(str(found[0]))
        return model

    return case.remember(("tree model", document), make)


def tree_logic(case: Case, document: str) -> Model:
    """Without common-cause groups, so it needs only finished gates. Raises `Incomplete`."""
    return case.remember(("tree logic", document), lambda: _unfolded(case, document))


def _unfolded(case: Case, document: str) -> Model:
    if gaps := tree_gaps(case, document):
        raise Incomplete(gaps[0][1] + (f" {len(gaps) - 1} more gates are unfinished." if len(gaps) > 2 else ""))
    nodes = tree_nodes(case, document)
    shared = {key: nodes_under(case, row["shared"]) for key, row in nodes.items() if row["type"] == "similar"}

    def copying(transfers: tuple[str, ...], key: str) -> tuple[str, ...]:
        # A copy has its own failures, but the same weather, conditions and design errors.
        if not is_gate(nodes[key]) and nodes[key]["type"] not in FAILURE_KINDS:
            return ()
        return tuple(transfer for transfer in transfers if key not in shared[transfer])

    top = next(reversed(nodes))
    made: dict[str, Gate | Event] = {}
    waiting: list[tuple[tuple[str, ...], str]] = [((), top)]
    while waiting:
        transfers, key = waiting.pop()
        if (name := names.copy_name(transfers, key)) in made:
            continue
        if len(made) > len(nodes) + MOST_COPIES:
            raise Incomplete(f"The similar transfers make more than {MOST_COPIES:,} copies of gates and events.")
        row = nodes[key]
        if not is_gate(row):
            made[name] = Event(name, data_of(case, row).law, row["type"] or "basic")
            continue
        inner = (*transfers, key) if key in shared else transfers
        inputs = [(copying(inner, one), one) for one in row["inputs"]]
        kind = GATE_KINDS.get(row["type"], row["type"])
        votes = row["votes"] if kind == "vote" else 0
        made[name] = Gate(name, kind, tuple(names.copy_name(*one) for one in inputs), votes)
        waiting.extend(reversed(inputs))
    gates = tuple(node for node in made.values() if isinstance(node, Gate))
    return Model(gates, tuple(node for node in made.values() if isinstance(node, Event)), top)


def row_of(case: Case, name: str) -> Row:
    """The record behind a gate or event of `tree_logic`."""
    row = case.row(names.original(name))
    assert row is not None
    return row


def read_factors(text: str) -> tuple[float, ...]:
    """ValueError says what is wrong."""
    words = re.split(r",?\s+|;\s*", re.sub(r"\s+%", "%", text).strip())
    factors = tuple(read_share(word) for word in words if word)
    if not all(0 <= factor <= 1 for factor in factors):
        raise ValueError("Each factor must be between 0 and 1.")
    return factors


def _with_groups(case: Case, logic: Model) -> Model:
    members = defaultdict(list)
    for event in logic.events:
        if model_of(row := row_of(case, event.name)) and row["group"]:
            members[row["group"][0]].append(event)
    groups, absent = [], []
    for key, present in members.items():
        if (group := case.row(key)) is None:
            raise Incomplete(f"{present[0].name} belongs to {key}, which is deleted.")
        if not group["model"] or not (factors := read_factors(group["factors"])):
            raise Incomplete(f"{key} needs a model and its factors.")
        if any(model_of(row_of(case, event.name)) == "markov" for event in present):
            raise Incomplete(f"{key} has a Markov model as a member. Put the common cause into that model.")
        size = {"beta": max(len(present), 2), "mgl": len(factors) + 1}.get(group["model"], len(factors))
        if len(present) > size:
            raise Incomplete(f"The factors of {key} are for {size} members, but this tree holds {len(present)}.")
        # The factors are for the whole group, also where a tree uses only some of it.
        others = [replace(present[0], name=names.absent_member(key, n + 1)) for n in range(size - len(present))]
        groups.append(CommonCauseGroup(key, group["model"], tuple(one.name for one in present + others), factors))
        absent += others
    return replace(logic, events=(*logic.events, *absent), groups=tuple(groups))


def _own_events(case: Case, model: Model) -> Iterator[tuple[Event, Row]]:
    return ((event, row_of(case, event.name)) for event in model.events if names.members(event.name))


def _submodels(case: Case, model: Model, window: Window | None) -> JSON:
    submodels = {}
    for event, row in _own_events(case, model):
        if model_of(row) == "markov" and (source := case.linked(row, "markov_model")):
            method = case.heading(source.document).kind.method
            assert method is not None and isinstance(source.type, EventModel)
            try:
                series_input = source.type.series_input(case, source)
            except Incomplete as gap:
                raise Incomplete(f"{row.key} stands for {source.key}, which is unfinished: {gap}") from None
            try:
                series_input = source.type.phase_series_input(case, source, window) if window else series_input
            except Incomplete as gap:
                raise Incomplete(f"{row.key} stands for {source.key}. {gap}") from None
            submodels[event.name] = {"method": method.name, "version": method.version, "input": series_input}
    return submodels


def with_uncertainty(case: Case, model: Model) -> Model:
    """Distributions stay out of a tree's own input, because they change none of its results."""
    events = {
        event.name: replace(event, uncertainty=_uncertainty(case, row)) for event, row in _own_events(case, model)
    }
    uncertain = replace(model, events=tuple(events.get(event.name, event) for event in model.events))
    if found := problems(uncertain):
        raise Refused(problems=found)
    return uncertain


def _uncertainty(case: Case, event: Row) -> Uncertainty | None:
    holder = holder_of(case, event) or event
    # The rest of a rate is as uncertain as that rate, unless it says otherwise.
    given = event if event["distribution"] else holder
    if not given["distribution"] or model_of(event) in ("", "markov"):
        return None
    if given["spread"] is None:
        raise Refused(f"{given.key} has a distribution but no spread.")
    # Events on the same source of data, and the copies of one event, are wrong together.
    parameter = event["parameter"] or holder["parameter"] or "+".join(sorted(holder["rate_from"])) or holder.key
    return Uncertainty(given["distribution"], given["spread"], parameter)
