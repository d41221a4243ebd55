"""Left-to-right positions of a tree's boxes, after Reingold and Tilford, "Tidier Drawings of Trees" (1981).

Subtrees are pushed together until their outlines touch, once from the left and once from the right. The mean of both
keeps every distance, and spreads small branches evenly between large ones.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from faulttrees.drawing.unfolding import Place, places_of

# For each row of a subtree, the leftmost and the rightmost centre, relative to its root.
Outline = list[tuple[float, float]]
# The outlines of a long chain of gates would fill the memory.
_MOST_ROWS_REMEMBERED = 50


@dataclass(frozen=True, eq=False, slots=True)
class _Shape:
    """A subtree without its words."""

    outline: Outline
    # Of the root's children from the root.
    offsets: list[float]


_LEAF = _Shape([(0.0, 0.0)], [])


def _packed(outlines: Sequence[Outline], pitch: float) -> list[float]:
    offsets = []
    reach: list[float] = []
    for outline in outlines:
        offset = max((edge + pitch - left for edge, (left, _) in zip(reach, outline, strict=False)), default=0.0)
        reach[: len(outline)] = [right + offset for _, right in outline]
        offsets.append(offset)
    return offsets


def _offsets(outlines: Sequence[Outline], pitch: float) -> list[float]:
    from_left = _packed(outlines, pitch)
    mirrored = [[(-right, -left) for left, right in outline] for outline in reversed(outlines)]
    from_right = [-offset for offset in reversed(_packed(mirrored, pitch))]
    mean = [(one + other) / 2 for one, other in zip(from_left, from_right, strict=True)]
    return [offset - (mean[0] + mean[-1]) / 2 for offset in mean]


def _joined(pitch: float, aside: float | None, *below: _Shape) -> _Shape:
    """`aside` is None for a gate without a condition."""
    outlines = [shape.outline for shape in below]
    offsets = _offsets(outlines, pitch)
    merged: Outline = []
    for outline, offset in zip(outlines, offsets, strict=True):
        merged[: len(outline)] = [
            (merged[row][0] if row < len(merged) else left + offset, right + offset)
            for row, (left, right) in enumerate(outline)
        ]
    return _Shape([(0.0, aside or 0.0), *merged], offsets if aside is None else [*offsets, aside])


# An edit changes only the shapes on its way to the top.
_remembered = lru_cache(maxsize=8192)(_joined)


def centres(root: Place, pitch: float, aside: float = 0.0) -> dict[Place, float]:
    """At least `pitch` apart in each row, each gate midway over its inputs, the leftmost at zero.

    A condition stands in its gate's own row, `aside` to the right of it.
    """
    gates = [place for place in places_of(root) if place.children]
    shapes: dict[Place, _Shape] = {}
    offsets = []
    join: Callable[..., _Shape] = _remembered
    for gate in reversed(gates):
        below = [shapes.pop(child, _LEAF) for child in gate.below]
        shape = shapes[gate] = join(pitch, aside if len(below) < len(gate.children) else None, *below)
        offsets.append(shape.offsets)
        if len(shape.outline) > _MOST_ROWS_REMEMBERED:
            join = _joined
    found = {root: -min(left for left, _ in shapes.get(root, _LEAF).outline)}
    for gate, beside in zip(gates, reversed(offsets), strict=True):
        centre = found[gate]
        for child, offset in zip(gate.children, beside, strict=True):
            found[child] = centre + offset
    return found
