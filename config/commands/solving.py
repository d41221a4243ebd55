"""What `solve` and `model` share: the options, the run, and how a tree's result is printed."""

import argparse
import json
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from assessments.projects.errors import Refused
from assessments.sheets.figures import figure
from assessments.sheets.quantities import HIGHEST_PLAUSIBLE_RATE
from config.commands.phases import add_phase_arguments
from config.commands.tables import aligned
from faulttrees.engine import plausibility
from faulttrees.engine.model import Mission, Model
from faulttrees.engine.results import IMPORTANCE_DEFINITIONS, Budget, Options, Result

FIGURES = {
    "probability": "Probability, full exposure",
    "worst_flight": "Worst flight",
    "average_flight": "Average flight",
    "per_flight_hour": "Per flight hour",
}
DISAGREED = 1


@dataclass(frozen=True)
class Solved:
    result: Result
    seconds: float
    second_method_seconds: float


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--hours", type=float, metavar="T", help="solve for this mission time")
    add("--flight-hours", type=float, metavar="H", help="solve flight by flight, for flights of this length")
    add("--life-hours", type=float, metavar="L", help="the aircraft's life")
    add("--evident-top", action="store_true", help="no aircraft is dispatched with the top event present")
    add_phase_arguments(parser)
    add("--no-cut-sets", action="store_true", help="find the probability alone")
    add("--list", type=int, default=10, metavar="N", help="list the N most probable cut sets (%(default)s)")
    add("--importance", action="store_true", help="give every event's importance")
    add("--gates", action="store_true", help="give a figure for every gate")
    add("--no-second-method", action="store_true", help="do not check the result")
    add("--allow-unknown", action="store_true", help="find the cut sets even if some events have no data")
    add("--most-nodes", type=int, default=Budget.nodes, metavar="N", help="give bounds past this (%(default)s)")
    add("--most-seconds", type=float, default=Budget.seconds, metavar="S", help="give bounds past this (%(default)s)")
    add("--json", action="store_true", help="print one JSON object")


def solve(model: Model, mission: Mission, options: Options, started: float) -> Solved:
    """`started` is when the reading of the file began."""
    reading_seconds = time.perf_counter() - started
    # Bad input is refused before numba is loaded, which is slow.
    with _without_blas():
        from faulttrees.engine.solving import Solver, warm_up

    warm_up()
    started = time.perf_counter()
    solver = Solver(model, mission, options)
    result = solver.result()
    solved = time.perf_counter()
    if options.second_method:
        solver.check(result)
    result["doubts"] += plausibility.doubts(result, lambda: model)
    return Solved(result, reading_seconds + solved - started, time.perf_counter() - solved)


@contextmanager
def _without_blas() -> Iterator[None]:
    """numba would load all of scipy.linalg to learn whether it is there. No tree's kernel needs it."""
    name = "scipy.linalg.cython_blas"
    sys.modules.setdefault(name, None)  # type: ignore[arg-type]
    try:
        yield
    finally:
        if sys.modules[name] is None:
            del sys.modules[name]


def show(solved: Solved, warnings: list[str], *, as_json: bool) -> int:
    """Returns the exit status."""
    result = solved.result
    warnings = warnings + [plausibility.ALWAYS_TRUE] * plausibility.is_nearly_certain(result["lower"] or result)
    print("".join(f"wingspar: warning: {warning}\n" for warning in warnings), end="", file=sys.stderr)
    times = {"seconds": solved.seconds, "second_method_seconds": solved.second_method_seconds}
    print(json.dumps(_answer(result) | {"warnings": warnings} | times) if as_json else "\n".join(_lines(result)))
    return DISAGREED if result["second_method"] and result["second_method"]["outcome"] == "disagrees" else 0


def options_of(arguments: argparse.Namespace) -> Options:
    if arguments.list < 0 or arguments.most_nodes < 1 or not arguments.most_seconds > 0:
        raise Refused("--list cannot be negative, and --most-nodes and --most-seconds must be above 0.")
    return Options(
        cut_sets=not arguments.no_cut_sets,
        listed=arguments.list,
        screening=False,
        importance=arguments.importance,
        gates=arguments.gates,
        second_method=not arguments.no_second_method,
        budget=Budget(arguments.most_nodes, arguments.most_seconds),
    )


def implausible_rates(model: Model) -> Iterator[str]:
    for event in model.events:
        if (rate := getattr(event.law, "rate_per_hour", 0)) > HIGHEST_PLAUSIBLE_RATE:
            yield f"The rate of {event.name} is {figure(rate)} per hour, which is implausibly high."


def _answer(result: Result) -> dict[str, object]:
    keys = ["top", "probability", "lower", "bound_reason", "second_method", "doubts", "remarks"]
    keys += ["average_flight", "worst_flight", "per_flight_hour", "flights"] if result["flights"] else []
    keys += ["window", "whole_flight"] if "window" in result else []
    everything: dict[str, object] = dict(result)
    answer = {key: everything[key] for key in keys + [key for key in ("importance", "gates") if everything[key]]}
    cut_sets = result["cut_sets"]
    return answer | {
        "cut_sets": cut_sets and cut_sets["count"],
        "cut_sets_by_order": cut_sets and cut_sets["by_order"],
        "most_probable_cut_sets": cut_sets and cut_sets["listed"],
    }


def _lines(result: Result) -> Iterator[str]:
    upper: dict[str, object] = dict(result)
    lower: dict[str, object] = dict(result["lower"] or {})
    rows = [("Top event", result["top"])]
    for key, label in list(FIGURES.items())[: None if result["flights"] else 1]:
        text = f"between {_shown(lower[key])} and {_shown(upper[key])}" if lower else _shown(upper[key])
        rows.append((label if result["flights"] else "Probability", text))
    if cut_sets := result["cut_sets"]:
        orders = ", ".join(
            f"{count:,} of order {order}" for order, count in enumerate(cut_sets["by_order"], 1) if count
        )
        rows.append(("Minimal cut sets", f"{cut_sets['count']:,}" + (f": {orders}" if orders else "")))
    if check := result["second_method"]:
        rows.append(("Second method", f"{check['outcome']}. {check['note']}"))
    yield from aligned(rows)
    if cut_sets and (listed := cut_sets["listed"]):
        sets = [(_shown(one["probability"]), _percent(one["share"]), ", ".join(one["events"])) for one in listed]
        yield from ("", *aligned([("Probability", "Share", "Cut set"), *sets]))
        if not cut_sets["complete"]:
            share = _percent(cut_sets["listed_share"])
            yield f"These are the {len(listed):,} most probable of {cut_sets['count']:,}, with {share} of the sum."
    if result["importance"]:
        head = ("Event", "Birnbaum", "Fussell-Vesely", "Cut-set share", "Achievement worth", "Reduction worth")
        measures = [tuple(map(_shown, row.values())) for row in result["importance"]]
        yield from ("", *aligned([head, *measures]), *IMPORTANCE_DEFINITIONS.values())
    if result["gates"]:
        count = 3 if result["flights"] else 1
        values = [(name, *list(map(_shown, gate.values()))[:count]) for name, gate in result["gates"].items()]
        yield from ("", *aligned([("Gate", *list(FIGURES.values())[:count]), *values]))
    yield from (f"\n{sentence}" for sentence in result["doubts"] + result["remarks"])


def _shown(value: object) -> str:
    return figure(value, 6) if isinstance(value, float) else "unknown" if value is None else str(value)


def _percent(share: float | None) -> str:
    return "unknown" if share is None else f"{figure(100 * share)} %"
