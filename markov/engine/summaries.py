"""Solved chains as JSON of a bounded size."""

from collections import Counter
from dataclasses import asdict
from typing import Any

import numpy as np

from markov.engine.chain import Chain
from markov.engine.expressions import Floats
from markov.engine.flights import Life
from markov.engine.parts import Part, parts_of
from markov.engine.solving import AtTime, OverFlights

JSON = dict[str, Any]
# Of a generated chain; a drawn one lists all its states.
LISTED_STATES = 200
PLOTTED_STATES = 5
DRAWN_STATES = 60
CURVE_POINTS = 600


def size(part: Part) -> JSON:
    chain = part.chain
    return {"name": part.name, "states": chain.size, "transitions": len(chain.sources), "unmerged": chain.unmerged_size}


def mission(solved: AtTime, hours: float) -> JSON:
    times = np.linspace(0, hours, len(solved.upper))
    summary = {
        "hours": hours,
        "probability": float(solved.upper[-1]),
        "lower": float(solved.lower[-1]) if _truncated(solved) else None,
        "accuracy": asdict(solved.accuracy),
        "curve": np.column_stack([times, solved.upper]).tolist(),
        "states": [],
        "state_curves": [],
    }
    if isinstance(solved.built, Part):
        chain, probabilities = solved.built.chain, solved.courses[solved.built.name].probabilities
        summary["states"] = _states(chain, probabilities[-1], probabilities[-1] * chain.failed)
        summary["state_curves"] = _state_curves(chain, times, probabilities)
    return summary


def flights(solved: OverFlights, life: Life) -> JSON:
    summary = _figures(solved.upper, life) | {
        "count": life.flights,
        "flight_hours": life.flight_hours,
        "evident_top": life.evident_top,
        "lower": _figures(solved.lower, life) if _truncated(solved) else None,
        "accuracy": asdict(solved.accuracy),
        "curve": _thinned(solved.upper),
        "states": [],
        "state_curves": [],
    }
    if life.window:
        lower, upper = (_figures(bound, life) for bound in solved.whole_flight())
        summary["window"] = life.window.to_json()
        summary["whole_flight"] = upper | {"lower": lower if _truncated(solved) else None}
    if isinstance(solved.built, Part):
        chain, flown = solved.built.chain, solved.flown[solved.built.name]
        summary["states"] = _states(chain, flown.mean_states, flown.mean_failed)
        if flown.samples:
            numbers = np.array(list(flown.samples)) + 1
            summary["state_curves"] = _state_curves(chain, numbers, np.array(list(flown.samples.values())))
    return summary


def _truncated(solved: AtTime | OverFlights) -> bool:
    return any(part.chain.cut_off is not None for part in parts_of(solved.built))


def _figures(per_flight: Floats, life: Life) -> JSON:
    return {
        "average_flight": float(per_flight.mean()),
        "worst_flight": float(per_flight.max()),
        "per_flight_hour": float(per_flight.mean() / life.flight_hours),
        "first_flight": float(per_flight[0]),
    }


def _states(chain: Chain, probabilities: Floats, lost: Floats) -> list[JSON]:
    """`lost` is the part of each state's probability that counts as system failure."""
    failed, listed = chain.ever_failed, np.arange(chain.size)
    if chain.model.generated:
        likeliest = np.argsort(-probabilities, kind="stable")
        listed = np.concatenate([likeliest[kind[likeliest]][:LISTED_STATES] for kind in (~failed, failed)])
    return [
        {
            "name": chain.name_of(state),
            "failed": bool(failed[state]),
            "probability": float(probabilities[state]),
            "lost": float(lost[state]),
        }
        for state in listed.tolist()
    ]


def _state_curves(chain: Chain, times: np.ndarray, probabilities: Floats) -> list[JSON]:
    """The likeliest failed states, and the likeliest degraded ones."""
    order = [state for state in np.argsort(-probabilities.max(axis=0), kind="stable") if state != chain.initial]
    failed = chain.ever_failed
    chosen = [state for state in order if failed[state]][:2]
    chosen += [state for state in order if not failed[state]][: PLOTTED_STATES - len(chosen)]
    return [
        {"name": chain.name_of(state), "points": np.column_stack([times, probabilities[:, state]]).tolist()}
        for state in chosen
    ]


def _thinned(per_flight: Floats) -> list[list[float]]:
    """Flight numbers from 1 with their figures; each stretch keeps its least and its greatest."""
    kept = set()
    for stretch in np.array_split(np.arange(len(per_flight)), min(len(per_flight), CURVE_POINTS // 2)):
        kept |= {int(stretch[per_flight[stretch].argmin()]), int(stretch[per_flight[stretch].argmax()])}
    return [[flight + 1, float(per_flight[flight])] for flight in sorted(kept)]


def graph(chain: Chain) -> JSON | None:
    """A generated chain that is small enough to draw."""
    if chain.size > DRAWN_STATES:
        return None
    labels: dict[tuple[int, int], Counter[str]] = {}
    for source, target, term in zip(chain.sources.tolist(), chain.targets.tolist(), chain.term_of, strict=True):
        labels.setdefault((source, target), Counter())[chain.terms[term].label] += 1
    return {
        "states": [{"name": chain.name_of(state), "failed": bool(chain.failed[state])} for state in range(chain.size)],
        "initial": chain.initial,
        "transitions": [[source, target, " + ".join(names)] for (source, target), names in labels.items()],
        "checks": [
            [state, target, repair.intervals[0]]
            for repair in chain.repairs
            for state, target in enumerate(repair.targets.tolist())
            if state != target and len(repair.intervals) == 1
        ],
    }
