"""Chooses the part of a large drawing that a screen needs: what is in view, and where the arrow keys lead."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from faulttrees.drawing.unfolding import Place, State, with_gates_above


@dataclass(frozen=True)
class Area:
    left: float
    top: float
    width: float
    height: float

    def moved(self, across: float, down: float) -> "Area":
        return replace(self, left=self.left + across, top=self.top + down)

    def grown(self, margin: float) -> "Area":
        return Area(self.left - margin, self.top - margin, self.width + 2 * margin, self.height + 2 * margin)

    def showing(self, place: Place, *, centred: bool = False) -> "Area":
        """Panned as the page pans to bring a box into view. Of one that is too large, it shows the start."""

        def shift(start: float, length: float, low: float, room: float) -> float:
            end = start + min(length, room)
            least = start - low if start < low else max(0.0, end - low - room)
            return (start + end - room) / 2 - low if centred and least else least

        across = shift(place.x, place.width, self.left, self.width)
        return self.moved(across, shift(place.y, place.height, self.top, self.height))


def _locate(places: Sequence[Place], spots: Sequence[str]) -> list[Place | None]:
    """For each id, its place; or else where its record is drawn, which for a gate is the place with its inputs."""
    if not spots:
        return []
    keys = [spot.partition("/")[2] for spot in spots]
    wanted = set(keys)
    named = [place for place in places if place.node.key in wanted]
    by_id = {place.id: place for place in named}
    by_key = {place.node.key: place for place in reversed(named) if place.state is not State.AGAIN}
    return [by_id.get(spot) or by_key.get(key) for spot, key in zip(spots, keys, strict=True)]


def _in_area(places: Iterable[Place], area: Area) -> Iterator[Place]:
    """Also each gate whose wires may pass through it."""
    left, top, right, bottom = area.left, area.top, area.left + area.width, area.top + area.height
    for place in places:
        if place.y > bottom:
            continue
        if place.x <= right and place.x + place.width >= left and place.y + place.height >= top:
            yield place
        elif place.children:
            first, last = place.children[0], place.below[-1]
            if first.x <= right and last.x + last.width >= left and last.y >= top:
                yield place


def _beside(row: Sequence[Place], position: int) -> Sequence[Place]:
    return row[max(0, position - 1) : position + 2]


def _neighbours(places: Sequence[Place], position: int) -> set[Place]:
    place = places[position]
    siblings = place.parent.children if place.parent else [place]
    return {*_beside(places, position), *_beside(siblings, siblings.index(place)), *place.children[:1]}


class Part(NamedTuple):
    # In the drawing's order, each with the gates over it; and whether its neighbours are among them too.
    places: dict[Place, bool]
    # Within it nothing is left out. None for the whole drawing.
    area: Area | None = None


@dataclass(frozen=True)
class Stood:
    """Where a box was in the page's last drawing."""

    id: str
    x: float
    y: float


@dataclass(frozen=True)
class Window:
    """What a page has in view, in the units of its last drawing."""

    area: Area
    # To be drawn around it.
    margin: float = 0
    # The selection and the gates over it. An edit may move every box, and the page then pans so that the first of
    # these that is still there stays where it was on the screen.
    line: Sequence[Stood] = ()
    # The page will bring a new selection to the middle, and not just into view.
    centred: bool = False

    def _follow(self, places: Sequence[Place], spot: str) -> tuple[Area, Place]:
        """What the page will have in view, and selected, in this drawing."""
        root = places[0]
        asked, *found = _locate(places, [spot, *(was.id for was in self.line)])
        kept = [(now, was) for now, was in zip(found, self.line, strict=True) if now and now.id == was.id]
        if kept and kept[-1][0] is root:
            now, was = kept[0]
            area = self.area.moved(now.x - was.x, now.y - was.y)
        else:
            area = replace(self.area, left=-self.area.width, top=0).showing(root, centred=True)
        if asked:
            return area.showing(asked, centred=self.centred), asked
        return area, next(filter(None, (*found[:1], *(now for now, _ in kept))), root)

    def part(
        self, places: Sequence[Place], spot: str = "", lit: Collection[str] = (), keys: Sequence[str] = ()
    ) -> Part:
        """`places` are arranged, and in the order in which the arrow keys pass them.

        `spot` is to be selected. The records of `keys` come wherever they are, for the page to pan to.
        """
        area, selected = self._follow(places, spot)
        area = area.grown(self.margin)
        # Two steps, so that the page can take one while it fetches what lies beyond. One key leads to the top.
        near = {selected, places[0]}
        for _ in range(2):
            near = {one for place in near for one in _neighbours(places, places.index(place))}
        chosen = {*_in_area(places, area), *near, *filter(None, _locate(places, [f"/{key}" for key in keys]))}
        chosen = with_gates_above(chosen)
        # A lit wire belongs to the input that it leads to.
        chosen |= {one for gate in chosen if gate.node.key in lit for one in gate.children if one.node.key in lit}
        return Part({one: _neighbours(places, at) <= chosen for at, one in enumerate(places) if one in chosen}, area)
