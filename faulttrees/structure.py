"""Walks the gates and events under a top gate, across transfers, and says what is unfinished."""

from collections.abc import Collection, Iterable

from assessments.documents.case import Case
from assessments.documents.rows import Row
from faulttrees.columns import GATE_TYPES

# The other gates take any number.
INPUT_COUNTS = {"not": 1, "similar": 1, "xor": 2, "inhibit": 2}
# Conditions and surroundings: with one of these, a failure is still a single failure.
NO_FAILURES = ("conditional", "external", "house")


def is_gate(row: Row) -> bool:
    return row.type_name == "gate"


def nodes_under(case: Case, keys: Iterable[str]) -> dict[str, Row]:
    """These gates and events and all beneath them, each after its inputs. Deleted ones are left out."""
    ordered: dict[str, Row] = {}
    entered = set()
    waiting = [(key, False) for key in reversed(list(keys))]
    while waiting:
        key, leaving = waiting.pop()
        if (row := case.row(key)) is None:
            continue
        if leaving:
            ordered[key] = row
        elif key not in entered:
            entered.add(key)
            waiting.append((key, True))
            if is_gate(row):
                case.fetch(row["inputs"])
                waiting.extend((one, False) for one in reversed(row["inputs"]))
    return ordered


def details_of(case: Case, document: str) -> Row:
    details = case.row(document)
    assert details is not None
    return details


def tree_nodes(case: Case, document: str) -> dict[str, Row]:
    """All that a document's top gate rests on; the top gate comes last."""

    def collect() -> dict[str, Row]:
        nodes = nodes_under(case, details_of(case, document)["top"])
        case.fetch(key for row in nodes.values() for _, key in row.links())
        return nodes

    return case.remember(("tree nodes", document), collect)


def tree_events(case: Case, document: str) -> list[Row]:
    return [row for row in tree_nodes(case, document).values() if not is_gate(row)]


def gate_gap(case: Case, gate: Row) -> str:
    """What keeps a gate from being calculated, as the end of a sentence that starts with its key."""
    count, kind = len(gate["inputs"]), gate["type"]
    if not kind:
        return "has no type"
    if not count:
        return "has no inputs"
    if gone := [key for key in gate["inputs"] if case.row(key) is None]:
        return f"has the input {gone[0]}, which is deleted"
    if count != INPUT_COUNTS.get(kind, count):
        return f"({GATE_TYPES[kind]}) takes {INPUT_COUNTS[kind]} and has {count} input{'s' * (count > 1)}"
    if kind == "vote" and gate["votes"] is None:
        return "does not say how many of its inputs must fail"
    if kind == "vote" and gate["votes"] > count:
        return f"needs {gate['votes']} inputs to fail and has {count}"
    if kind == "similar" and (gone := [key for key in gate["shared"] if case.row(key) is None]):
        return f"shares {gone[0]}, which is deleted"
    return ""


def inputs_needed(gate: Row) -> int | None:
    """How many inputs make a gate occur; None for NOT and XOR, and where it is not yet said."""
    if gate["type"] in ("or", "similar"):
        return 1
    if gate["type"] in ("and", "inhibit", "priority_and"):
        return len(gate["inputs"])
    return gate["votes"] if gate["type"] == "vote" else None
