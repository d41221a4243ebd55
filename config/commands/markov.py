import argparse
import json
import math
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from assessments.projects.errors import BadFile, Refused
from assessments.sheets.figures import figure
from config.commands.files import read_bytes
from config.commands.phases import add_phase_arguments, phases_of, window_of
from config.commands.tables import aligned
from faulttrees.engine.phases import Phases, PhaseWindow
from markov.engine.analysis import Study, analyse
from markov.engine.flights import Life, flight_stages
from markov.engine.generation import MOST_STATES
from markov.engine.model import Model
from markov.engine.plausibility import implausible_rates
from markov.engine.solving import needs_flights
from markov.formats.files import errors_in, read_model
from markov.wording import (
    BOUNDED_DISPATCH,
    TRUNCATED_STATES,
    accuracy_text,
    bound_text,
    deferral_text,
    flight_figures,
    long_run_figures,
    mission_figures,
    size_text,
)

FLIGHT_KEYS = ("average_flight", "worst_flight", "per_flight_hour", "first_flight")
PROFILE = "--flight-hours H --life-hours L"
LISTED_STATES = 30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, help="a model in TOML, or a dynamic fault tree in Galileo format (.dft)")
    add("--hours", type=float, metavar="T", help="solve for this mission time")
    add("--flight-hours", type=float, metavar="H", help="solve flight by flight, for flights of this length")
    add("--life-hours", type=float, metavar="L", help="the aircraft's life")
    add("--evident-top", action="store_true", help="a failed system is wholly repaired before the next flight")
    add_phase_arguments(parser)
    add("--start", action="append", metavar="NAME", help="start in this state, or with this component failed")
    add("--truncate", type=int, metavar="N", help="stop generating after this many failures, and give two bounds")
    add("--most-states", type=int, default=MOST_STATES, metavar="N", help="where generation stops (%(default)s)")
    add("--objective", type=float, metavar="RATE", help="study dispatch against this objective per flight hour")
    add("--dispatch-limit", type=float, metavar="RATE", help="the highest risk per flight hour for one dispatch")
    add("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> None:
    study, name = _study(arguments), str(arguments.file)
    started = time.perf_counter()
    content = read_bytes(arguments.file)
    model, warnings = read_model(name, content)
    if study.life is None and (reason := needs_flights(model)):
        raise BadFile(name, None, f"{reason}. Give {PROFILE}.")
    if study.life is None and study.hours is None:
        raise BadFile(name, None, f"give a mission time with --hours T, or a flight profile with {PROFILE}.")
    truncation = model.most_failures if arguments.truncate is None else arguments.truncate
    model = replace(model, start=tuple(arguments.start or model.start), most_failures=truncation)
    with errors_in(name):
        own = flight_stages(model, study.life.flight_hours) if study.life and window_of(arguments) else []
    study = _in_phases(study, arguments, tuple((phase.name, hours) for phase, hours in own if phase))
    with errors_in(name):
        result = analyse(model, study)
    warnings += [remark["message"] for remark in result["remarks"]]
    warnings += map(str, implausible_rates(model))
    if arguments.json:
        print(json.dumps(_answer(result) | {"warnings": warnings, "seconds": time.perf_counter() - started}))
    else:
        print("\n".join(_lines(model, result)))
        print("".join(f"wingspar: warning: {warning}\n" for warning in warnings), end="", file=sys.stderr)


def _study(arguments: argparse.Namespace) -> Study:
    profile = (arguments.flight_hours, arguments.life_hours)
    for rate in (arguments.objective, arguments.dispatch_limit):
        if rate is not None and not 0 < rate < math.inf:
            raise Refused("An objective or a dispatch limit must be a number above 0.")
    if arguments.dispatch_limit and not arguments.objective:
        raise Refused("--dispatch-limit needs --objective.")
    if profile == (None, None):
        if arguments.evident_top or arguments.objective:
            raise Refused(f"--evident-top and --objective need a flight profile: give {PROFILE}.")
        return Study(hours=arguments.hours, most_states=arguments.most_states)
    if None in profile or arguments.hours is not None:
        raise Refused("Give either --hours, or both --flight-hours and --life-hours.")
    life = Life(*profile, arguments.evident_top)
    return Study(life, None, arguments.objective, arguments.dispatch_limit, most_states=arguments.most_states)


def _in_phases(study: Study, arguments: argparse.Namespace, own: Phases) -> Study:
    """Without --phase, a window names the model's own phases."""
    flown, window = phases_of(arguments) or own, window_of(arguments)
    if study.life is None and (flown or window):
        raise Refused(f"Phases need a flight profile: give {PROFILE}.")
    return replace(study, life=study.life and replace(study.life, phases=flown, window=window))


def _answer(result: dict[str, Any]) -> dict[str, Any]:
    solved = result["flights"] or result["mission"]
    if result["flights"]:
        answer = {key: solved[key] for key in (*FLIGHT_KEYS, "window", "whole_flight") if key in solved}
    else:
        answer = {
            "probability": solved["probability"],
            "states": {s["name"]: s["probability"] for s in solved["states"]},
        }
    answer["failed_states"] = {state["name"]: state["lost"] for state in solved["states"] if state["failed"]}
    rest = ("chains", "single_failures", "latent_failures", "long_run", "dispatch", "sweeps", "notes")
    return answer | {"lower": solved["lower"], "accuracy": solved["accuracy"]} | {key: result[key] for key in rest}


def _lines(model: Model, result: dict[str, Any]) -> Iterator[str]:
    solved = result["flights"] or result["mission"]
    truncated = solved["lower"] is not None
    rows = flight_figures(solved, bool(model.start)) if result["flights"] else mission_figures(solved)
    rows += [("Judged as", str(PhaseWindow.from_json(solved["window"])))] if "window" in solved else []
    rows += long_run_figures(result["long_run"]) if result["long_run"] and result["mission"] else []
    rows += [("Single failure", one["label"]) for one in result["single_failures"]]
    if model.title:
        yield model.title
    yield from (size_text(result["chains"]), accuracy_text(solved["accuracy"]))
    yield from _table(rows)
    if states := sorted(solved["states"], key=lambda state: (not state["failed"], -state["probability"])):
        head = ("State", "Mean probability at the end of a flight" if result["flights"] else "Probability")
        named = [(s["name"] + (" (failed)" if s["failed"] else ""), figure(s["probability"], 6)) for s in states]
        yield from _table([head, *named[:LISTED_STATES], *([("…", "")] if len(named) > LISTED_STATES else [])])
        yield from [TRUNCATED_STATES] * truncated
    if study := result["dispatch"]:
        faults = [*study["faults"], *filter(None, [study["together"]])]
        cut = study["bounded"]
        rows = [
            (f["label"], bound_text(f["specific_risk"], cut), f["dispatch_class"], deferral_text(f, cut))
            for f in faults
        ]
        yield from _table([("Fault", "Risk per flight hour", "Class", "Longest time"), *rows])
        yield from [BOUNDED_DISPATCH] * cut
    for sweep in result["sweeps"]:
        head = (sweep["parameter"], "Per flight hour" if result["flights"] else "Probability")
        yield from _table(
            [head, *((figure(value, 6), bound_text(found, truncated, 6)) for value, found in sweep["points"])]
        )
    yield from (f"\n{note}" for note in result["notes"])


def _table(rows: list[tuple[str, ...]]) -> list[str]:
    return ["", *aligned(rows)]
