"""Reads SAPHIRE's MAR-D files: the logic (.FTL), the events' figures (.BEI) and the descriptions."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePath

from assessments.projects.errors import BadFile
from assessments.sheets.import_notes import shorten
from faulttrees.engine.laws import State
from faulttrees.formats import saphire_events
from faulttrees.formats.imported_tree import Place, Reading, listed
from faulttrees.formats.listed_tree import Beside, EventData, File, ListedTree, lines_of, not_read, nothing_beside

LOGIC, FIGURES, DESCRIPTIONS = ".ftl", ".bei", (".bed", ".ftd", ".gtd")
SUFFIXES = (LOGIC, FIGURES, *DESCRIPTIONS)
_KINDS = {"OR": "or", "AND": "and", "INH": "and", "NOR": "or", "NAND": "and"}
_VOTE = re.compile(r"(\d{1,6})/(\d{1,6})", re.ASCII)


@dataclass
class _Tree:
    name: str
    place: Place
    # Each gate's place, type and inputs.
    gates: dict[str, tuple[Place, str, list[str]]] = field(default_factory=dict)
    transfers: dict[str, Place] = field(default_factory=dict)

    @property
    def top(self) -> str:
        used = {one.removeprefix("/") for _, _, inputs in self.gates.values() for one in inputs}
        tops = [name for name in self.gates if name not in used] or list(self.gates)
        if self.name in tops or len(tops) == 1:
            return self.name if self.name in tops else tops[0]
        raise BadFile(*self.place, f"the tree {self.name} has several top gates: {listed(tops)}.")


def read(files: Sequence[File], beside: Beside = nothing_beside) -> Reading:
    by_suffix = defaultdict(list)
    for file in files:
        by_suffix[PurePath(file[0]).suffix.lower()].append(file)
    if not by_suffix[LOGIC]:
        raise BadFile(files[0][0], None, "SAPHIRE's trees are in its .FTL file. Give that too.")
    first = by_suffix[LOGIC][0][0]
    for suffix in (one for one in SUFFIXES if not by_suffix[one]):
        by_suffix[suffix] += filter(None, [beside(first, PurePath(first).stem + suffix)])
    made = ListedTree(first, warnings=not_read([name for name, _ in files if not name.lower().endswith(SUFFIXES)]))
    trees: dict[str, _Tree] = {}
    for tree in (one for file in by_suffix[LOGIC] for one in _trees(file)):
        if tree.gates and trees.setdefault(tree.name, tree) is not tree:
            raise BadFile(*tree.place, f"the tree {tree.name} is defined twice.")
    names = _add_gates(made, trees)
    tops = {name: names[name, tree.top] for name, tree in trees.items()}
    made.data |= {name: EventData(State(state), "house") for name, state in saphire_events.BUILT_IN.items()}
    for file in by_suffix[FIGURES]:
        saphire_events.add_figures(made, file)
    for suffix in DESCRIPTIONS:
        for name, label in (one for file in by_suffix[suffix] for one in saphire_events.descriptions(file)):
            made.labels[tops.get(name, name) if suffix == ".ftd" else name] = label
    made.labels |= {own: made.labels[name] for (_, name), own in names.items() if own != name and name in made.labels}
    return made.reading(list(tops.values()))


def _trees(file: File) -> list[_Tree]:
    trees: list[_Tree] = []
    inputs: list[str] = []
    tree = None
    for place, line in lines_of(*file):
        if not (words := line.split()) or line.startswith("*"):
            continue
        if words == ["^EOS"]:
            tree = None
        elif line.endswith("="):
            trees.append(tree := _Tree(line[:-1].rpartition(",")[2].strip(), place))
        elif tree and tree.gates and line[0].isspace() and not _is_a_type("".join(words[1:2])) and words[0] != "CONT":
            inputs += words
        elif tree is None or len(words) < 2:
            raise BadFile(*place, f"“{shorten(line)}” is neither “PROJECT, TREE =” nor a gate of such a tree.")
        elif words[1].upper() == "TRAN":
            tree.transfers[words[0]] = place
        elif words[1].upper() == "CONT" or words[0].upper() == "CONT":
            inputs += words[2:] if words[1].upper() == "CONT" else words[1:]
        elif words[0] in tree.gates:
            raise BadFile(*place, f"{words[0]} is defined twice in the tree {tree.name}.")
        else:
            tree.gates[words[0]] = (place, words[1].upper(), inputs := words[2:])
    return trees


def _is_a_type(word: str) -> bool:
    return word.upper() in (*_KINDS, "TRAN", "CONT") or bool(_VOTE.fullmatch(word))


def _add_gates(made: ListedTree, trees: dict[str, _Tree]) -> dict[tuple[str, str], str]:
    """Returns the name of each tree's gates. Two trees may each have a gate of one name, or an event may have it."""
    uses = defaultdict(set)
    for tree in trees.values():
        named = {one.removeprefix("/") for _, _, inputs in tree.gates.values() for one in inputs}
        for name in (named - tree.transfers.keys()) | tree.gates.keys():
            uses[name].add(tree.name)
    tops = {name: tree.top for name, tree in trees.items()}
    names = {
        (tree.name, gate): gate if len(uses[gate]) == 1 else f"{tree.name}.{gate}"
        for tree in trees.values()
        for gate in tree.gates
    }

    def input_of(tree: _Tree, place: Place, word: str) -> str:
        name = word.removeprefix("/") or word
        if name in tree.gates:
            name = names[tree.name, name]
        elif name in tree.transfers and name in trees:
            name = names[name, tops[name]]
        elif name in tree.transfers:
            cause = f"{name} is a transfer to a tree that these files lack. Export that tree too."
            raise BadFile(*tree.transfers[name], cause)
        return made.negated(place, name) if word.startswith("/") and word[1:] else name

    for tree in trees.values():
        for gate, (place, kind, words) in tree.gates.items():
            _add_gate(made, place, names[tree.name, gate], kind, [input_of(tree, place, word) for word in words])
    return names


def _add_gate(made: ListedTree, place: Place, name: str, kind: str, inputs: Sequence[str]) -> None:
    if vote := _VOTE.fullmatch(kind):
        if int(vote[2]) != len(inputs):
            raise BadFile(*place, f"{name} is a vote of {kind}, but has {len(inputs)} inputs.")
        made.add_gate(place, name, "vote", inputs, int(vote[1]))
    elif kind in ("NOR", "NAND"):
        made.add_gate(place, name, "not", [made.add_gate(place, f"{kind[1:]} of {name}", _KINDS[kind], inputs)])
    elif kind in _KINDS:
        made.add_gate(place, name, _KINDS[kind], inputs)
    else:
        raise BadFile(*place, f"{name} has the type {shorten(kind)}. Known are {', '.join(_KINDS)}, TRAN and 2/3.")
