"""Places a directed graph in columns from left to right, after Sugiyama.

Boxes stand in the even columns. An arrow has a slot in every column that it passes, so that it crosses no box, and
its label has room in the first of them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean

from faulttrees.drawing.levelling import levelled

COLUMN_GAP, BOX_GAP, SLOT_GAP, MARGIN = 26, 18, 6, 8
SWEEPS = 8


@dataclass(eq=False)
class Spot:
    """A box or a slot; x and y are its centre."""

    width: float
    height: float
    is_box: bool = False
    column: int = 0
    x: float = 0
    y: float = 0
    neighbours: list["Spot"] = field(default_factory=list)


@dataclass(frozen=True)
class Layout:
    boxes: list[Spot]
    # For each arrow, its spots from the source's box to the target's. The second holds the label.
    routes: list[list[Spot]]
    width: float
    height: float


def lay_out(
    sizes: Sequence[tuple[float, float]],
    arrows: Sequence[tuple[int, int]],
    label_sizes: Sequence[tuple[float, float]],
    first: int,
    last: Sequence[bool],
) -> Layout:
    """`first` stands at the left, and the boxes marked `last` at the right."""
    ranks = _ranks(len(sizes), arrows, first, last)
    boxes = [Spot(*size, is_box=True, column=2 * rank) for size, rank in zip(sizes, ranks, strict=True)]
    routes = [
        _route(boxes[source], boxes[target], size) for (source, target), size in zip(arrows, label_sizes, strict=True)
    ]
    spots = [*boxes, *(slot for route in routes for slot in route[1:-1])]
    columns: list[list[Spot]] = [[] for _ in range(max(spot.column for spot in spots) + 1)]
    for spot in spots:
        columns[spot.column].append(spot)
    _order(columns)
    _level(columns)
    x: float = MARGIN
    for column in columns:
        width = max((spot.width for spot in column), default=0)
        for spot in column:
            spot.x, spot.width = x + width / 2, width
        x += width + COLUMN_GAP
    top = min(spot.y - spot.height / 2 for spot in spots)
    for spot in spots:
        spot.y += MARGIN - top
    return Layout(boxes, routes, x - COLUMN_GAP + MARGIN, max(spot.y + spot.height / 2 for spot in spots) + MARGIN)


def _ranks(count: int, arrows: Sequence[tuple[int, int]], first: int, last: Sequence[bool]) -> list[int]:
    """The longest path to each box, over the arrows that lead away from the first."""
    met = [first]
    for box in met:
        met += dict.fromkeys(target for source, target in arrows if source == box and target not in met)
    met = sorted(dict.fromkeys([*met, *range(count)]), key=lambda box: last[box])
    ranks = [0] * count
    for position, box in enumerate(met):
        earlier = set(met[:position])
        ranks[box] = max(
            (ranks[source] + 1 for source, target in arrows if target == box and source in earlier), default=0
        )
    rightmost = max((rank + 1 for box, rank in enumerate(ranks) if not last[box]), default=0)
    return [max(rank, rightmost) if last[box] else rank for box, rank in enumerate(ranks)]


def _route(source: Spot, target: Spot, label_size: tuple[float, float]) -> list[Spot]:
    step = 1 if target.column >= source.column else -1
    passed = range(source.column + step, target.column, step) or [source.column + 1]
    route = [source, *(Spot(0, 2, column=column) for column in passed), target]
    route[1].width, route[1].height = label_size
    for one, other in pairwise(route):
        one.neighbours.append(other)
        other.neighbours.append(one)
    return route


def _order(columns: list[list[Spot]]) -> None:
    """Sorts each column by the mean place of its neighbours, back and forth, which leaves few crossings."""
    for sweep in range(SWEEPS + 1):
        step = -1 if sweep % 2 else 1
        for column in columns[::step]:
            for spot in column:
                spot.y = fmean([one.y for one in spot.neighbours if one.column == spot.column - step] or [spot.y])
            column.sort(key=lambda spot: spot.y)
            for place, spot in enumerate(column):
                spot.y = place - len(column) / 2


def _level(columns: list[list[Spot]]) -> None:
    for sweep in range(2 * SWEEPS):
        for column in columns[:: -1 if sweep % 2 else 1]:
            _stack(column, [fmean([one.y for one in spot.neighbours] or [0]) if sweep else 0 for spot in column])


def _stack(column: list[Spot], wanted: list[float]) -> None:
    offsets = [0.0]
    for above, below in pairwise(column):
        offsets.append(
            offsets[-1] + (above.height + below.height) / 2 + (BOX_GAP if above.is_box or below.is_box else SLOT_GAP)
        )
    for spot, base, offset in zip(column, levelled(wanted, offsets), offsets, strict=False):
        spot.y = base + offset
