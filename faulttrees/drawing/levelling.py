"""Places what stands in one column of a diagram."""

from collections.abc import Iterable
from statistics import fmean


def levelled(wanted: Iterable[float], offsets: Iterable[float]) -> list[float]:
    """How far each is shifted from its offset, which is its height where all stand as close as they may.

    They come as near to the wanted heights as their order allows: runs that collide move together.
    """
    runs: list[list[float]] = []
    for height, offset in zip(wanted, offsets, strict=False):
        runs.append([height - offset])
        while len(runs) > 1 and fmean(runs[-2]) > fmean(runs[-1]):
            runs[-2:] = [runs[-2] + runs[-1]]
    return [shift for run in runs for shift in [fmean(run)] * len(run)]
