"""The JSON that the engine returns. A figure is None where it rests on an event without data.

solve(model, mission, options=Options(), progress=None) -> Result                    faulttrees.engine.solving
cut_sets(model, mission, most=100, max_order=None, min_probability=0.0,
         holding=(), without=()) -> CutSets                                          faulttrees.engine.questions
sweep(model, mission, events, values, field="") -> list[SweepPoint]
longest_check_interval(model, mission, events, objective, basis, most=None) -> Limit
highest_rate(model, mission, events, objective, basis, most=None) -> Limit
dispatched_with(model, mission, failed) -> Figures
uncertainty(model, mission, samples=1000, seed=1, basis=...) -> Spread               faulttrees.engine.sampling

Each also takes `budget` and `progress(fraction, note)`; whatever `progress` raises cancels the calculation.
A `basis` is "probability", "worst_flight", "average_flight" or "per_flight_hour", and an objective is in its unit.
Those three modules import numba. `model`, `laws`, `validation`, `results`, `logic` and all of `formats` do not.
"""

from dataclasses import dataclass, field
from typing import Any, Literal, NotRequired, TypedDict

# Raised whenever a number changes.
VERSION = 1
BASES = ("probability", "worst_flight", "average_flight", "per_flight_hour")
# How the doubt about unknown events begins.
NO_DATA = "The probability is unknown, because there are no data for"

IMPORTANCE_DEFINITIONS = {
    "birnbaum": "Birnbaum: P(top | event) − P(top | no event).",
    "fussell_vesely": "Fussell-Vesely, as in ARP4761 (elsewhere called criticality): (P − P(top | no event)) / P.",
    "cut_set_share": "Cut-set share: the summed probability of the cut sets that hold the event, over that of all.",
    "achievement_worth": "Risk achievement worth: P(top | event) / P.",
    "reduction_worth": "Risk reduction worth: P / P(top | no event); infinite where every cut set holds the event.",
}


@dataclass(frozen=True)
class Budget:
    """Past either, the calculation ends with bounds. A node takes about 32 bytes."""

    nodes: int = 48_000_000
    seconds: float = 600.0


@dataclass(frozen=True)
class Options:
    cut_sets: bool = True
    # How many of the most probable cut sets are listed.
    listed: int = 200
    # The lists that the safety rules need: single failures, pairs, latent events alone, development errors.
    screening: bool = True
    importance: bool = True
    gates: bool = True
    second_method: bool = True
    budget: Budget = field(default_factory=Budget)


class Figures(TypedDict):
    """Without a flight profile, only `probability` is a number."""

    # Every event at the end of its full exposure.
    probability: float | None
    worst_flight: float | None
    average_flight: float | None
    per_flight_hour: float | None


class EventFigures(Figures):
    kind: str
    # It can be present at dispatch.
    latent: bool
    rate_per_hour: float | None
    # The longest time at risk, rounded up to whole flights for a latent event.
    exposure_hours: float | None
    # For an event made by a common-cause group, named "GROUP[A, B]": the group and the members that it fails.
    group: str
    members: list[str]


class CutSet(TypedDict):
    events: list[str]
    # At full exposure, with the order factor.
    probability: float | None
    average_flight: float | None
    # Of the sum over all cut sets.
    share: float | None
    # The chance that its failures come in an order that causes the top event; 1 where order plays no part.
    order_factor: float


class CutSets(TypedDict):
    # Exact, and possibly above 2**53.
    count: int
    # Index 0 counts the cut sets of one event. A top event that is always true has the one empty cut set.
    by_order: list[int]
    # The most probable first.
    listed: list[CutSet]
    complete: bool
    listed_share: float | None


class Family(TypedDict):
    """Cut sets of one sort, the most probable first; `count` is exact even where the list is cut short."""

    count: int
    listed: list[list[str]]
    complete: bool


class Screening(TypedDict):
    # Every event that is the only failure in some cut set; conditions, external events and errors are not counted.
    single_failures: list[str]
    single_failure_sets: Family
    # Cut sets with exactly two failures, and with none.
    two_failures: Family
    no_failure: Family
    # Cut sets of latent events alone, and those whose failures all have a stated exposure shorter than a flight.
    latent_only: Family
    short_exposure_only: Family
    development_errors_only: Family
    # Every latent event that is in some cut set.
    latent_events: list[str]


class Importance(TypedDict):
    """At full exposure. Ratios are None where the top event's probability is 0."""

    event: str
    birnbaum: float
    fussell_vesely: float | None
    cut_set_share: float | None
    achievement_worth: float | None
    # JSON has no infinity.
    reduction_worth: float | Literal["infinite"] | None


class SecondMethod(TypedDict):
    outcome: Literal["agrees", "disagrees", "inconclusive"]
    method: str
    # A sentence for the report.
    note: str


class Result(Figures):
    """Where `lower` is given, the four figures are proven upper bounds and `bound_reason` says why."""

    top: str
    lower: Figures | None
    bound_reason: str
    flights: int | None
    # Only with a window, whose figures the four above and the cut sets' then are: it, and the figures without it.
    window: NotRequired[dict[str, Any]]
    whole_flight: NotRequired[Figures]
    # Whether the probability at dispatch was subtracted.
    evident_top: bool
    # [flight number from 1, probability], thinned to at most 1,200 points; each stretch keeps its least and greatest.
    curve: list[list[float]]
    # Likewise, six teeth around the worst flight, if the life has more than 30. A stored result may lack the key.
    close_up: NotRequired[list[list[float]]]
    # Upper bounds too, where `lower` is given. Nothing is subtracted on an inner gate. One past the budget is absent.
    gates: dict[str, Figures]
    events: dict[str, EventFigures]
    # None if not asked for, or past the budget: then single failures are unknown, not absent.
    cut_sets: CutSets | None
    screening: Screening | None
    # By falling Fussell-Vesely.
    importance: list[Importance]
    second_method: SecondMethod | None
    unknown_events: list[str]
    # Each is a sentence, and any one makes a verdict "not shown": unknown events, a top event that cannot occur,
    # a second method that disagrees, cut sets past the budget.
    doubts: list[str]
    # Sentences to print with the result.
    remarks: list[str]


class SweepPoint(Figures):
    value: float


class Limit(TypedDict):
    # "found": `value` and all below it meet the objective.
    # "any": the objective is met however large the value. "none": it never is.
    outcome: Literal["found", "any", "none"]
    value: float | None
    figures: Figures
    # The limit is the `most` that was given; the objective would allow at least as much.
    capped: NotRequired[bool]


class Spread(TypedDict):
    basis: str
    samples: int
    seed: int
    point: float
    mean: float
    standard_deviation: float
    # Keyed "1", "5", "25", "50", "75", "95" and "99".
    percentiles: dict[str, float]
    # `edges` has one entry more than `counts`, evenly spaced in the logarithm where all samples are above 0.
    edges: list[float]
    counts: list[int]
    uncertain_events: list[str]
    remarks: list[str]
