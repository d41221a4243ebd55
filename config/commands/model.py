import argparse
import time
from dataclasses import replace
from pathlib import Path

from assessments.projects.errors import BadFile, Refused
from config.commands import solving
from config.commands.files import read_bytes
from config.commands.phases import phases_of, window_of
from faulttrees.engine.curves import curve_of
from faulttrees.engine.model import Mission, Model
from faulttrees.engine.validation import window_problems
from faulttrees.formats.system_toml import LARGEST_BYTES, SystemFile, read_system
from faulttrees.system.checks import feedback_doubts, remarks
from faulttrees.system.results import complete_result
from faulttrees.system.trees import tree_of
from faulttrees.system.wiring import perhaps

MOST_WARNINGS = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a system model as TOML")
    add("--condition", metavar="NAME", help="the condition to solve; needed where there are several")
    add("--fail", action="append", default=[], metavar="MODE", help="take this mode as failed from the start")
    solving.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    options, started = solving.options_of(arguments), time.perf_counter()
    file = read_system(str(arguments.file), read_bytes(arguments.file, LARGEST_BYTES + 1), phases_of(arguments))
    network, condition, mission = file.network, _condition(file, arguments.condition), _mission(file, arguments)
    for mode in (one for one in arguments.fail if one not in network.events):
        raise BadFile(file.name, None, f"--fail: there is no mode “{mode}”.{perhaps(mode, network.events)}")
    tree = tree_of(network, condition, arguments.fail)
    _require_data(file, tree.model, mission, arguments.allow_unknown)
    warnings = [one.message for one in remarks(network)]
    if more := len(warnings[MOST_WARNINGS:]):
        warnings[MOST_WARNINGS:] = [f"There are {more:,} more warnings."]
    solved = solving.solve(tree.model, mission, options, started)
    complete_result(solved.result, network, tree, arguments.fail)
    solved.result["doubts"] += feedback_doubts(network, condition)
    return solving.show(solved, [*warnings, *solving.implausible_rates(tree.model)], as_json=arguments.json)


def _condition(file: SystemFile, chosen: str | None) -> str:
    names = list(file.network.conditions)
    if chosen in names or (chosen is None and len(names) == 1):
        return chosen or names[0]
    if not names:
        raise BadFile(file.name, None, "it has no condition. Add one under [conditions].")
    cause = "there are several conditions" if chosen is None else f"there is no condition “{chosen}”"
    raise BadFile(file.name, None, f"{cause}. Give --condition with one of: {', '.join(names[:30])}.")


def _mission(file: SystemFile, arguments: argparse.Namespace) -> Mission:
    """The options go before the file's profile."""
    if arguments.hours is not None:
        mission = Mission(arguments.flight_hours, arguments.life_hours, arguments.evident_top, arguments.hours)
        return replace(mission, window=window_of(arguments))
    flight, life = arguments.flight_hours or file.flight_hours, arguments.life_hours or file.life_hours
    return Mission(flight, life, arguments.evident_top, None, file.phases, window_of(arguments))


def _require_data(file: SystemFile, model: Model, mission: Mission, allow_unknown: bool) -> None:
    def refusal(path: str, cause: str) -> BadFile:
        block, _, name = path.rpartition(".")
        place = next(one.place for one in file.network.wiring.instances[block].type.modes if one.name == name)
        return BadFile(file.name, int(place) if place else None, f"{path}: {cause}")

    for event in {one.law: one for one in reversed(model.events) if one.kind != "house"}.values():
        if event.law is None and not allow_unknown:
            raise refusal(event.name, "It has no rate or probability. Give one, or --allow-unknown for the cut sets.")
        try:
            curve_of(event, mission)
        except Refused as fault:
            raise refusal(event.name, fault.problems[0].message if fault.problems else str(fault)) from None
    for problem in window_problems(model, mission):
        raise (
            refusal(problem.record, problem.message) if problem.record in file.network.events else Refused(str(problem))
        )
