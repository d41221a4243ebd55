"""Turns logic with shared branches into a tree of places. Each gate is opened once, so nothing grows exponentially."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from enum import StrEnum

from faulttrees.drawing.nodes import Lookup, Node


class State(StrEnum):
    EVENT = "event"
    OPEN = "open"
    FOLDED = "folded"
    # A gate whose inputs are drawn at another place of this drawing, or on another page.
    AGAIN = "again"
    # A gate of another document.
    TRANSFER = "transfer"


@dataclass(eq=False, slots=True)
class Place:
    """One box. A repeated event has several."""

    node: Node
    parent: "Place | None" = field(default=None, repr=False)
    state: State = State.EVENT
    children: "list[Place]" = field(default_factory=list)
    # Where its inputs are drawn, and where else it is an input: "page 3", "FT-002".
    leads_to: str = ""
    comes_from: tuple[str, ...] = ()
    # Stands for the rest of a gate's inputs, which did not fit beside the first.
    continued: bool = False
    # At the top of a sheet: its inputs stand in rows of this many, and none of them is opened.
    per_row: int = 0
    x: float = 0.0
    y: float = 0.0
    width: float = 0.0
    height: float = 0.0

    @property
    def id(self) -> str:
        return f"{self.parent.node.key if self.parent else ''}/{self.node.key}"

    @property
    def is_condition(self) -> bool:
        """The last of an inhibit gate's inputs."""
        gate = self.parent.node if self.parent else None
        return bool(gate and gate.symbol == "inhibit" and len(gate.inputs) > 1 and gate.inputs[-1] == self.node.key)

    @property
    def condition(self) -> "Place | None":
        """The event that a fault tree draws beside this gate. A gate needs room for its inputs, so stays below."""
        if self.node.symbol != "inhibit" or len(self.children) < 2:
            return None
        last = self.children[-1]
        return last if last.state is State.EVENT and last.is_condition else None

    @property
    def below(self) -> "list[Place]":
        return self.children[:-1] if self.condition else self.children

    def add(self, node: Node) -> "Place":
        if node.is_gate:
            child = Place(node, self, State.TRANSFER if node.home else State.FOLDED, leads_to=node.home)
        else:
            child = Place(node, self)
        self.children.append(child)
        return child


def root_place(node: Node) -> Place:
    return Place(node, state=State.FOLDED if node.is_gate else State.EVENT)


def levels(root: Place) -> Iterator[list[Place]]:
    """Row by row. A level's children are read only after it was yielded, so a caller may add them."""
    level = [root]
    while level:
        yield level
        level = [child for place in level for child in place.children]


def places_of(root: Place) -> list[Place]:
    """Each place before its children."""
    return [place for level in levels(root) for place in level]


def unfold(
    top: str,
    lookup: Lookup,
    *,
    opened: Collection[str] = (),
    folded: Collection[str] = (),
    budget: float = float("inf"),
    fetch: Callable[[list[str]], None] = lambda keys: None,
) -> Place:
    """Gates that are neither `opened` nor `folded` open, from the top down, until they have added `budget` boxes.

    `fetch` is told each row's keys before they are looked up.
    """
    root = root_place(lookup(top))
    first: dict[str, Place] = {}
    gates = [root] if root.node.is_gate else []
    while gates:
        opening = []
        for place in gates:
            node = place.node
            if first.setdefault(node.key, place) is not place:
                place.state = State.AGAIN
                first[node.key].comes_from += (place.parent.node.key,) if place.parent else ()
                continue
            if node.inputs and node.key not in opened:
                if node.key in folded or (len(node.inputs) > budget and place is not root):
                    continue
                budget -= len(node.inputs)
            place.state = State.OPEN
            opening.append(place)
        fetch([key for place in opening for key in place.node.inputs])
        added = [place.add(lookup(key)) for place in opening for key in place.node.inputs]
        gates = [place for place in added if place.state is State.FOLDED]
    return root


def gates_above(top: str, lookup: Lookup, keys: Collection[str]) -> set[str] | None:
    """The gates to open so that each of `keys` shows; None if the drawing under `top` holds none of them."""
    parents: dict[str, str] = {top: ""}
    queue = [top]
    for gate in queue:
        node = lookup(gate)
        for key in node.inputs if gate == top or not node.home else ():
            if key not in parents:
                parents[key] = gate
                queue.append(key)
    found = [key for key in keys if key in parents]
    above: set[str] = set()
    for key in found:
        while (key := parents[key]) and key not in above:
            above.add(key)
    return above if found else None
