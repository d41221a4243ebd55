"""Reads OpenFTA: trees (.fta) that transfer into each other, and their databases of primary events (.ped)."""

import re
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePath

from assessments.projects.errors import BadFile
from assessments.sheets.import_notes import shorten
from faulttrees.engine.laws import Evident, Latent
from faulttrees.formats.imported_tree import Place, Reading
from faulttrees.formats.listed_tree import (
    Beside,
    EventData,
    File,
    ListedTree,
    is_number,
    last_part,
    lines_of,
    not_read,
    nothing_beside,
    number_at,
    probability_at,
)

TREE, DATABASE = SUFFIXES = (".fta", ".ped")
_NONE = "NULL"
_NODE = re.compile(r"([A-Z]) (.+?) (\d{1,6})(?: +D)?", re.ASCII)
_TEXT = re.compile(r"(\d{1,6})(?: (.*))?", re.ASCII)
_GATES = {"A": "and", "O": "or", "X": "xor", "P": "priority", "H": "and"}
_EVENTS = {"B": "basic", "U": "undeveloped", "E": "external", "C": "conditional"}
_INTERMEDIATE, _TRANSFER_IN, _TRANSFER_OUT, _CONDITION, _UNANALYSED = "M", "I", "T", "C", "N"


@dataclass
class _Node:
    place: Place
    symbol: str
    name: str
    count: int
    text: str = ""
    children: list["_Node"] = field(default_factory=list)
    # Of the gate or event that stands for it.
    made: str = ""


def read(files: Sequence[File], beside: Beside = nothing_beside) -> Reading:
    trees = [file for file in files if file[0].lower().endswith(TREE)]
    if not trees:
        raise BadFile(files[0][0], None, "OpenFTA's tree is in its .fta file. Give that too.")
    reader = _Reader(files, beside)
    reader.waiting.extend(trees)
    while reader.waiting:
        reader.read_tree(reader.waiting.popleft())
    return reader.made.reading(list(reader.tops.values()))


def _nodes(file: File) -> tuple[str, list[_Node]]:
    """The name of its database, and its nodes, each before its children."""
    lines = deque(one for one in lines_of(*file) if one[1].strip())
    database = lines.popleft()[1].strip() if lines else ""
    nodes: list[_Node] = []
    open_ones: list[_Node] = []
    while lines:
        place, line = lines.popleft()
        if not (found := _NODE.fullmatch(line.strip())):
            raise BadFile(*place, f"“{shorten(line)}” is not a node of an OpenFTA tree, such as “B PUMP 0”.")
        node = _Node(place, found[1], found[2], int(found[3]))
        node.text = _text(place, lines) if node.symbol in ("S", _INTERMEDIATE) else ""
        if node.symbol == "S":
            continue
        if nodes and not open_ones:
            raise BadFile(*place, "the tree has ended already. A count of children above this line is too low.")
        if open_ones:
            open_ones[-1].children.append(node)
        nodes.append(node)
        open_ones.append(node)
        while open_ones and len(open_ones[-1].children) == open_ones[-1].count:
            open_ones.pop()
    if open_ones or not nodes:
        raise BadFile(file[0], open_ones[-1].place[1] if open_ones else None, "the file ends before its tree does.")
    return database, nodes


def _text(place: Place, lines: deque[tuple[Place, str]]) -> str:
    """It follows its length, and may go on over several lines."""
    if not lines or not (found := _TEXT.fullmatch(lines.popleft()[1].strip())):
        raise BadFile(*place, "the next line must give the length of this node's text.")
    text = found[2] or ""
    while lines and len(text.encode()) + 1 < int(found[1]) and not _NODE.fullmatch(lines[0][1].strip()):
        text += "\n" + lines.popleft()[1]
    return " ".join(text.split())


def _database(file: File) -> dict[str, tuple[Place, str, str, list[str]]]:
    events: dict[str, tuple[Place, str, str, list[str]]] = {}
    for place, line in lines_of(*file):
        if line.strip():
            name, *cells = (cell.strip() for cell in line.removesuffix(";").split(";"))
            # With a number as its flag, the line has lost its end.
            if len(cells) < 5 or is_number(cells[-1]):
                raise BadFile(*place, "an event needs the form “id;;type;text;value;flag;”.")
            first = events.setdefault(name, (place, cells[1], "; ".join(cells[2:-2]), cells[-2:]))
            if (first[1], first[3]) != (cells[1], cells[-2:]):
                raise BadFile(*place, f"{name} is defined twice, and the first on line {first[0][1]} differs.")
    return events


class _Reader:
    def __init__(self, files: Sequence[File], beside: Beside) -> None:
        self._given = {last_part(name).casefold(): (name, content) for name, content in files}
        self._beside = beside
        unread = [name for name, _ in files if not name.lower().endswith(SUFFIXES)]
        self.made = ListedTree(files[0][0], warnings=not_read(unread))
        self.waiting: deque[File] = deque()
        # By a file's name: its top gate, which is called after it.
        self.tops: dict[str, str] = {}

    def _file(self, place: Place, path: str) -> File:
        name = last_part(path)
        if (found := self._given.get(name.casefold()) or self._beside(place[0], name)) is None:
            raise BadFile(*place, f"it needs the file {shorten(name)}, which is missing. Give that too.")
        return self._given.setdefault(name.casefold(), found)

    def read_tree(self, file: File) -> None:
        if (known := last_part(file[0]).casefold()) in self.tops:
            return
        top = self.tops[known] = _top_of(file)
        named, nodes = _nodes(file)
        needs_one = named != _NONE and any(node.symbol in _EVENTS for node in nodes)
        database = _database(self._file((file[0], 1), named)) if needs_one else {}
        for number, node in reversed(list(enumerate(nodes))):
            if node.symbol in _EVENTS:
                node.made = self._event(node, database.get(node.name))
            elif node.symbol == _TRANSFER_IN:
                self.waiting.append(other := self._file(node.place, node.name))
                node.made = _top_of(other)
            elif node.symbol in _GATES or node.symbol == _INTERMEDIATE:
                self._gate(node, f"{top}-{number}")
            elif node.symbol == _UNANALYSED:
                self.made.warnings.append(f"{file[0]}: the condition {node.name} is not analysed, and is left out.")
            elif node.symbol != _TRANSFER_OUT:
                raise BadFile(*node.place, f"OpenFTA has no symbol {node.symbol}.")
        self._name_top(nodes[0], top)

    def _name_top(self, root: _Node, top: str) -> None:
        made = self.made
        if top in made.gates or top in made.data:
            raise BadFile(*root.place, f"the name {top} is that of a tree, and of a gate or event too.")
        if root.made.startswith(f"{top}-") and root.made in made.gates:
            gate = made.gates.pop(root.made)
            made.add_gate(root.place, top, gate.kind, gate.inputs)
        else:
            made.add_gate(root.place, top, "or", [root.made] if root.made else [])
        made.labels[top] = root.text or made.labels.get(root.made, "")

    def _gate(self, node: _Node, spare_name: str) -> None:
        made, name = self.made, spare_name if node.name == _NONE else node.name
        inputs = [one.made for one in node.children if one.made and one.symbol != _CONDITION]
        conditions = [one.made for one in node.children if one.symbol == _CONDITION]
        if node.symbol != _INTERMEDIATE:
            inner = f"{name} without its condition" if conditions else name
            node.made = made.add_gate(node.place, inner, _GATES[node.symbol], inputs)
            if conditions:
                node.made = made.add_gate(node.place, name, "inhibit", [inner, *conditions])
        elif not inputs:
            node.made, made.labels[name], made.places[name] = name, node.text, node.place
            made.data[name] = EventData(kind="undeveloped", lacks="has nothing beneath it")
        elif len(inputs + conditions) > 1:
            raise BadFile(*node.place, "an intermediate event has several children, and no gate that joins them.")
        elif node.name == _NONE and node.children[-1].symbol in _GATES:
            # The box and the gate under it are one gate here.
            node.made, made.labels[inputs[0]] = inputs[0], node.text
        elif node.name == _NONE and node.text in ("", made.labels.get(inputs[0])):
            node.made = inputs[0]
        else:
            node.made, made.labels[name] = made.add_gate(node.place, name, "or", inputs), node.text

    def _event(self, node: _Node, entry: tuple[Place, str, str, list[str]] | None) -> str:
        made, name, kind = self.made, node.name, _EVENTS[node.symbol]
        if name == _NONE:
            name = f"{PurePath(node.place[0]).stem} line {node.place[1]}"
        place, data, label = node.place, EventData(kind=kind, lacks="is not in the tree's .ped file"), ""
        if entry:
            place, letters, label, (value, flag) = entry
            number, is_dormant = number_at(place, value), "D" in letters[1:]
            # Any flag marks the value as a rate, so that none is ever taken for a probability.
            law = (Latent if is_dormant else Evident)(number) if flag else probability_at(place, name, number)
            remark = "OpenFTA's rates have no unit, and are taken per hour" * bool(flag)
            data = EventData(law, kind, remark=remark if number else "The figure is 0, so these never occur")
        if made.data.setdefault(name, data).law != data.law:
            raise BadFile(*place, f"{name} has other figures here than in {made.places[name][0]}. Make them agree.")
        made.places[name], made.labels[name] = place, label
        return name


def _top_of(file: File) -> str:
    return last_part(file[0])
