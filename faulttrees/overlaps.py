"""Finds events that the calculation takes to be independent and that are not: they rest on the same failure mode,
or on modes of one part. It reads the gates and not a list of cut sets, which may be cut short.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product

from assessments.documents.case import Case
from assessments.documents.findings import ERROR, WARNING, Finding
from assessments.documents.protocols import RateSource
from assessments.documents.rows import Row
from faulttrees.protocols import EventModel
from faulttrees.rates import model_of, origins_of, share_of
from faulttrees.structure import inputs_needed, is_gate, tree_events, tree_nodes

# The other overlaps make the result too high, which is safe.
UNDERSTATING = ("mode_in_cut_set_twice", "shared_with_markov")


@dataclass(frozen=True)
class _Meeting:
    """Two events under different inputs of a gate."""

    gate: Row
    first: Row
    second: Row

    @property
    def pair(self) -> str:
        return f"{self.first.key} and {self.second.key}"


def overlap_findings(case: Case, document: str) -> Iterator[Finding]:
    nodes = tree_nodes(case, document)
    by_mode: dict[str, list[Row]] = defaultdict(list)
    of_typed_rates: dict[str, list[Row]] = defaultdict(list)
    for event in tree_events(case, document):
        origins = origins_of(case, event)
        if event["rest_of"] and not origins:
            of_typed_rates[event["rest_of"][0]].append(event)
        for mode, count in Counter(origins).items():
            by_mode[mode].append(event)
            if count > 1 and event.document == document:
                remedy = "Take out of Rate from the row that a summary row already holds."
                yield Finding("mode_counted_twice", ERROR, event.key, f"Its rate counts {mode} {count} times.", remedy)
    yield from _shared_modes(
        case, nodes, by_mode | {f"the rest of {key}": rests for key, rests in of_typed_rates.items()}
    )
    yield from _shared_parts(case, nodes, by_mode)
    yield from _shared_with_submodels(case, nodes, by_mode)


def _shared_modes(case: Case, nodes: Mapping[str, Row], by_mode: Mapping[str, list[Row]]) -> Iterator[Finding]:
    def overlap(first: Row, second: Row) -> bool:
        same_part = bool(first["rest_of"]) and first["rest_of"] == second["rest_of"]
        too_much = share_of(case, first) + share_of(case, second) > 1 + 1e-9
        return not _different_items(first, second) and (same_part or too_much)

    modes = defaultdict(list)
    for mode, events in by_mode.items():
        if len(events) > 1:
            modes[tuple(event.key for event in events)].append(mode)
    for keys, shared in modes.items():
        named = shared[0] + (f" and {len(shared) - 1} more" if len(shared) > 1 else "")
        remedy = "If it is one failure, use one event in both places. If they are like items, name each one's Item."
        if met := _meeting(nodes, keys, overlap, together=True):
            message = (
                f"{met.pair} both take their rate from {named}, and can be in one cut set through {met.gate.key}. "
                "Unless they name different items, that is one failure and the result is too low."
            )
            yield Finding("mode_in_cut_set_twice", ERROR, met.gate.key, message, remedy)
        elif met := _meeting(nodes, keys, overlap, together=False):
            message = f"{named} is counted twice under {met.gate.key}: in {met.pair}."
            yield Finding("mode_counted_twice", WARNING, met.gate.key, message, remedy)


def _shared_parts(case: Case, nodes: Mapping[str, Row], by_mode: Mapping[str, list[Row]]) -> Iterator[Finding]:
    modes: dict[str, set[str]] = defaultdict(set)
    for mode, events in by_mode.items():
        for event in events:
            modes[event.key].add(mode)
    case.fetch(by_mode)
    by_part: dict[str, dict[str, None]] = defaultdict(dict)
    for mode, events in by_mode.items():
        if (row := case.row(mode)) and isinstance(row.type, RateSource) and (part := row.type.part(case, row)):
            by_part[part].update(dict.fromkeys(event.key for event in events))

    def other_modes(first: Row, second: Row) -> bool:
        return not _different_items(first, second) and modes[first.key].isdisjoint(modes[second.key])

    # Many parts feed the same few events, so each set of events is looked at once.
    for keys, part in {tuple(keys): part for part, keys in reversed(by_part.items()) if len(keys) > 1}.items():
        if met := _meeting(nodes, keys, other_modes, together=True):
            message = f"{met.pair} hold different modes of {part}, and can be in one cut set through {met.gate.key}."
            remedy = "A part fails in one mode only. Check that this combination can occur."
            yield Finding("modes_of_one_part", WARNING, met.gate.key, message, remedy)


def _shared_with_submodels(case: Case, nodes: Mapping[str, Row], by_mode: Mapping[str, list[Row]]) -> Iterator[Finding]:
    standing_for: dict[str, Row] = {}
    for event in nodes.values():
        if is_gate(event) or model_of(event) != "markov" or not (source := case.linked(event, "markov_model")):
            continue
        assert isinstance(source.type, EventModel)
        remedy = "Put everything that depends on it into the Markov model, or use one event for the model."
        other = standing_for.setdefault(source.key, event)
        if other is not event and not _different_items(event, other):
            message = f"{other.key} and {event.key} both stand for {source.key}, and are taken to be independent."
            yield Finding("shared_with_markov", ERROR, event.key, message, remedy)
        if used := [key for key in source.type.components(case, source) if key in nodes or key in by_mode]:
            message = f"{source.key} and the tree both use {', '.join(sorted(used))}, but are taken to be independent."
            yield Finding("shared_with_markov", ERROR, event.key, message, remedy)


def _different_items(first: Row, second: Row) -> bool:
    return bool(first["item"] and second["item"]) and first["item"].casefold() != second["item"].casefold()


def _meeting(
    nodes: Mapping[str, Row], keys: Sequence[str], matters: Callable[[Row, Row], bool], *, together: bool
) -> _Meeting | None:
    """The lowest gate at which two of these events meet; `together` asks for a gate that needs several inputs."""
    if not any(matters(nodes[first], nodes[second]) for first, second in combinations(keys, 2)):
        return None
    beneath: dict[str, tuple[str, ...]] = {key: (key,) for key in keys}
    for key, gate in nodes.items():
        if not is_gate(gate) or not (branches := [beneath[one] for one in gate["inputs"] if one in beneath]):
            continue
        beneath[key] = tuple(dict.fromkeys(one for branch in branches for one in branch))
        if ((inputs_needed(gate) or 1) > 1) == together:
            for first, second in (pair for two in combinations(branches, 2) for pair in product(*two)):
                if first != second and matters(nodes[first], nodes[second]):
                    return _Meeting(gate, nodes[first], nodes[second])
    return None
