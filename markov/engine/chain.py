"""A chain as arrays, whether it was drawn or generated."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from markov.engine.expressions import Age, Floats, Value, whole_flights
from markov.engine.model import Model, Phase
from markov.engine.parameters import Scope

Indices = NDArray[np.integer]
Mask = NDArray[np.bool_]
# Called with the share done and what is being done. It may raise, to cancel.
Progress = Callable[[float, str], None]


def silent(share: float, note: str) -> None:
    """Progress that nobody watches."""


def part_of(progress: Progress, first: float, last: float) -> Progress:
    return lambda share, note: progress(first + (last - first) * share, note)


@dataclass(frozen=True)
class Repair:
    """Moves each state's probability to its target whenever all the intervals end together."""

    # Hours; 0 is every flight.
    intervals: tuple[float, ...]
    targets: Indices
    place: str = ""

    def flights(self, flight_hours: float) -> int:
        return math.lcm(*(whole_flights(hours, flight_hours) for hours in self.intervals))


@dataclass(frozen=True)
class Term:
    """A rate that one or more transitions have."""

    label: str
    # One of CAUSES, or empty.
    cause: str
    place: str
    # The component that fails, or the parameters in the rate: terms that share one are taken for the same fault.
    parts: tuple[str, ...]
    # Taking it needs two failures, as does the near-coincident exit.
    double: bool = False


@dataclass(frozen=True)
class Chain:
    model: Model
    size: int
    name_of: Callable[[int], str]
    # Transition i leads from sources[i] to targets[i] at the rate of terms[term_of[i]].
    sources: Indices
    targets: Indices
    term_of: Indices
    terms: Sequence[Term]
    term_rates: Callable[[Scope], Sequence[Value]]
    failed: Mask
    # The state in which everything works, and the probabilities at time 0.
    initial: int
    start: Floats
    repairs: tuple[Repair, ...] = ()
    # The state that stands for all that truncation left out.
    cut_off: int | None = None
    # The further failed states of each phase.
    failed_in_phase: dict[str, Mask] = field(default_factory=dict)
    # The number of states before equivalent ones were merged.
    unmerged_size: int | None = None

    def failed_in(self, phase: Phase | None) -> Mask:
        return self.failed | self.failed_in_phase.get(phase.name, False) if phase else self.failed

    @property
    def ever_failed(self) -> Mask:
        return np.logical_or.reduce([self.failed, *self.failed_in_phase.values()])

    def term_values(self, phase: Phase | None = None, age: Age | None = None) -> Floats:
        """Per hour; with an age, one row for each flight."""
        values = self.term_rates(Scope(self.model, phase, age))
        table = np.zeros((len(age.flights) if age else 1, len(values)))
        for column, value in enumerate(values):
            table[:, column] = value
        return table if age else table[0]

    def rate_matrix(self, rates: Floats | None = None) -> sparse.csr_array:
        """Entry i, j is the rate from i to j. The diagonal is empty."""
        rates = self.term_values()[self.term_of] if rates is None else rates
        matrix = sparse.csr_array((rates, (self.sources, self.targets)), shape=(self.size, self.size))
        matrix.eliminate_zeros()
        return matrix


def reached_from(graph: sparse.sparray, origins: Mask) -> Mask:
    if not origins.any():
        return origins
    return np.isfinite(csgraph.dijkstra(graph, indices=np.flatnonzero(origins), unweighted=True, min_only=True))


def gathered(states: Indices, probabilities: Floats, size: int = 0) -> Floats:
    """The sum of the probabilities that go to each state."""
    return np.bincount(states, probabilities, size).astype(np.float64, copy=False)


def certainly(state: int, size: int) -> Floats:
    probabilities = np.zeros(size)
    probabilities[state] = 1
    return probabilities
