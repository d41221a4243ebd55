"""Walks the gates and events under a top gate, across transfers, and says what is unfinished."""

from collections.abc import Iterable

from assessments.documents.core.case import Case
from assessments.documents.core.rows import Row
from faulttrees.analysis.generation import standings
from faulttrees.columns import GATE_TYPES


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


def top_gate(case: Case, document: str) -> Row | None:
    details = case.row(document)
    return case.linked(details, "top") if details else None


def tree_nodes(case: Case, document: str) -> dict[str, Row]:
    """All that a document's top gate rests on; the top gate comes last."""

    def collect() -> dict[str, Row]:
        top = top_gate(case, document)
        nodes = nodes_under(case, [top.key] if top else [])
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
    if kind in ("not", "similar") and count > 1:
        return f"({GATE_TYPES[kind]}) takes one input and has {count}"
    if kind == "inhibit" and count == 1:
        return "is an inhibit gate without a condition"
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


def generation_gaps(case: Case, document: str) -> list[tuple[str, str]]:
    """Generated logic that is not its source's gives no figure at all, in whichever tree it stands."""
    nodes = tree_nodes(case, document)
    found = standings(case, document, nodes.values()).values()
    gaps = [(document, said) for said in dict.fromkeys(one["behind"] for one in found) if said]
    gone = (key for one in found for key in one["gone"] if key in nodes)
    return gaps or [(key, f"{key} was generated from a system model, which no longer has it.") for key in gone]


def tree_gaps(case: Case, document: str) -> list[tuple[str, str]]:
    """Each unfinished gate's key with a sentence about it; the key is empty where the top gate is missing."""
    if behind := generation_gaps(case, document):
        return behind
    if top_gate(case, document) is None:
        return [("", f"{document} has no top gate.")]
    gates = filter(is_gate, tree_nodes(case, document).values())
    return [(gate.key, f"{gate.key} {gap}.") for gate in gates if (gap := gate_gap(case, gate))]
