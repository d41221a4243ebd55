"""The probability of failure of a whole model, at a time or over a life of flights."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from markov.engine.chain import Progress, part_of, silent
from markov.engine.expressions import Floats
from markov.engine.flights import Flown, Life, fly
from markov.engine.generation import MOST_STATES, Purpose
from markov.engine.model import Model, ModelError
from markov.engine.parameters import changes_with_age
from markov.engine.parts import Combination, Part, build, combined, parts_of
from markov.engine.transient import Accuracy, Course, solve_at

# The share of the work that building the chain is taken to be.
BUILDING = 0.2


@dataclass(frozen=True)
class AtTime:
    built: Part | Combination
    # At time 0 and after each step. Without truncation the two are equal.
    lower: Floats
    upper: Floats
    accuracy: Accuracy
    # By the parts' names.
    courses: dict[str, Course]


@dataclass(frozen=True)
class OverFlights:
    built: Part | Combination
    # For each flight.
    at_dispatch: Floats
    lower: Floats
    upper: Floats
    accuracy: Accuracy
    flown: dict[str, Flown]

    def whole_flight(self) -> Floats:
        """The lower and the upper bound, whatever the window."""
        return self._of(lambda one: np.array([one.lower_at_end, one.at_end]))

    def by_phase_ends(self) -> Floats:
        """Indexed by bound, by the life's phase and by flight."""
        return self._of(Flown.by_phase_ends)

    def _of(self, figures: Callable[[Flown], Floats]) -> Floats:
        return combined(self.built, lambda part: np.minimum(figures(self.flown[part.name]), 1))


def needs_flights(model: Model) -> str:
    """Why the model has no meaning in continuous time, if it has none."""
    if model.phases:
        return "it has flight phases"
    return (
        "it has rates that change with age, which are stepped from flight to flight" if changes_with_age(model) else ""
    )


def at_time(
    model: Model, hours: float, *, steps: int = 1, most_states: int = MOST_STATES, progress: Progress = silent
) -> AtTime:
    if not 0 <= hours <= 1e12:
        raise ModelError("The mission time must be between 0 and 1e12 hours.")
    if reason := needs_flights(model):
        raise ModelError(f"The model needs a flight profile, because {reason}.")
    built = build(model, Purpose(), most_states, part_of(progress, 0, BUILDING))
    courses = {
        part.name: solve_at(part.chain, hours, steps=steps, progress=share) for part, share in _shared(built, progress)
    }

    def bounds(part: Part) -> Floats:
        probabilities, chain = courses[part.name].probabilities, part.chain
        lower = probabilities[:, chain.failed].sum(axis=1)
        return np.minimum([lower, lower + (0 if chain.cut_off is None else probabilities[:, chain.cut_off])], 1)

    lower, upper = combined(built, bounds)
    return AtTime(built, lower, upper, _joint([course.accuracy for course in courses.values()]), courses)


def over_flights(
    model: Model,
    life: Life,
    *,
    samples: Collection[int] = (),
    most_states: int = MOST_STATES,
    progress: Progress = silent,
) -> OverFlights:
    built = build(model, Purpose(True, life.evident_top), most_states, part_of(progress, 0, BUILDING))
    samples = samples if isinstance(built, Part) else ()
    flown = {
        part.name: fly(part.chain, life, samples=samples, progress=share) for part, share in _shared(built, progress)
    }

    def figures(part: Part) -> Floats:
        one = flown[part.name]
        return np.minimum([one.at_dispatch, *one.within(life)], 1)

    at_dispatch, lower, upper = combined(built, figures)
    return OverFlights(built, at_dispatch, lower, upper, _joint([one.accuracy for one in flown.values()]), flown)


def _shared(built: Part | Combination, progress: Progress) -> list[tuple[Part, Progress]]:
    parts = list(parts_of(built))
    edges = np.linspace(BUILDING, 1, len(parts) + 1).tolist()
    return [(part, part_of(progress, edges[number], edges[number + 1])) for number, part in enumerate(parts)]


def _joint(accuracies: list[Accuracy]) -> Accuracy:
    """A coherent combination errs by no more than the sum of its parts' relative errors."""
    methods = " and ".join(sorted({one.method for one in accuracies}))
    return Accuracy(methods, sum(one.error for one in accuracies), max(one.second_method for one in accuracies))
