import argparse
import json
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from assessments.projects.errors import Problem, Refused
from assessments.sheets.figures import figure
from assessments.sheets.phase_rates import read_phase_rates
from assessments.sheets.quantities import HIGHEST_PLAUSIBLE_RATE
from config.commands.files import file_beside, read_bytes
from config.commands.phases import add_phase_arguments, pairs, phases_of, window_of
from config.commands.tables import aligned
from faulttrees.engine import phases, plausibility
from faulttrees.engine.curves import curve_of, resolved
from faulttrees.engine.laws import Law, Monitored
from faulttrees.engine.model import Mission, Model
from faulttrees.engine.results import IMPORTANCE_DEFINITIONS, Budget, Options, Result
from faulttrees.engine.validation import window_problems
from faulttrees.formats.files import read_files
from faulttrees.formats.imported_tree import Reading

FIGURES = {
    "probability": "Probability, full exposure",
    "worst_flight": "Worst flight",
    "average_flight": "Average flight",
    "per_flight_hour": "Per flight hour",
}
MOST_TOPS_NAMED = 30
DISAGREED = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", type=Path, nargs="+", metavar="FILE", help="Open-PSA, FTAP, SAPHIRE, OpenFTA, Galileo or tables")
    add("--top", metavar="GATE", help="the gate to solve; needed where there are several top gates")
    add("--hours", type=float, metavar="T", help="solve for this mission time")
    add("--flight-hours", type=float, metavar="H", help="solve flight by flight, for flights of this length")
    add("--life-hours", type=float, metavar="L", help="the aircraft's life")
    add("--evident-top", action="store_true", help="no aircraft is dispatched with the top event present")
    add("--no-evident-top", action="store_true", help="ignore that the file declares the top event evident")
    add_phase_arguments(parser)
    add("--rates", action="append", default=[], metavar="EVENT=RATES", help="as in 'Rotor=Hover: 1e-4; Cruise: 1e-6'")
    add("--occurs-in", action="append", default=[], metavar="EVENT=PHASE", help="for an event with no place in time")
    add("--no-cut-sets", action="store_true", help="find the probability alone")
    add("--list", type=int, default=10, metavar="N", help="list the N most probable cut sets (%(default)s)")
    add("--importance", action="store_true", help="give every event's importance")
    add("--gates", action="store_true", help="give a figure for every gate")
    add("--no-second-method", action="store_true", help="do not check the result")
    add("--allow-unknown", action="store_true", help="find the cut sets even if some events have no data")
    add("--most-nodes", type=int, default=Budget.nodes, metavar="N", help="give bounds past this (%(default)s)")
    add("--most-seconds", type=float, default=Budget.seconds, metavar="S", help="give bounds past this (%(default)s)")
    add("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    mission = Mission(arguments.flight_hours, arguments.life_hours, arguments.evident_top, arguments.hours)
    options = _options(arguments)
    started = time.perf_counter()
    reading = read_files([(str(path), read_bytes(path)) for path in arguments.files], file_beside)
    model = reading.model.under(_top(reading, arguments.top))
    warnings = [*reading.warnings_about(model), *_implausible_rates(model)]
    if (
        model.top in reading.evident_tops
        and mission.flight_hours
        and not (arguments.no_evident_top or mission.evident_top)
    ):
        mission = replace(mission, evident_top=True)
        warnings.append("The file declares the top event evident, which lowers the result. See --no-evident-top.")
    own = next((event.law.by_phase for event in model.events if event.law and event.law.by_phase), ())
    flown = phases_of(arguments) or tuple((name, hours) for name, hours, _ in own[:-1])
    mission = replace(mission, phases=flown, window=window_of(arguments))
    model = _in_phases(model, mission, arguments)
    _require_data(reading, model, mission, arguments.allow_unknown)
    for problem in window_problems(model, mission):
        raise reading.bad_file(problem)
    reading_seconds = time.perf_counter() - started
    # Bad input is refused before the second that numba takes to start.
    from faulttrees.engine.solving import Solver, warm_up

    warm_up()
    started = time.perf_counter()
    solver = Solver(model, mission, options)
    result = solver.result()
    solved = time.perf_counter()
    if options.second_method:
        solver.check(result)
    warnings += [plausibility.ALWAYS_TRUE] * plausibility.is_nearly_certain(result["lower"] or result)
    result["doubts"] += plausibility.doubts(result, lambda: model)
    times = {"seconds": reading_seconds + solved - started, "second_method_seconds": time.perf_counter() - solved}
    print("".join(f"wingspar: warning: {warning}\n" for warning in warnings), end="", file=sys.stderr)
    if arguments.json:
        print(json.dumps(_answer(result) | {"warnings": warnings} | times))
    else:
        print("\n".join(_lines(result)))
    return DISAGREED if result["second_method"] and result["second_method"]["outcome"] == "disagrees" else 0


def _options(arguments: argparse.Namespace) -> Options:
    if arguments.list < 0 or arguments.most_nodes < 1 or not arguments.most_seconds > 0:
        raise Refused("--list cannot be negative, and --most-nodes and --most-seconds must be above 0.")
    if arguments.evident_top and arguments.no_evident_top:
        raise Refused("Give either --evident-top or --no-evident-top.")
    return Options(
        cut_sets=not arguments.no_cut_sets,
        listed=arguments.list,
        screening=False,
        importance=arguments.importance,
        gates=arguments.gates,
        second_method=not arguments.no_second_method,
        budget=Budget(arguments.most_nodes, arguments.most_seconds),
    )


def _in_phases(model: Model, mission: Mission, arguments: argparse.Namespace) -> Model:
    """With the file's rates by phase, and then those of the options, spread over this flight's phases."""
    rates = dict(pairs("--rates", arguments.rates, "EVENT=PHASE: RATE; PHASE: RATE"))
    places = dict(pairs("--occurs-in", arguments.occurs_in, "EVENT=PHASE"))
    if unknown := [name for name in (*rates, *places) if name not in model.event or not model.event[name].law]:
        raise Refused(f"{unknown[0]} is no event with data under this top event.")
    if (rates or places) and not mission.phases:
        raise Refused("--rates and --occurs-in need the flight's phases: give --phase NAME=HOURS for each.")
    laws = {}
    for name, law in ((event.name, event.law) for event in model.events if event.law):
        try:
            laws[name] = _law_in_phases(law, mission, read_phase_rates(rates.get(name, "")), places.get(name))
        except (ValueError, Refused) as fault:
            raise Refused(f"{name}: {fault}") from None
    return model.with_laws(laws) if mission.phases else model


def _law_in_phases(law: Law, mission: Mission, rates: dict[str, float], place: str | None) -> Law:
    if place:
        if not phases.has_no_place(law, mission.flight_hours or 0.0):
            raise Refused("It has its own place in time, so --occurs-in does not apply.")
        law = replace(law, phase=place)
    ground = law.by_phase[-1][1] if isinstance(law, Monitored) and law.by_phase else 0.0
    if law.by_phase:
        plain, own = phases.typed_rates(law)
        law, rates = law.changed(rate_per_hour=plain), own | rates
    elif not rates:
        return law
    return phases.with_phase_rates(resolved(law, mission.flight_hours), rates, mission.phases, ground)


def _implausible_rates(model: Model) -> Iterator[str]:
    for event in model.events:
        if (rate := getattr(event.law, "rate_per_hour", 0)) > HIGHEST_PLAUSIBLE_RATE:
            yield f"The rate of {event.name} is {figure(rate)} per hour, which is implausibly high."


def _top(reading: Reading, chosen: str | None) -> str:
    model = reading.model
    if chosen is None and model.top:
        return model.top
    # A private gate may be named without its tree, where that is clear.
    matches = [chosen] if chosen in model.gate else [name for name in model.gate if name.endswith(f".{chosen}")]
    if chosen and len(matches) == 1 and matches[0]:
        return matches[0]
    tops = model.tops
    named = ", ".join(tops[:MOST_TOPS_NAMED]) + (", …" if len(tops) > MOST_TOPS_NAMED else "")
    cause = "there are several top gates" if chosen is None else f"no one gate is named {chosen}"
    raise reading.bad_file(Problem(f"{cause}. Give --top with a gate such as: {named}."))


def _require_data(reading: Reading, model: Model, mission: Mission, allow_unknown: bool) -> None:
    for event in {(event.law, event.kind): event for event in reversed(model.events)}.values():
        if event.law is None and event.kind != "development_error" and not allow_unknown:
            lacks = reading.lacks.get(event.name, "has no rate or probability")
            cause = f"It {lacks}. Give one, or --allow-unknown for the cut sets alone."
            raise reading.bad_file(Problem(cause, event.name))
        try:
            curve_of(event, mission)
        except Refused as refusal:
            raise reading.bad_file(refusal.problems[0]) from None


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
