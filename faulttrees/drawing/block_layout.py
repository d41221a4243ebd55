"""Places the blocks of a system in columns, so that most connections run from left to right."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from statistics import fmean

from faulttrees.drawing.levelling import levelled

SWEEPS = 6
Arrow = tuple[int, int]


def columns_of(count: int, arrows: Sequence[Arrow]) -> list[int]:
    """Each block stands right of all that feed it. In a loop, the one nearer to a source comes first.

    A tie stands in the column of the blocks that it joins.
    """
    from scipy.sparse import coo_array, csgraph  # slow to load

    if not (arrows := [(source, target) for source, target in arrows if source != target]):
        return [0] * count
    graph = coo_array(([1] * len(arrows), tuple(zip(*arrows, strict=True))), shape=(count, count))
    loop, distance = csgraph.connected_components(graph, connection="strong")[1], _distances(count, arrows)
    waiting, onward = [0] * count, defaultdict(list)
    for source, target in arrows:
        if loop[source] != loop[target] or distance[source] < distance[target]:
            waiting[target] += 1
            onward[source].append(target)
    columns, placed = [0] * count, [block for block in range(count) if not waiting[block]]
    for block in placed:
        for target in onward[block]:
            columns[target] = max(columns[target], columns[block] + 1)
            waiting[target] -= 1
            placed += [target] * (not waiting[target])
    for tie, (one, other) in _two_way(arrows).items():
        if columns[one] == columns[other] == columns[tie] - 1:
            columns[tie] -= 1
    return columns


def _two_way(arrows: Sequence[Arrow]) -> dict[int, list[int]]:
    """The blocks that feed just the two blocks that feed them, as a tie does its buses."""
    feeding, fed = defaultdict(set), defaultdict(set)
    for source, target in arrows:
        feeding[target].add(source)
        fed[source].add(target)
    found = {block: ends for block, ends in feeding.items() if len(ends) == 2 and ends == fed[block]}
    return {block: sorted(ends) for block, ends in found.items() if ends.isdisjoint(found)}


def _distances(count: int, arrows: Sequence[Arrow]) -> dict[int, int]:
    onward, fed = defaultdict(list), {target for _, target in arrows}
    for source, target in arrows:
        onward[source].append(target)
    found: dict[int, int] = {}
    # A loop that nothing feeds begins anywhere.
    for starts in ([block for block in range(count) if block not in fed], *([block] for block in range(count))):
        reached = [block for block in starts if block not in found]
        found.update(dict.fromkeys(reached, 0))
        for block in reached:
            new = [target for target in dict.fromkeys(onward[block]) if target not in found]
            found.update(dict.fromkeys(new, found[block] + 1))
            reached += new
    return found


def rows_of(columns: Sequence[int], arrows: Sequence[Arrow]) -> list[int]:
    """Each block stands as near to its neighbours as the others in its column allow."""
    neighbours, by_column = defaultdict[int, list[int]](list), defaultdict[int, list[int]](list)
    for source, target in arrows:
        neighbours[source].append(target)
        neighbours[target].append(source)
    rows = [0] * len(columns)
    for block, column in enumerate(columns):
        rows[block] = len(by_column[column])
        by_column[column].append(block)
    ties = defaultdict[int, dict[int, list[int]]](dict)
    for tie, ends in _two_way(arrows).items():
        if all(columns[one] == columns[tie] for one in ends):
            ties[columns[tie]][tie] = ends
    for sweep in range(SWEEPS):
        step = -1 if sweep % 2 else 1
        for column in sorted(by_column)[::step]:
            wanted = {
                block: fmean(
                    [rows[one] for one in neighbours[block] if (column - columns[one]) * step > 0] or [rows[block]]
                )
                for block in by_column[column]
            }
            order = _with_ties(
                sorted((one for one in wanted if one not in ties[column]), key=wanted.__getitem__), ties[column]
            )
            wanted |= {tie: wanted[above] + 1 for above, tie in pairwise(order) if tie in ties[column]}
            shifts = levelled((wanted[block] for block in order), range(len(order)))
            for place, (block, shift) in enumerate(zip(order, shifts, strict=True)):
                rows[block] = place + round(shift)
    top = min(rows, default=0)
    return [row - top for row in rows]


def _with_ties(order: list[int], ties: Mapping[int, Collection[int]]) -> list[int]:
    """A tie stands between its blocks. One that closes a ring would part other neighbours, and comes after both."""
    after = defaultdict(list)
    for tie, ends in ties.items():
        first, last = sorted(map(order.index, ends))
        after[order[first if last == first + 1 else last]].append((last - first, tie))
    return [one for block in order for one in (block, *(tie for _, tie in sorted(after[block], reverse=True)))]
