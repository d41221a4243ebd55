"""Finds rates that a tree counts twice, and modes of one part that it combines. Both make its result too high."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product

from assessments.documents.core.case import Case
from assessments.documents.core.findings import ERROR, WARNING, Finding
from assessments.documents.core.protocols import RateSource
from assessments.documents.core.rows import Row
from faulttrees.analysis.dependence import are_one_failure
from faulttrees.analysis.lineage import event_lineage
from faulttrees.analysis.rates import origins_of
from faulttrees.analysis.structure import inputs_needed, is_gate, tree_events, tree_nodes


@dataclass(frozen=True)
class _Meeting:
    """Two events under different inputs of a gate."""

    gate: Row
    first: Row
    second: Row

    @property
    def pair(self) -> str:
        return f"{self.first.key} and {self.second.key}"


def events_by_mode(case: Case, document: str) -> dict[str, list[Row]]:
    by_mode = defaultdict(list)
    for event in tree_events(case, document):
        for mode in dict.fromkeys(origins_of(case, event)):
            by_mode[mode].append(event)
    return by_mode


def overlap_findings(case: Case, document: str) -> Iterator[Finding]:
    by_mode = defaultdict(list)
    for event in tree_events(case, document):
        for mode, count in Counter(origins_of(case, event)).items():
            by_mode[mode].append(event)
            if count > 1 and event.document == document and not _in_parts(case, event, mode):
                remedy = "Take out of Rate from the row that a summary row already holds."
                yield Finding("mode_counted_twice", ERROR, event.key, f"Its rate counts {mode} {count} times.", remedy)
    yield from _shared_parts(case, tree_nodes(case, document), by_mode)


def _in_parts(case: Case, event: Row, mode: str) -> bool:
    """As its detected and its undetected share, or through the ratios of two higher modes."""
    roots = [root for root in event_lineage(case, event).roots if mode == root.key or mode in root.via]
    twins = [pair for pair in combinations(roots, 2) if pair[0].key == pair[1].key]
    return bool(twins) and not any(are_one_failure(case, *pair) for pair in twins)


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
        return not different_items(first, second) and modes[first.key].isdisjoint(modes[second.key])

    # Many parts feed the same few events, so each set of events is looked at once.
    for keys, part in {tuple(keys): part for part, keys in reversed(by_part.items()) if len(keys) > 1}.items():
        if met := meeting(nodes, keys, other_modes, together=True):
            message = f"{met.pair} hold different modes of {part}, and can be in one cut set through {met.gate.key}."
            remedy = "A part fails in one mode only. Check that this combination can occur."
            yield Finding("modes_of_one_part", WARNING, met.gate.key, message, remedy)


def different_items(first: Row, second: Row) -> bool:
    return bool(first["item"] and second["item"]) and first["item"].casefold() != second["item"].casefold()


def meeting(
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
