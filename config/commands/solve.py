import argparse
import time
from dataclasses import replace
from pathlib import Path

from assessments.projects.errors import Problem, Refused
from assessments.sheets.phase_rates import read_phase_rates
from config.commands import solving
from config.commands.files import file_beside, read_bytes
from config.commands.phases import pairs, phases_of, window_of
from faulttrees.engine import phases
from faulttrees.engine.curves import curve_of, resolved
from faulttrees.engine.laws import Law, Monitored
from faulttrees.engine.model import Mission, Model
from faulttrees.engine.validation import window_problems
from faulttrees.formats.files import read_files
from faulttrees.formats.imported_tree import Reading

MOST_TOPS_NAMED = 30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", type=Path, nargs="+", metavar="FILE", help="Open-PSA, FTAP, SAPHIRE, OpenFTA, Galileo or tables")
    add("--top", metavar="GATE", help="the gate to solve; needed where there are several top gates")
    add("--no-evident-top", action="store_true", help="ignore that the file declares the top event evident")
    add("--rates", action="append", default=[], metavar="EVENT=RATES", help="as in 'Rotor=Hover: 1e-4; Cruise: 1e-6'")
    add("--occurs-in", action="append", default=[], metavar="EVENT=PHASE", help="for an event with no place in time")
    solving.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    mission = Mission(arguments.flight_hours, arguments.life_hours, arguments.evident_top, arguments.hours)
    options = solving.options_of(arguments)
    if arguments.evident_top and arguments.no_evident_top:
        raise Refused("Give either --evident-top or --no-evident-top.")
    started = time.perf_counter()
    reading = read_files([(str(path), read_bytes(path)) for path in arguments.files], file_beside)
    model = reading.model.under(_top(reading, arguments.top))
    warnings = [*reading.warnings_about(model), *solving.implausible_rates(model)]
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
    return solving.show(solving.solve(model, mission, options, started), warnings, as_json=arguments.json)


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
