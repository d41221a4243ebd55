"""Every item against every model: alone, in pairs, and with all the chosen intervals together.

All figures are probabilities per flight, with nothing subtracted at dispatch.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

from assessments.projects.errors import Refused

Failed = frozenset[str]
Pair = tuple[str, str]
MOST_COMBINATIONS = 300


class Bounds(NamedTuple):
    upper: float
    lower: float


class Further(NamedTuple):
    """The failures of which one more causes the top event. External conditions count as present."""

    failures: tuple[str, ...] = ()
    # It takes no further failure at all.
    none_needed: bool = False

    def __bool__(self) -> bool:
        return bool(self.failures or self.none_needed)


class Carried(NamedTuple):
    """The fleet's figure is `rest` × the figure with everything working, plus `added`."""

    rest: float
    added: float


class Degraded(ABC):
    """A model that can be solved with some of its failures present from the start. `Refused` says why not."""

    # Whether one more failure never helps. Only then is failing too much on the safe side.
    coherent = True

    @abstractmethod
    def figure(self, failed: Failed) -> Bounds: ...

    @abstractmethod
    def further(self, failed: Failed) -> Further: ...

    def at_most(self, failed: Failed) -> float:
        """A bound from above, for a model that has one much quicker than its figure."""
        return 1.0

    def carried(self, items: Mapping[str, tuple[float, Failed]], forbidden: Collection[Pair]) -> Carried:
        """Each item is inoperative for its share of the time, independently, but never both of a forbidden pair."""
        rest = math.prod(1 - share for share, _ in items.values())
        allowed, added, solved = rest, 0.0, 0
        for size in range(1, len(items) + 1):
            if (solved := solved + math.comb(len(items), size)) > MOST_COMBINATIONS and size > 1:
                # The larger combinations count as certain losses.
                added += _chance_of_at_least(size, [share for share, _ in items.values()])
                break
            for some in combinations(items, size):
                if not any(one in some and other in some for one, other in forbidden):
                    chance = math.prod(share if key in some else 1 - share for key, (share, _) in items.items())
                    allowed += chance
                    added += chance * self.figure(Failed().union(*(items[key][1] for key in some))).upper
        return without_forbidden(rest, added, allowed)


def without_forbidden(rest: float, added: float, allowed: float) -> Carried:
    if allowed <= 0:
        raise Refused("Two items that must not be inoperative together would both be so all the time.")
    return Carried(rest / allowed, added / allowed)


def _chance_of_at_least(count: int, shares: Sequence[float]) -> float:
    exactly, more = [1.0] + [0.0] * (count - 1), 0.0
    for share in shares:
        more += exactly[-1] * share
        exactly = [one * (1 - share) + fewer * share for one, fewer in zip(exactly, [0.0, *exactly], strict=False)]
    return more


class Held(NamedTuple):
    """An item's failures in one model."""

    sure: Failed
    # With those that may be another unit's, or may need more than this item.
    possible: Failed


@dataclass(frozen=True)
class Question:
    model: Degraded
    holds: Mapping[str, Held]
    # The strictest of the conditions that it is evidence for.
    limit: float
    catastrophic: bool


def study(
    questions: Mapping[str, Question],
    offered: Collection[str],
    shares: Mapping[str, float],
    progress: Callable[[float, str], None] = lambda share, note: None,
) -> dict[str, Any]:
    """Pairs are sought among the `offered` items. `shares` of the time are those of the chosen intervals."""

    def each(stage: int, note: str) -> Iterator[tuple[str, Question]]:
        ordered = sorted(questions, key=lambda name: (not questions[name].catastrophic, len(name), name))
        for place, name in enumerate(ordered):
            progress((stage + place / len(ordered)) / 3, note)
            yield name, questions[name]

    alone = {name: {key: _alone(one, held) for key, held in one.holds.items()} for name, one in each(0, "Each item")}
    failing = {key for name, found in alone.items() for key, one in found.items() if not _passes(questions[name], one)}
    pairs: dict[Pair, dict[str, Any]] = {}
    for name, one in each(1, "Pairs of items"):
        for first, second in combinations(sorted(key for key in one.holds if key in offered and key not in failing), 2):
            if (first, second) not in pairs and (found := _pair(one, one.holds[first], one.holds[second])):
                pairs[first, second] = {"items": [first, second], "model": name} | found
    together = {name: _together(one, shares, pairs) for name, one in each(2, "All intervals together")}
    return {"alone": alone, "pairs": list(pairs.values()), "together": together}


def _alone(question: Question, held: Held) -> dict[str, Any]:
    model = question.model
    try:
        if not model.coherent and len(held.possible) > min(len(held.sure), 1):
            raise Refused("With NOT or XOR, failing every event that may hold the item could lower the figure.")
        (upper, lower), further = model.figure(held.possible), model.further(held.possible)
        surely = further
        if held.sure != held.possible:
            lower, surely = (model.figure(held.sure).lower, model.further(held.sure)) if held.sure else (0.0, Further())
    except Refused as refusal:
        return {"gap": str(refusal)}
    return {
        "upper": upper,
        "lower": lower,
        "further": list(further.failures),
        "none_needed": further.none_needed,
        "surely_further": bool(surely),
    }


def _passes(question: Question, found: Mapping[str, Any]) -> bool:
    if "gap" in found:
        return False
    return found["upper"] <= question.limit and not (
        question.catastrophic and (found["further"] or found["none_needed"])
    )


def _pair(question: Question, first: Held, second: Held) -> dict[str, Any] | None:
    """None if they may be inoperative together."""
    model, both = question.model, Held(first.sure | second.sure, first.possible | second.possible)
    try:
        if not (question.catastrophic and model.further(both.possible)) and (
            model.at_most(both.possible) <= question.limit or model.figure(both.possible).upper <= question.limit
        ):
            return None
        # Both are known to be failed, so with NOT this is exact too.
        (upper, lower), further = model.figure(both.possible), model.further(both.possible)
    except Refused as refusal:
        return {"gap": str(refusal)}
    lower = lower if both.sure == both.possible else 0.0
    return {"upper": upper, "lower": lower, "further": list(further.failures), "none_needed": further.none_needed}


def _together(question: Question, shares: Mapping[str, float], forbidden: Collection[Pair]) -> dict[str, Any]:
    items = {key: (shares[key], held.possible) for key, held in sorted(question.holds.items()) if shares.get(key)}
    if not items:
        return Carried(1.0, 0.0)._asdict()
    try:
        return question.model.carried(items, [pair for pair in forbidden if set(pair) <= items.keys()])._asdict()
    except Refused as refusal:
        return {"gap": str(refusal)}
