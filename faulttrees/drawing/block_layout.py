"""Places the blocks of a system in columns, so that most connections run from left to right."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

SWEEPS = 6
Arrow = tuple[int, int]


def columns_of(count: int, arrows: Sequence[Arrow]) -> list[int]:
    """Each block stands right of all that feed it. In a loop, the one nearer to a source comes first."""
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
    return columns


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
    for sweep in range(SWEEPS):
        step = -1 if sweep % 2 else 1
        for column in sorted(by_column)[::step]:
            wanted = {
                block: fmean(
                    [rows[one] for one in neighbours[block] if (column - columns[one]) * step > 0] or [rows[block]]
                )
                for block in by_column[column]
            }
            order = sorted(wanted, key=wanted.__getitem__)
            for block, row in zip(order, _stacked([wanted[block] for block in order]), strict=True):
                rows[block] = row
    top = min(rows, default=0)
    return [row - top for row in rows]


def _stacked(wanted: Sequence[float]) -> list[int]:
    """Whole rows in the same order, one for each. Those that collide move together."""
    runs: list[tuple[float, int]] = []
    for place, row in enumerate(wanted):
        total, count = row - place, 1
        while runs and runs[-1][0] / runs[-1][1] > total / count:
            earlier, more = runs.pop()
            total, count = total + earlier, count + more
        runs.append((total, count))
    offsets = (round(total / count) for total, count in runs for _ in range(count))
    return [offset + place for place, offset in enumerate(offsets)]
