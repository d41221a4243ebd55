"""`wingspar dispatch`: each candidate item against each failure condition, as its table's page shows it."""

import argparse
import json
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from assessments.projects.errors import Refused
from config.commands.database import add_data_argument, open_project
from config.commands.tables import aligned

if TYPE_CHECKING:
    from assessments.documents.core.case import Case
    from assessments.documents.core.table import Table
    from faulttrees.dispatch.outcome import Effect, Figure, Outcome


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", metavar="PROJECT", help="the project's short name")
    add_data_argument(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    project = open_project(arguments)
    # These need Django, which has only now been set up.
    from assessments.documents.calculation.calculations import calculate_now
    from assessments.documents.cases.live import LiveCase
    from assessments.systems.judgement import MET
    from faulttrees.dispatch.judging import outcome_of

    if not (keys := [key for key, one in LiveCase(project).documents.items() if one.kind_name == "dispatch"]):
        raise Refused(f"The project {project.slug} has no dispatch table. Make one under New document.")
    calculate_now(project)
    case = LiveCase(project)
    outcomes = {key: outcome_of(case, key) for key in keys}
    if arguments.json:
        print(json.dumps(as_json(outcomes), indent=2))
    else:
        for key, outcome in outcomes.items():
            _print(case, key, outcome)
    return int(any(one.verdict != MET for one in outcomes.values()))


def as_json(outcomes: Mapping[str, "Outcome"]) -> dict[str, list[dict[str, Any]]]:
    report: dict[str, list[dict[str, Any]]] = {"rows": [], "items": [], "pairs": [], "together": []}
    for key, outcome in outcomes.items():
        titles, own = {one.key: one.title for one in outcome.items}, {"document": key}
        for item in outcome.items:
            named = own | {"key": item.key, "item": item.title}
            report["rows"] += (named | _effect(one) | _interval(one.longest) for one in item.effects)
            report["items"].append(
                named
                | {"verdict": item.verdict, "reasons": item.reasons, "rate": item.rate, **_interval(item.longest)}
                | {"longest_category": item.allows, "category": item.category, "chosen_hours": item.chosen}
            )
        for pair in outcome.pairs:
            report["pairs"].append(
                own | {"keys": pair.items, "items": [titles[one] for one in pair.items]} | _effect(pair)
            )
        report["together"] += (
            own | {"keys": one.items, "all_working": one.working} | _figure(one) for one in outcome.together
        )
    return report


def _figure(one: "Figure") -> dict[str, Any]:
    return {
        "condition": one.condition.key,
        "assessment": one.condition.judged_by,
        "class": one.condition.class_label,
        "mission": one.mission,
        "result": one.result,
        "upper_bound": one.bound,
        "limit": one.limit,
        "verdict": one.verdict,
        "label": one.shown.text,
        "reasons": one.reasons,
    }


def _effect(one: "Effect") -> dict[str, Any]:
    single = None if one.further is None else bool(one.further or one.none_needed)
    return _figure(one) | {"failed": one.failed, "one_more_failure": single, "further_failures": one.further or []}


def _interval(hours: float | None) -> dict[str, Any]:
    """JSON has no infinity."""
    return {"longest_hours": None if hours == math.inf else hours, "any_interval": hours == math.inf}


def _print(case: "Case", document: str, outcome: "Outcome") -> None:
    from faulttrees.dispatch import tables

    print(f"{document} {case.heading(document).title}\n")
    effects = tables.effect_table(case, outcome.items)
    for table in (
        tables.item_table(case, outcome),
        effects,
        tables.pair_table(case, outcome),
        tables.together_table(case, outcome),
    ):
        _print_table(table)
    print(*tables.basis_notes(case.profile, outcome), tables.conclusion(outcome).text, sep="\n")


def _print_table(table: "Table") -> None:
    """The reasons stand beneath their row."""
    from faulttrees.dispatch.tables import REASONS

    width = len(table.heads) - (REASONS in table.labels)
    cells = ([cell.printed.replace("\n", "; ") for cell in row[:width]] for row in table.rows)
    heads, *lines = aligned([table.labels[:width], *cells])
    print(table.title, f"  {heads if lines else table.empty}", sep="\n")
    for line, row in zip(lines, table.rows, strict=True):
        print(f"  {line}", *(f"      - {one}" for cell in row[width:] for one in cell.printed.splitlines()), sep="\n")
    print(*table.footnotes, "", sep="\n")
