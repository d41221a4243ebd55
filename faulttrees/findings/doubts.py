"""Why a tree's figure may be too low: what its events' lineages say, beside what the tree does with them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain

from assessments.documents.core.case import Case
from assessments.documents.core.findings import ERROR, WARNING, Finding
from assessments.documents.core.kinds import Incomplete
from assessments.documents.core.lineage import (
    COMMON_CAUSE,
    DEVELOPMENT_ERROR,
    FAILURE,
    NAMESAKE,
    Doubt,
    Lineage,
    PhaseOnly,
    Root,
    unread_doubts,
)
from assessments.documents.core.protocols import RateSource
from assessments.documents.core.rows import Row
from assessments.items.copies import names_an_instance
from assessments.items.names import are_alike, family_of, names_a_sort
from faulttrees.analysis import names
from faulttrees.analysis.dependence import are_one_failure, detected_alone, like_units, pairs_in, shared_name, sharing
from faulttrees.analysis.exposure import data_of
from faulttrees.analysis.generation import is_generating, mode_of, standings, tree_generator
from faulttrees.analysis.instances import item_of
from faulttrees.analysis.lineage import (
    answered_gates,
    event_lineage,
    load_sources,
    own_latency,
    roots_by_event,
    roots_by_gate,
)
from faulttrees.analysis.meetings import Gates, Meeting, gates_of
from faulttrees.analysis.rates import model_of
from faulttrees.analysis.structure import is_gate, nodes_under, tree_events, tree_nodes
from faulttrees.analysis.translation import row_of, tree_logic
from faulttrees.columns import PROBABILITY_MODELS
from faulttrees.engine.model import FAILURE_KINDS
from faulttrees.findings.conditions import failure_in, failures_as_conditions, occurs_without_failure
from faulttrees.findings.exposures import cut_short, taken_as_found, too_soon_found
from faulttrees.findings.phases import answers_flattened

# Of one sort. More would say nothing new, and a verdict would be unreadable.
MOST_FINDINGS = 20
_ALL_FLIGHT_LONG = ("", "evident", "latent", "repairable", "weibull", "markov")
_Pair = tuple[str, str]


def lineage_findings(case: Case, document: str) -> list[Finding]:
    """Each error is a reason why no objective is shown."""

    def collect() -> list[Finding]:
        events = tree_events(case, document)
        load_sources(case, document)
        found = [*_inherited(case, events), *cut_short(case, events), *too_soon_found(case, events)]
        found += [*_intervals_ignored(events), *_undetected_left_out(case, events), *_unread_logic(case, document)]
        found += _of_generation(case, document)
        try:
            gates = gates_of(case, document)
        except Incomplete:
            return found
        answered = list({gate.key: gate for gate in answered_gates(case, document).values()}.values())
        found += too_soon_found(case, answered)
        found += answers_flattened(case, document, events + answered)
        understated = {one.record for one in found if one.code == "latency_understated"}
        found += (one for one in taken_as_found(case, document, events + answered) if one.record not in understated)
        found += [*failures_as_conditions(case, document), *_unknown_not_copied(case, document)]
        found += _dependent(case, gates, roots_by_event(case, document) | roots_by_gate(case, document))
        return [*found, *_aligned(case, document, gates), *_ordered(case, document, gates)]

    return case.remember(("lineage findings", document), collect)


def multiplies(case: Case, document: str) -> bool:
    try:
        events = tree_logic(case, document).events
    except Incomplete:
        return True
    within = (event_lineage(case, event).multiplies for event in tree_events(case, document))
    failures = [one.name for one in events if one.kind in FAILURE_KINDS or failure_in(case, one)]
    return gates_of(case, document).combine(failures) or any(within)


def tree_lineage(case: Case, document: str, doubts: list[Doubt]) -> Lineage:
    """Of the top event. Raises `Incomplete`."""
    roots = tuple(chain(*roots_by_event(case, document).values(), *roots_by_gate(case, document).values()))
    alone = occurs_without_failure(case, document)
    lineage = Lineage(roots=roots, multiplies=multiplies(case, document), without_failure=alone, doubts=tuple(doubts))
    events = [(model_of(event), event_lineage(case, event)) for event in tree_events(case, document)]
    return replace(
        lineage,
        phases=phase_limits(case, document),
        uneven=any(one.uneven for _, one in events),
        at_times=any(one.at_times or one.per_flight or model not in _ALL_FLIGHT_LONG for model, one in events),
    )


def phase_limits(case: Case, document: str) -> tuple[PhaseOnly, ...]:
    return tuple(
        dict.fromkeys(one for event in tree_events(case, document) for one in event_lineage(case, event).phases)
    )


def _inherited(case: Case, events: list[Row]) -> Iterator[Finding]:
    seen: set[Doubt] = set()
    for event in events:
        by_code = defaultdict(list)
        for doubt in (one for one in event_lineage(case, event).doubts if one not in seen):
            seen.add(doubt)
            by_code[doubt.code].append(doubt)
        for first, *others in by_code.values():
            more = f" There {'is 1' if len(others) == 1 else f'are {len(others):,}'} more of that kind." * bool(others)
            start = "" if first.record == event.key else f"{event.key} rests on a figure that is in doubt. "
            yield Finding("source_in_doubt", ERROR, event.key, start + first.message + more, first.remedy)


def _of_generation(case: Case, document: str) -> Iterator[Finding]:
    for standing in standings(case, document, tree_nodes(case, document).values()).values():
        for doubt in standing["doubts"]:
            yield Finding("source_in_doubt", ERROR, "", doubt, "Mend it in the system model.")
    if is_generating(case, document) and case.actual() is case:
        fault = case.note(f"cut sets of {document}", lambda reader: tree_generator().wrong_cut_set(reader, document))
        if fault:
            yield Finding("doubtful_result", ERROR, "", f"The second method disagrees. {fault}", "Report this fault.")


def _unread_logic(case: Case, document: str) -> Iterator[Finding]:
    nodes = tree_nodes(case, document).values()
    groups = dict.fromkeys(key for row in nodes if not is_gate(row) for key in row["group"])
    read: list[tuple[Row, Sequence[str]]]
    read = [(row, ("type", "votes", "inputs", "shared")) for row in nodes if is_gate(row)]
    read += [(row, ("model", "factors")) for row in map(case.row, groups) if row]
    for doubt in (doubt for row, cells in read for doubt in unread_doubts(row, cells)):
        yield Finding("source_in_doubt", ERROR, doubt.record, doubt.message, doubt.remedy)


def _unknown_not_copied(case: Case, document: str) -> Iterator[Finding]:
    """An event from outside the branch says by its rate's source what the copy shares."""
    nodes = tree_nodes(case, document)
    for gate in (row for row in nodes.values() if row["type"] == "similar"):
        for row in nodes_under(case, gate["shared"]).values():
            if row.key not in nodes and not is_gate(row) and (gap := data_of(case, row).gap):
                message = f"{gate.key} does not copy {row.key}, which {gap}. So it is not known what the copy shares."
                yield Finding("source_in_doubt", ERROR, row.key, message, "Say where its rate comes from.")


def _undetected_left_out(case: Case, events: list[Row]) -> Iterator[Finding]:
    for doubt in detected_alone(root for event in events for root in event_lineage(case, event).roots):
        roots = ((one, root) for one in events for root in event_lineage(case, one).roots)
        holder = next(
            one
            for one, root in roots
            if doubt.record in (root.key, *(split.part for split in root.splits)) or doubt.record in root.beside
        )
        yield Finding(doubt.code, ERROR, holder.key, doubt.message, doubt.remedy)


def _intervals_ignored(events: list[Row]) -> Iterator[Finding]:
    """With a rate, such a cell leaves the event unknown."""
    for event in events:
        if event["check_interval"] and model_of(event) in (*PROBABILITY_MODELS, "markov"):
            message = f"{event.key} has a check interval, but its model does not let it stay hidden for that time."
            yield Finding("interval_ignored", ERROR, event.key, message, "Make it latent, or empty Check interval.")
        if event["rate_from"] and event["type"] == "development_error":
            message = f"{event.key} takes a rate from {event['rate_from'][0]}, but a development error counts as 0."
            yield Finding("rate_ignored", ERROR, event.key, message, "Give it the type Basic, or empty Rate from.")


def _ordered(case: Case, document: str, gates: Gates) -> Iterator[Finding]:
    model = tree_logic(case, document)
    ordered = (name for gate in model.gates if gate.kind == "priority" for name in gate.inputs)
    for event in {
        row.key: row for name in model.below(*ordered) if name in model.event for row in [row_of(case, name)]
    }.values():
        if sources := event_lineage(case, event).per_flight:
            message = f"{sources[0]} gives a probability for the whole flight, and a priority gate counts only a part."
            yield Finding(
                "flight_cut_short", ERROR, event.key, message, "Use an AND: its place in the flight is not known."
            )


def _dependent(case: Case, gates: Gates, roots: Mapping[str, Sequence[Root]]) -> Iterator[Finding]:
    shared: dict[_Pair, list[tuple[Root, Root]]] = defaultdict(list)
    assumed: dict[_Pair, tuple[str, str, str]] = {}
    plainly_two = cache(lambda name, *items: _are_plainly_two(case, row_of(case, name), *items))
    for held in sharing(roots):
        for (one, first), (other, second) in pairs_in(held) if held[0][1].kind != DEVELOPMENT_ERROR else ():
            members = (first.key in row_of(case, name).values.get("group", ()) for name in (one, other))
            if first.kind == COMMON_CAUSE and first.inner_units is second.inner_units is None and all(members):
                continue  # the solver knows of it
            if are_one_failure(case, first, second):
                shared[one, other].append((first, second))
            elif (
                first.kind != NAMESAKE
                and (units := like_units(case, first, second))
                and not plainly_two(one, units[0].item, units[1].item)
            ):
                assumed[one, other] = (shared_name(first, second), units[0].item, units[1].item)
    found: dict[tuple[str, ...], Finding] = {}
    for met in gates.meetings([*shared, *assumed]):
        pair = (met.first, met.second) if (met.first, met.second) in (shared | assumed) else (met.second, met.first)
        if pair in shared and shared[pair][0][0].kind == NAMESAKE:
            if not met.together:
                continue
            finding = _namesake_finding(case, met, *shared[pair][0])
        elif pair in shared:
            finding = _dependence_finding(case, met, shared[pair])
        elif met.together:
            finding = _assumption_finding(case, met, *assumed[pair])
        else:
            continue
        found.setdefault((finding.code, *map(names.original, pair)), finding)
        if len(found) == MOST_FINDINGS and any(one.severity == ERROR for one in found.values()):
            break
    return iter(found.values())


def _are_plainly_two(case: Case, event: Row, first: str, second: str) -> bool:
    """Two computers with the mode of a battery may each have one, or share it."""
    if family_of(case, first) != family_of(case, second):
        return False
    sources = filter(None, map(case.row, event.values.get("rate_from", ()) if names_a_sort(first) else ()))
    said = (row.type.items(case, row) for row in sources if isinstance(row.type, RateSource))
    return all(any(are_alike(case, one, first) for one in items) for items in said if items and names_a_sort(items[0]))


def _called(case: Case, name: str) -> str:
    transfers = names.transfers(name)
    if names_an_instance(case, transfers):
        return f"{names.original(name)} of {item_of(case, name)}"
    return f"the copy of {names.original(name)} under {transfers[0]}" if transfers else name


def _dependence_finding(case: Case, met: Meeting, roots: list[tuple[Root, Root]]) -> Finding:
    gate, pair = names.original(met.gate), f"{_called(case, met.first)} and {_called(case, met.second)}"
    first, second = roots[0]
    named = shared_name(first, second) + (f" and {len(roots) - 1} more" if len(roots) > 1 else "")
    remedy = "If it is one failure, use one event in both places. If they are like items, name each one's Item."
    if not met.together:
        return Finding(
            "mode_counted_twice", WARNING, gate, f"{named} is counted twice under {gate}: in {pair}.", remedy
        )
    start, events = f"{pair[0].upper()}{pair[1:]}", [row_of(case, name) for name in (met.first, met.second)]
    if (
        first.inner_units is None
        and second.inner_units is None
        and first.kind == FAILURE
        and not (first.unit and second.unit)
    ):
        message = (
            f"{start} both take their rate from {named}, and can be in one cut set through {gate}. "
            "Unless they name different items, that is one failure and the result is too low."
        )
        return Finding("mode_in_cut_set_twice", ERROR, gate, message, remedy)
    models = [root.via[-1] for root in (first, second) if root.inner_units is not None]
    through = f" (through {' and '.join(dict.fromkeys(models))})" if models and models != [named] * 2 else ""
    message = f"{start} both hold {named}{through}, but {gate} takes them to be independent, so the result is too low."
    if first.kind == COMMON_CAUSE:
        remedy = "Put all the members of the group into this tree, or all into one model."
    elif first.kind != FAILURE:
        remedy = f"It strikes both at once. Make {first.key} one event of this tree, in both places and not copied."
        if any(event.key == first.key for event in events):
            remedy = "If it is a condition, give it that type. If each has its own, use an AND for the inhibit gate."
        elif any(mode_of(case, event) for event in events):
            remedy = "It strikes both at once. Make it the mode of one block, and connect that to both."
    else:
        remedy = (
            f"If it is one failure, take {first.key} out of both and make it one event in both places. If each has its "
            "own, give each an event for it alone, and name two instances of one item, such as Pump 1 and Pump 2."
        )
    code = (
        "shared_with_markov"
        if any(not is_gate(one) and model_of(one) == "markov" for one in events)
        else "mode_in_cut_set_twice"
    )
    return Finding(code, ERROR, gate, message, remedy)


def _namesake_finding(case: Case, met: Meeting, *roots: Root) -> Finding:
    first, second = (row_of(case, root.events[0]) for root in roots)
    if roots[0].key.startswith("name"):
        alike = f"An event of {first.document} and one of {second.document} are both named “{first.identifier}”"
    else:
        alike = f"{first.key} and {second.key} say the same of one item"
    message = f"{alike}, but {names.original(met.gate)} takes them to be independent."
    remedy = "If it is one failure, use one event in both places. If not, give each its own name, words or Item."
    return Finding("same_name_in_cut_set", ERROR, first.key, message, remedy)


def _assumption_finding(case: Case, met: Meeting, source: str, *items: str) -> Finding:
    message = (
        f"{_called(case, met.first)} and {_called(case, met.second)} both rest on {source}. "
        f"They are taken to be two units, only because they name the items “{items[0]}” and “{items[1]}”."
    )
    remedy = (
        "If it is one failure, use one event in both places. "
        "If not, make the two instances of one item, and name that as the FMEA's Item analysed."
    )
    return Finding("like_units_assumed", WARNING, names.original(met.gate), message, remedy)


def _aligned(case: Case, document: str, gates: Gates) -> Iterator[Finding]:
    """The product of two averages is too low where both figures peak in the same flights."""
    rows = {event.name: row_of(case, event.name) for event in tree_logic(case, document).events}
    parts = rows | answered_gates(case, document)
    averaged = {name: models[0] for name, row in parts.items() if (models := event_lineage(case, row).averaged)}
    varying = (name for name, row in rows.items() if model_of(row) in ("markov", "weibull") or own_latency(case, row))
    others = [*averaged, *(name for name in varying if not rows[name]["powered"] or model_of(rows[name]) != "evident")]
    for met in gates.meetings((one, other) for one in averaged for other in others if one != other):
        if met.together:
            one, other = (met.first, met.second) if met.first in averaged else (met.second, met.first)
            message = (
                f"{_called(case, one)} has the average of {averaged[one]}, whose figure rises between checks, "
                f"as does that of {_called(case, other)}. Both peak together, so the result is too low."
            )
            remedy = f"Give it the model Markov model, so that it stands for {averaged[one]} flight by flight."
            yield Finding("average_multiplied", ERROR, names.original(one), message, remedy)
            return
