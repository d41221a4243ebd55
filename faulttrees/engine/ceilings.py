"""Finds where a figure first misses its objective, although it does not rise steadily.

Against a check interval the figure peaks wherever two checks line up, so no interval can be passed over. But each
flight's figure is a smooth function of the flights since the check, its *age*. The tree is therefore solved at a few
ages, and the figure for every interval is put together from straight lines between them, raised by a margin that
their curvature gives. Only the intervals that this does not clear need solving exactly.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

import numpy as np

from faulttrees.engine.life import repeated
from faulttrees.engine.tables import Floats, kernel

# Ages up to twice this are all solved. Beyond, there are this many to each doubling.
AGES_PER_OCTAVE = 12
ROUNDING = 1e-7
# Flights that are passed over together where none can be the worst.
BLOCK = 128


def doubtful_intervals(
    at_age: Callable[[int], Floats], flights: int, longest: int, objective: float, mean: bool
) -> Iterator[int]:
    """The intervals of 2 to `longest` flights that may miss the objective, the shortest first.

    `at_age` gives one period of the flights' figures. The objective is for their mean, or else for the worst.
    """
    ages = [0]
    while len(ages) < 3 or ages[-2] < longest:
        ages.append(ages[-1] + max(ages[-1] // AGES_PER_OCTAVE, 1))

    @lru_cache(4)
    def solved(place: int) -> Floats:
        return repeated(at_age(ages[place]), flights)

    def curvature(place: int) -> Floats:
        before, here, after = (solved(place + step) for step in (-1, 0, 1))
        left, right = ages[place] - ages[place - 1], ages[place + 1] - ages[place]
        return 2 * np.abs((after - here) / right - (here - before) / left) / (left + right)

    bounds, limit = np.zeros(longest + 1), objective * (1 - ROUNDING)
    for place in range(len(ages) - 2):
        first, last = ages[place], ages[place + 1]
        start, width = solved(place), last - first
        slope = (solved(place + 1) - start) / width
        if width > 1:
            # A line strays by width² × curvature / 8 from a smooth curve, and by up to four times that at a kink.
            start = start + width**2 / 2 * np.maximum(curvature(place), curvature(place + 1))
        if mean:
            sums = (np.concatenate([[0.0], np.cumsum(one)]) for one in (start, slope, slope * np.arange(flights)))
            _add_means(bounds, first, last, *sums)
        elif np.maximum(start, start + slope * (width - 1)).max() > limit:
            greatest = (np.maximum.reduceat(np.maximum(one, 0), np.arange(0, flights, BLOCK)) for one in (start, slope))
            _mark_misses(bounds, first, last, limit, start, slope, *greatest)
        # No interval up to `last` has a greater age than those so far.
        for interval in range(max(first + 1, 2), min(last, longest) + 1):
            if not bounds[interval] <= limit:
                yield interval


@kernel
def _add_means(bounds: Floats, first: int, last: int, starts: Floats, slopes: Floats, moments: Floats) -> None:
    """For each interval, the share of the mean from its flights of these ages, by running sums over the life."""
    flights = len(starts) - 1
    for interval in range(first + 1, len(bounds)):
        for begin in range(first, flights, interval):
            end = min(begin + min(last, interval) - first, flights)
            rise = moments[end] - moments[begin] - begin * (slopes[end] - slopes[begin])
            bounds[interval] += (starts[end] - starts[begin] + rise) / flights


@kernel
def _mark_misses(
    bounds: Floats, first: int, last: int, limit: float, start: Floats, slope: Floats, starts: Floats, slopes: Floats
) -> None:
    """For each interval, whether one of its flights of these ages is above the limit.

    `starts` and `slopes` are each block's greatest.
    """
    flights = len(start)
    for interval in range(first + 1, len(bounds)):
        for begin in range(first, flights, interval):
            flight, end = begin, min(begin + min(last, interval) - first, flights)
            while flight < end and not bounds[interval]:
                block = flight // BLOCK
                following = min((block + 1) * BLOCK, end)
                if starts[block] + slopes[block] * (following - 1 - begin) <= limit:
                    flight = following
                elif start[flight] + slope[flight] * (flight - begin) > limit:
                    bounds[interval] = np.inf
                else:
                    flight += 1


def highest_value(
    figure: Callable[[float], float], objective: float, steps: Sequence[float], precision: float
) -> float:
    """The value up to which a smooth figure, met at 0, meets the objective; at most the last of the rising steps."""
    met: list[float] = []
    for value in steps:
        missed = value if figure(value) > objective else None
        if missed is None and len(met) > 1 and figure(met[-2]) < figure(met[-1]) > figure(value) * (1 + ROUNDING):
            missed = _miss_at_peak(figure, objective, met[-2], value)
        if missed is not None:
            best = max((one for one in met if one < missed), default=0.0)
            while best and missed > best * (1 + precision):
                middle = math.sqrt(best * missed)
                best, missed = (middle, missed) if figure(middle) <= objective else (best, middle)
            return best
        met.append(value)
    return met[-1]


def _miss_at_peak(figure: Callable[[float], float], objective: float, low: float, high: float) -> float | None:
    """A peak between two steps can miss the objective although both meet it."""
    while high > low * (1 + 1e-4):
        left, right = (low * (high / low) ** share for share in (1 / 3, 2 / 3))
        if missed := [value for value in (left, right) if figure(value) > objective]:
            return missed[0]
        low, high = (left, high) if figure(left) < figure(right) else (low, right)
    return None
