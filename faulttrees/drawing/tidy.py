"""Left-to-right positions of a tree's boxes, after Reingold and Tilford, "Tidier Drawings of Trees" (1981).

Subtrees are pushed together until their outlines touch, once from the left and once from the right. The mean of both
keeps every distance, and spreads small branches evenly between large ones.
"""

from collections.abc import Sequence

from faulttrees.drawing.unfolding import Place, places_of

# For each row of a subtree, the leftmost and the rightmost centre, relative to its root.
Outline = list[tuple[float, float]]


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


def centres(root: Place, pitch: float, aside: float = 0.0) -> dict[Place, float]:
    """At least `pitch` apart in each row, each gate midway over its inputs, the leftmost at zero.

    A condition stands in its gate's own row, `aside` to the right of it.
    """
    places = places_of(root)
    outlines: dict[Place, Outline] = {}
    beside_parent: dict[Place, float] = {}
    for place in reversed(places):
        if not place.children:
            outlines[place] = [(0.0, 0.0)]
            continue
        below = [outlines.pop(child) for child in place.below]
        merged: Outline = []
        for child, outline, offset in zip(place.below, below, _offsets(below, pitch), strict=True):
            beside_parent[child] = offset
            merged[: len(outline)] = [
                (merged[row][0] if row < len(merged) else left + offset, right + offset)
                for row, (left, right) in enumerate(outline)
            ]
        if condition := place.condition:
            beside_parent[condition] = aside
        outlines[place] = [(0.0, aside if condition else 0.0), *merged]
    found = {root: -min(left for left, _ in outlines[root])}
    for place in places:
        found.update((child, found[place] + beside_parent[child]) for child in place.children)
    return found
