"""Signs that a result, although exact for its model, does not mean what it seems to. No numba."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from faulttrees.engine.logic import Logic
from faulttrees.engine.model import Model
from faulttrees.engine.results import Result

NEARLY_CERTAIN = 0.9
# An evident top's figure counts only flights that begin without it, and is too low by about this share at most.
MOST_AT_DISPATCH = 0.01
# The chance that one failure precedes another peaks near here, and falls as the second gets likelier.
MOST_FOR_A_LATER_INPUT = 0.8
# What has arisen in one phase cannot arise in a later one, whose figure is too low by about this share at most.
MOST_IN_OTHER_PHASES = 0.01

ARISES_ELSEWHERE = (
    "The top event arises in the other phases with a probability above 1 %. Those flights are not counted, "
    "so a higher rate can lower the result."
)
ALWAYS_TRUE = "The top event is always true, or nearly so: at full exposure its probability is above 0.9."
PRESENT_AT_DISPATCH = (
    "The top event is declared evident, yet latent failures alone can make it present at dispatch with a probability "
    "above 1 %. Those flights are not counted, so the result is too low."
)


def is_nearly_certain(figures: Mapping[str, Any]) -> bool:
    return (figures.get("whole_flight", figures)["probability"] or 0) > NEARLY_CERTAIN


def falls_short(figures: Mapping[str, Any]) -> bool:
    """What is subtracted lies between these two figures. The worst flight may be the first, which loses nothing."""
    figures = figures.get("whole_flight", figures)
    return (figures["probability"] or 0) - (figures["average_flight"] or 0) > MOST_AT_DISPATCH


def arises_elsewhere(figures: Mapping[str, Any]) -> bool:
    """For the figures of a window."""
    return (figures["whole_flight"]["worst_flight"] or 0) - (figures["worst_flight"] or 0) > MOST_IN_OTHER_PHASES


def subtracts_too_much(figures: Mapping[str, Any], result: Result, model: Callable[[], Model]) -> bool:
    """`figures` are the result's own, or those of the same tree with other data."""
    if not result["evident_top"] or not falls_short(figures):
        return False
    return Logic(model()).causes_top_event([name for name, event in result["events"].items() if event["latent"]])


def out_of_order(result: Result, model: Callable[[], Model]) -> Iterator[tuple[str, str]]:
    """Each later input of a priority gate that is so likely to fail first that the gate shuts, with a sentence."""
    figures: dict[str, Any] = {**result["gates"], **result["events"]}
    likely = {
        name
        for name, one in figures.items()
        if (one["probability"] or 0) > MOST_FOR_A_LATER_INPUT and one.get("kind") not in ("house", "conditional")
    }
    for gate in model().gates if likely else ():
        for name in gate.inputs[1:] if gate.kind == "priority" else ():
            if name in likely:
                cause = f"{name} is so likely to fail early that the order of {gate.name} is seldom kept"
                yield name, f"{cause}: a higher rate lowers the result."


def doubts(result: Result, model: Callable[[], Model], basis: str = "") -> list[str]:
    too_low = basis != "probability" and subtracts_too_much(result, result, model)
    return [*[PRESENT_AT_DISPATCH] * too_low, *(sentence for _, sentence in out_of_order(result, model))]
