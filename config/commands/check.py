"""`wingspar check`: a project's verdicts and findings, for people and for a build server."""

import argparse
import json
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from config.commands.database import add_data_argument, open_project
from config.commands.tables import aligned

if TYPE_CHECKING:
    from assessments.documents.core.findings import Finding
    from assessments.documents.models import Document
    from assessments.systems.verdict_table import Standings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", metavar="PROJECT", help="the project's short name")
    add_data_argument(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    strict = "also exit with 1 for a verdict that is met only with a reservation, and for a blocking finding"
    parser.add_argument("--strict", action="store_true", help=strict)


def run(arguments: argparse.Namespace) -> int:
    project = open_project(arguments)
    # These need Django, which has only now been set up.
    from assessments.documents.calculation.calculations import calculate_now
    from assessments.documents.cases.live import LiveCase
    from assessments.documents.database.identifiers import identifiers_of
    from assessments.documents.services.findings import findings_of
    from assessments.systems.api.objectives import ObjectiveSerializer
    from assessments.systems.home.overview import project_standings

    calculate_now(project)
    case = LiveCase(project)
    standings = project_standings(case)
    documents = list(case.documents.values())
    findings = [(document.key, one) for document in documents for one in findings_of(case, document)]
    keys = [*(one.key for one in standings.all), *(one.record for _, one in findings)]
    identifiers = identifiers_of(project.slug, keys)
    if arguments.json:
        report = {
            "objectives": ObjectiveSerializer(standings.all, many=True, context={"identifiers": identifiers}).data,
            "findings": [
                _finding_json(key, one) | {"identifier": identifiers.get(one.record, "")} for key, one in findings
            ],
            "documents": [{"key": d.key, "kind": d.kind_name, "state": d.state, "title": d.title} for d in documents],
        }
        print(json.dumps(report, indent=2))
    else:
        _print_report(standings, findings, documents, identifiers)
    if getattr(arguments, "strict", False) and (standings.reserved or any(one.blocks for _, one in findings)):
        return 1
    return 1 if standings.not_met or standings.not_shown else 0


def _finding_json(document: str, finding: "Finding") -> dict[str, Any]:
    names = ("record", "code", "severity", "message", "remedy", "waiver")
    return {"document": document} | {name: getattr(finding, name) for name in names}


def _print_report(
    standings: "Standings",
    findings: Sequence[tuple[str, "Finding"]],
    documents: Sequence["Document"],
    identifiers: Mapping[str, str],
) -> None:
    from assessments.documents.core.identifiers import beside
    from assessments.sheets.figures import exact

    def named(key: str) -> str:
        return beside(identifiers.get(key, ""), key)

    objectives = []
    for one in standings.all:
        judged, limit = one.judgement, one.judgement.objective.per_flight_hour
        figures = (exact(limit) if limit else "", judged.result_text, judged.margin_text)
        objectives.append((named(one.key), judged.objective.class_label, *figures, judged.label, one.wording))
        for part in judged.shown_parts:
            own, limit = part.judgement, part.judgement.objective.per_flight_hour
            figures = (exact(limit) if limit else "", own.result_text, own.margin_text)
            objectives.append(("", own.objective.class_label, *figures, own.label, f"  {part.label}"))
        objectives += [("",) * 6 + (f"- {note}",) for note in judged.notes]
    heads = ("Condition", "Class", "Objective", "Result", "Margin", "Verdict", "")
    _print_table("Objectives and results, per flight hour", heads, objectives)
    lines = [(key, named(f.record), "waived" if f.waiver else f.severity, f.message) for key, f in findings]
    _print_table("Findings", ("Document", "Record", "Severity", ""), lines)
    lines = [(d.key, d.kind.label, d.get_state_display(), d.title) for d in documents]
    _print_table("Documents", ("Key", "Kind", "State", ""), lines)
    print(standings.conclusion)


def _print_table(title: str, heads: Sequence[str], lines: Sequence[Sequence[str]]) -> None:
    print(title if lines else f"{title}: none")
    if lines:
        for line in aligned([[cell.replace("\n", " ") for cell in row] for row in (heads, *lines)]):
            print(f"  {line}".rstrip())
    print()
