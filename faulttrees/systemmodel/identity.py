"""Which stored gate a generated one is. A transfer or a budget must never pass to a gate that means something else."""

import re
from collections import Counter
from collections.abc import Mapping
from graphlib import TopologicalSorter
from hashlib import blake2s
from itertools import count

from assessments.documents.core.origins import ref_of
from assessments.documents.core.rows import Row
from faulttrees.analysis.generation import TOP
from faulttrees.engine.model import Gate, Model
from faulttrees.systemmodel.instances import Unit

_SIGNAL = re.compile(r"([\w.]+)(\.\w+\.\w+)")
_PART = " #"
# Within an origin: the key of a block, and its output.
_OUTPUT = re.compile(r"([\w-]+)\.(\w+)(?=\.)")


def with_outputs_renamed(origin: str, names: Mapping[tuple[str, str], str]) -> str:
    """`names` has the new names by a block's key and the former name."""
    return _OUTPUT.sub(lambda found: f"{found[1]}.{names.get((found[1], found[2]), found[2])}", origin)


def identified(
    tree: Model, units: Mapping[str, Unit], stored: Mapping[str, Row], events: Mapping[str, str]
) -> tuple[dict[str, str], dict[str, str]]:
    """By the engine's names: each gate's origin, and the key of each gate and event. `stored` is by origin.

    The gate of a signal is known by that. A part of a rule has only its place, which says nothing. It is the stored
    part with the same inputs, as after a renaming, or else the one with the same words, as after a block is added.
    """

    def whole_of(gate: Gate) -> str:
        whole = gate.name.partition(_PART)[0]
        return TOP if whole == tree.top else _SIGNAL.sub(lambda found: units[found[1]].origin + found[2], whole)

    wholes, keys = {gate.name: whole_of(gate) for gate in tree.gates}, dict(events)
    words = Counter((wholes[gate.name], gate.label) for gate in tree.gates if _PART in gate.name)
    by_logic: dict[object, list[str]] = {}
    by_words: dict[object, list[str]] = {}
    for origin, row in ((origin, row) for origin, row in stored.items() if _PART in origin):
        whole = origin.partition(_PART)[0]
        by_logic.setdefault((whole, row["type"], row["votes"] or 0, *sorted(row["inputs"])), []).append(origin)
        by_words.setdefault((whole, row["description"]), []).append(origin)
    taken = set[str]()

    def part_origin(gate: Gate) -> str:
        said = (whole := wholes[gate.name], gate.label)
        logic = (whole, gate.kind, gate.at_least or 0, *sorted(keys[one] for one in gate.inputs))
        worded = by_words.get(said, []) if words[said] == 1 else []
        # One that has both comes first, so that a second look finds what the first one stored.
        same = sorted(by_logic.get(logic, ()), key=lambda one: (stored[one]["description"] != gate.label, one))
        for known in (one for one in (*same, *worded * (len(worded) == 1)) if one not in taken):
            return known
        inputs = sorted(origins.get(one) or keys[one] for one in gate.inputs)
        meaning = gate.label if words[said] == 1 else (gate.kind, gate.at_least, inputs)
        fresh = (whole + _PART + blake2s(repr((meaning, at)).encode(), digest_size=6).hexdigest() for at in count())
        return next(one for one in fresh if one not in taken and one not in stored)

    def origin_of(gate: Gate) -> str:
        taken.add(origin := part_origin(gate) if _PART in gate.name else wholes[gate.name])
        return origin

    def likeness(gate: Gate) -> object:
        return (wholes[gate.name], gate.label, gate.kind, gate.at_least, *sorted(gate.inputs), _PART in gate.name)

    # Nothing tells twins apart, as where a vote counts one cause thrice. So they take their origins in order.
    twins: dict[object, list[Gate]] = {}
    for gate in tree.gates:
        twins.setdefault(likeness(gate), []).append(gate)
    origins: dict[str, str] = {}
    order = TopologicalSorter({gate.name: gate.inputs for gate in tree.gates}).static_order()
    for some in (twins.pop(likeness(tree.gate[name]), []) for name in order if name in wholes):
        for gate, origin in zip(some, sorted(map(origin_of, some)), strict=True):
            origins[gate.name] = origin
            keys[gate.name] = stored[origin].key if origin in stored else ref_of(origin)
    return origins, keys
