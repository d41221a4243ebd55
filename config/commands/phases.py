"""The options by which a command takes a flight's phases, and the phases that its result is for."""

import argparse

from assessments.projects.errors import Refused
from assessments.sheets.quantities import read_hours
from faulttrees.engine.phases import ARISING, PRESENT, Phases, PhaseWindow


def add_phase_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--phase", action="append", default=[], metavar="NAME=HOURS", help="a phase of the flight; give each in turn")
    add("--present-in", action="append", default=[], metavar="PHASE", help="count what is present in this phase")
    add("--arises-in", action="append", default=[], metavar="PHASE", help="count what arises in this phase")


def pairs(option: str, given: list[str], form: str) -> list[tuple[str, str]]:
    found = [(name.strip(), value.strip()) for name, _, value in (text.partition("=") for text in given)]
    for text, pair in zip(given, found, strict=True):
        if not all(pair):
            raise Refused(f"{option} {text}: write it as {form}.")
    return found


def phases_of(arguments: argparse.Namespace) -> Phases:
    try:
        return tuple((name, read_hours(hours)) for name, hours in pairs("--phase", arguments.phase, "NAME=HOURS"))
    except ValueError as fault:
        raise Refused(f"--phase: {fault}") from None


def window_of(arguments: argparse.Namespace) -> PhaseWindow | None:
    if arguments.present_in and arguments.arises_in:
        raise Refused("Give either --present-in or --arises-in.")
    names = tuple(dict.fromkeys(arguments.present_in or arguments.arises_in))
    return PhaseWindow(PRESENT if arguments.present_in else ARISING, names) if names else None
