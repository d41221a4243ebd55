"""The part that development errors take in a tree's minimal cut sets."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import product

from assessments.documents.core.case import Case
from assessments.documents.core.protocols import Structure
from faulttrees.analysis import names
from faulttrees.analysis.generation import mode_of, tree_generator
from faulttrees.analysis.monotone import tree_structure
from faulttrees.engine.model import FAILURE_KINDS
from faulttrees.engine.results import Result

ErrorSets = tuple[tuple[str, ...], ...]
# One way in which a gate occurs: the errors that it takes, and whether it takes a failure too.
Way = tuple[frozenset[str], bool]
MOST_WAYS = 300


def without_an_error(output: Result, failures: list[str]) -> list[str]:
    """Of those that are the only failure in a cut set, the ones that need no development error beside them."""
    screening, events = output["screening"], output["events"]
    if screening is None or not (sets := screening["single_failure_sets"])["complete"]:
        return failures
    alone = (one for one in sets["listed"] if all(events[name]["kind"] != "development_error" for name in one))
    found = {name for one in alone for name in one}
    return [name for name in failures if name in found]


def as_records(case: Case, sets: Iterable[Iterable[str]]) -> ErrorSets:
    """The copies of an error are one error: they have the same design. So each like block's stands for all."""

    def ways(errors: Iterable[str]) -> Iterable[tuple[str, ...]]:
        alike: dict[Hashable, list[str]] = defaultdict(list)
        for key in dict.fromkeys(map(names.original, errors)):
            row = case.row(key)
            alike[tree_generator().design(case, row) if row and mode_of(case, row) else key].append(key)
        return product(*alike.values())

    return tuple(dict.fromkeys(way for one in sets for way in ways(one)))


def mixed_error_sets(case: Case, document: str, output: Result, pure: ErrorSets | None) -> ErrorSets | None:
    """The errors of each minimal cut set that holds failures too. `pure` are the sets that hold no failure.

    Where the result does not list all cut sets, the gates give them, and may give some that are not minimal.
    """
    events = output["events"]
    if (cut_sets := _all_cut_sets(output)) is not None:
        mixed = (one for one in cut_sets if any(events[name]["kind"] in FAILURE_KINDS for name in one))
        found = [sorted(name for name in one if events[name]["kind"] == "development_error") for one in mixed]
    elif pure is not None and (ways := _ways(tree_structure(case, document))) is not None:
        needed = (errors for errors, failure in ways if failure and not any(map(errors.issuperset, pure)))
        found = list(map(sorted, needed))
    else:
        return None
    return as_records(case, sorted(filter(None, found)))


def _all_cut_sets(output: Result) -> list[list[str]] | None:
    cut_sets, screening = output["cut_sets"], output["screening"]
    if cut_sets is None or screening is None:
        return None
    if cut_sets["complete"]:
        return [one["events"] for one in cut_sets["listed"]]
    families = (screening["no_failure"], screening["single_failure_sets"], screening["two_failures"])
    short = [one for family in families for one in family["listed"]]
    return short if len(short) == cut_sets["count"] else None


def _ways(structure: Structure) -> set[Way] | None:
    """Of the top event; None where there are too many."""
    by_failure: set[Way] = {(frozenset(), True)}
    ways = {
        name: {(frozenset([name]), False)} if failure.is_error else by_failure
        for name, failure in structure.failures.items()
    }
    for name, gate in structure.gates.items():
        # By how many of the inputs so far have occurred. An input that is not yet known is a state of a chain.
        reached: list[set[Way]] = [{(frozenset(), False)}, *(set() for _ in range(gate.needed))]
        for place, key in enumerate(gate.keys):
            fewest = max(gate.needed - (len(gate.keys) - place), 0)
            for count in range(min(place + 1, gate.needed), fewest, -1):
                reached[count].update(_together(reached[count - 1], ways.get(key, by_failure)))
                if len(reached[count]) > MOST_WAYS:
                    return None
        ways[name] = reached[-1]
    return ways.get(structure.top, set())


def _together(some: Iterable[Way], others: set[Way]) -> Iterator[Way]:
    return ((errors | more, failure or another) for errors, failure in some for more, another in others)
