"""Flies a chain through an aircraft's life, flight by flight, with its phases and checks."""

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise, repeat
from typing import Any

import numpy as np

from faulttrees.engine.phases import ARISING, Phases, PhaseWindow, phase_fault, starts_of
from markov.engine.chain import Chain, Indices, Mask, Progress, gathered, part_of, silent
from markov.engine.expressions import Age, Floats
from markov.engine.model import Model, ModelError, Phase
from markov.engine.parameters import Scope, by_name, changes_with_age
from markov.engine.transient import (
    EULER,
    ROUNDING,
    SQUARING,
    UNIFORMISATION,
    Accuracy,
    Uniformised,
    choose_method,
    relative_difference,
    transition_matrices,
)

MOST_FLIGHTS = 2_000_000
# Once a whole cycle of checks changes no probability by more than this share, later cycles repeat it.
SETTLED = 1e-13

Advance = Callable[[Floats], Floats]
# A stretch of the flight: the model's phase, the hours, and the number of the life's phase that it lies in.
Stage = tuple[Phase | None, float, int]


@dataclass(frozen=True)
class Life:
    flight_hours: float
    life_hours: float
    # A failed system is noticed, and wholly repaired before the next flight.
    evident_top: bool = False
    # Those of the flight profile. With a window, a flight's figure is that of its phases.
    phases: Phases = ()
    window: PhaseWindow | None = None

    def __post_init__(self) -> None:
        if not 0 < self.flight_hours < math.inf:
            raise ModelError("A flight must last more than 0 hours.")
        if not 1 <= self.life_hours / self.flight_hours <= MOST_FLIGHTS:
            raise ModelError(f"The life must hold between 1 and {MOST_FLIGHTS:,} flights.")
        if fault := phase_fault(self.phases, self.window, self.flight_hours, self.evident_top):
            raise ModelError(fault)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Life":
        phases = tuple((name, hours) for name, hours in data.get("phases", ()))
        return cls(**{**data, "phases": phases, "window": PhaseWindow.from_json(data.get("window"))})

    @property
    def flights(self) -> int:
        return math.floor(self.life_hours / self.flight_hours * (1 + 1e-12))


@dataclass(frozen=True)
class Flown:
    """The probability of system failure for each flight. With truncation, `at_end` is the upper bound."""

    at_dispatch: Floats
    at_end: Floats
    lower_at_end: Floats
    # Means over the flights: of each state at the flight's end, and of the system's having failed in that state.
    mean_states: Floats
    mean_failed: Floats
    # The states' probabilities at the end of the flights that were asked for.
    samples: dict[int, Floats]
    accuracy: Accuracy
    # A row for each of the life's phases: what is lost in it, and what is cut off at its end.
    lost_in: Floats | None = None
    cut_off_after: Floats | None = None

    def by_phase_ends(self) -> Floats:
        """The lower and the upper bound on what has been lost by the end of each phase."""
        assert self.lost_in is not None and self.cut_off_after is not None
        lost = self.lost_in.cumsum(axis=0)
        return np.array([lost, lost + self.cut_off_after])

    def within(self, life: Life) -> Floats:
        """The lower and the upper bound on each flight's figure. What is cut off may be lost in any phase."""
        if life.window is None:
            return np.array([self.lower_at_end, self.at_end])
        assert self.lost_in is not None and self.cut_off_after is not None
        last = life.window.edges(life.phases)[0]
        counted = [life.window.way != ARISING or name in life.window.phases for name, _ in life.phases[:last]]
        lost = self.lost_in[:last][counted].sum(axis=0)
        return np.array([lost, lost + self.cut_off_after[last - 1]])


def fly(
    chain: Chain, life: Life, *, samples: Collection[int] = (), progress: Progress = silent, method: str = ""
) -> Flown:
    stages = stages_in_phases(chain.model, life)
    method = method or _method(chain, life, stages)
    first = _Run(chain, life, stages, method, samples)
    if method == UNIFORMISATION:
        first.fly(progress)
        accuracy = Accuracy(method, first.error_bound())
    else:
        second = _Run(chain, life, stages, EULER, ())
        first.fly(part_of(progress, 0, 0.5))
        second.fly(part_of(progress, 0.5, 1))
        pairs = ((first.figures, second.figures), (first.sums, second.sums))
        accuracy = Accuracy(method, max(relative_difference(*pair) for pair in pairs), EULER)
    at_dispatch, lower, cut_off = first.figures.T[:3]
    mean_working, mean_lost = first.sums / life.flights
    flown = Flown(
        at_dispatch, np.minimum(lower + cut_off, 1), lower, mean_working + mean_lost, mean_lost, first.samples, accuracy
    )
    return replace(flown, lost_in=first.figures.T[3::2], cut_off_after=first.figures.T[4::2])


def flight_stages(model: Model, flight_hours: float) -> list[tuple[Phase | None, float]]:
    """Each phase with its hours; a model without phases has one stage."""
    if not model.phases:
        return [(None, flight_hours)]
    scope = Scope.at_first_flight(model)
    phases = by_name(model.phases, "phase").values()
    hours = [scope.hours(phase.hours, f"Phase {phase.name}: the duration", phase.place) for phase in phases]
    if not math.isclose(sum(hours), flight_hours, rel_tol=1e-6):
        message = f"The phases add up to {sum(hours):g} h, but the flight lasts {flight_hours:g} h."
        raise ModelError(message, model.phases[-1].place)
    return list(zip(phases, hours, strict=True))


def stages_in_phases(model: Model, life: Life) -> list[Stage]:
    """The model's stages, cut wherever one of the life's phases ends."""
    stages = flight_stages(model, life.flight_hours)
    if not life.phases:
        return [(phase, hours, 0) for phase, hours in stages]
    own = list(pairwise(starts_of([("", hours) for _, hours in stages])))
    flown, near = list(pairwise(starts_of(life.phases))), 2e-6 * life.flight_hours
    numbers = {name.casefold(): number for number, (name, _) in enumerate(life.phases)}
    for (phase, _), times in zip(stages, own, strict=True):
        number = numbers.get(phase.name.casefold()) if phase else None
        if phase and number is not None and math.dist(times, flown[number]) > near:
            message = f"The phase {phase.name} begins or ends at another time than in the flight profile."
            raise ModelError(message, phase.place)
    # What the rounding of the hours leaves over belongs to the last stage.
    own[-1] = (own[-1][0], math.inf)
    return [
        (phase, hours, number)
        for number, (start, end) in enumerate(flown)
        for (phase, _), (first, last) in zip(stages, own, strict=True)
        if (hours := min(end, last) - max(start, first)) > 1e-14 * life.flight_hours
    ]


def _method(chain: Chain, life: Life, stages: list[Stage]) -> str:
    age = Age(np.array([0, life.flights - 1]), life.flight_hours)
    matrices = life.flights if changes_with_age(chain.model) else 1
    methods = set()
    for phase, hours, _ in stages:
        rates = chain.term_values(phase, age).max(axis=0)[chain.term_of] * ~chain.failed_in(phase)[chain.sources]
        methods.add(choose_method(chain, rates, hours, uses=life.flights, matrices=matrices))
    return SQUARING if SQUARING in methods else UNIFORMISATION


class _Stage:
    """One phase of every flight. Nothing leaves a failed state."""

    def __init__(self, chain: Chain, life: Life, phase: Phase | None, hours: float, method: str) -> None:
        self.chain, self.life, self.phase, self.hours, self.method = chain, life, phase, hours, method
        self.failed: Mask = chain.failed_in(phase)
        self.failing = self.failed.astype(float)
        self.error_bound = 0.0

    def advances(self, alive: Progress) -> Iterator[Advance]:
        """What the phase does in each flight in turn."""
        if not changes_with_age(self.chain.model):
            yield from repeat(next(self._advances(self.chain.term_values(self.phase)[None], alive)))
        batch = max(1, 2**18 // (self.chain.size**2 + len(self.chain.term_of)))
        for first in range(0, self.life.flights, batch):
            age = Age(np.arange(first, min(first + batch, self.life.flights)), self.life.flight_hours)
            yield from self._advances(self.chain.term_values(self.phase, age), alive)

    def _advances(self, term_values: Floats, alive: Progress) -> Iterator[Advance]:
        rates = term_values[:, self.chain.term_of] * ~self.failed[self.chain.sources]
        if self.method == UNIFORMISATION:
            return (self._counted(Uniformised(self.chain.rate_matrix(row), self.hours, alive)) for row in rates)
        matrices = transition_matrices(self.chain, rates, self.hours, self.method, alive)
        # Products that underflow are slow, and far below what is held to be accurate.
        matrices[matrices < 1e-300] = 0
        return (matrix.T.dot for matrix in matrices)

    def _counted(self, uniformised: Uniformised) -> Advance:
        def advance(probabilities: Floats) -> Floats:
            uniformised.error_bound = 0.0
            probabilities = uniformised(probabilities)
            self.error_bound += uniformised.error_bound
            return probabilities

        return advance


class _Run:
    def __init__(self, chain: Chain, life: Life, stages: list[Stage], method: str, samples: Collection[int]) -> None:
        self.chain, self.life = chain, life
        self.stages = [_Stage(chain, life, phase, hours, method) for phase, hours, _ in stages]
        self._columns = [3 + 2 * number for _, _, number in stages]
        self.periods = [repair.flights(life.flight_hours) for repair in chain.repairs]
        # For each flight: failed at dispatch, failed at its end, cut off at its end; then for each of the life's
        # phases, lost in it and cut off at its end.
        self.figures = np.zeros((life.flights, 3 + 2 * len(life.phases)))
        self.sums = np.zeros((2, chain.size))
        self._working_sums, self._lost_sums = self.sums
        self._ones = np.ones(chain.size)
        self.samples: dict[int, Floats] = {}
        self._wanted = set(samples)
        self._moves: dict[tuple[bool, ...], Indices] = {}
        self._flown = self._solved = 0

    def fly(self, progress: Progress) -> None:
        flights = self.life.flights

        def alive(share: float, note: str) -> None:
            progress(self._flown / flights, f"Flight {self._flown + 1:,} of {flights:,}")

        advances = zip(*(stage.advances(alive) for stage in self.stages), strict=False)
        periods = (period for period in self.periods if period < flights)
        cycle = flights if changes_with_age(self.chain.model) else math.lcm(*periods)
        # Short cycles are taken several at a time, so that comparing them costs little.
        cycle *= math.ceil(50 / cycle)
        probabilities, flight = self.chain.start, 0
        while flight < flights:
            first, before, sums_before = flight, probabilities, self.sums.copy()
            for flight in range(first, min(first + cycle, flights)):
                if flight % 50 == 0:
                    alive(0, "")
                probabilities = self._one_flight(flight, probabilities, next(advances))
            flight += 1
            repeats = (min([flights, *(later for later in self._wanted if later >= flight)]) - flight) // cycle
            if repeats and relative_difference(before, probabilities) < SETTLED:
                self.figures[flight : flight + repeats * cycle] = np.tile(self.figures[first:flight], (repeats, 1))
                self.sums += repeats * (self.sums - sums_before)
                flight += repeats * cycle

    def _one_flight(self, flight: int, probabilities: Floats, advances: tuple[Advance, ...]) -> Floats:
        chain, figures = self.chain, self.figures[flight]
        figures[0] = probabilities.dot(self.stages[0].failing)
        # A flight that is lost in one phase stays lost, even if that state would do no harm in the next.
        lost: Floats | None = None
        for stage, advance, column in zip(self.stages, advances, self._columns, strict=True):
            probabilities = advance(probabilities)
            lost_now = probabilities * stage.failing
            probabilities -= lost_now  # exact: each entry stays or becomes 0
            lost = lost_now if lost is None else lost + lost_now
            if self.life.phases:
                figures[column] += lost_now.dot(self._ones)
                figures[column + 1] = 0.0 if chain.cut_off is None else probabilities[chain.cut_off]
        assert lost is not None
        figures[1] = lost.dot(self._ones)
        if chain.cut_off is not None:
            figures[2] = probabilities[chain.cut_off]
        self._working_sums += probabilities
        self._lost_sums += lost
        if flight in self._wanted:
            self.samples[flight] = probabilities + lost
        if self.life.evident_top:
            probabilities[chain.initial] += figures[1]
        else:
            probabilities += lost
        self._flown, self._solved = flight + 1, self._solved + 1
        return gathered(self._move(flight + 1), probabilities, chain.size) if self.periods else probabilities

    def _move(self, flown: int) -> Indices:
        """Where the checks that are due take each state, one check after the other."""
        due = tuple([flown % period == 0 for period in self.periods])
        if due not in self._moves:
            targets: Indices = np.arange(self.chain.size)
            for repair, is_due in zip(self.chain.repairs, due, strict=True):
                targets = repair.targets[targets] if is_due else targets
            self._moves[due] = targets
        return self._moves[due]

    def error_bound(self) -> float:
        """Relative errors of non-negative steps add up. Each repeated cycle adds its own, and its want of settling."""
        solved = sum(stage.error_bound for stage in self.stages) + self._solved * self.chain.size * ROUNDING
        return float(solved * self.life.flights / self._solved + SETTLED * (self.life.flights - self._solved) / 50)
