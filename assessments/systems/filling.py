"""Steps that add, in one action, the rows that a PSSA or an SSA still lacks. Taking a step twice adds nothing."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.case import Case
from assessments.documents.core.edits import Add, Edit, Edited, Set
from assessments.documents.core.rows import RecordType, Row
from assessments.documents.database.actions import editing
from assessments.documents.models import Document
from assessments.documents.services.editing import edit
from assessments.fha.classes import governing_class
from assessments.fha.records import FAILURE_CONDITION
from assessments.projects.errors import Refused
from assessments.projects.models import User
from assessments.systems.budgets import budget_lines, inputs_of, takes_budget
from assessments.systems.pssa.records import ASSIGNMENT, OBJECTIVE, REQUIREMENT, pssa_needs, pssa_standings
from assessments.systems.ssa.records import (
    ACHIEVEMENT,
    ASSESSMENT,
    MAINTENANCE_TASK,
    VERIFICATION,
    checks_without_task,
)
from assessments.systems.verdicts import Objective
from assessments.systems.wording import budget_text, restated


def _add_missing(case: Case, document: str, record_type: RecordType, column: str, wanted: Iterable[Add]) -> list[Edit]:
    present = {key for row in case.rows(document, record_type) for key in row[column]}
    return [addition for addition in wanted if addition.values[column] not in present]


def _one_each(case: Case, document: str, record_type: RecordType, column: str, rows: Iterable[Row]) -> list[Edit]:
    wanted = (Add(record_type.name, {column: row.key}) for row in rows)
    return _add_missing(case, document, record_type, column, wanted)


def _cite(case: Case, document: str, column: str, source: str) -> list[Edit]:
    details = case.row(document)
    assert details is not None
    return [] if source in details[column] else [Set(document, details.version, {column: [*details[column], source]})]


def _from_fha(case: Case, document: str, fha: str) -> list[Edit]:
    is_ssa = case.heading(document).kind_name == "ssa"
    record_type, column = (ASSESSMENT, "failure_condition") if is_ssa else (OBJECTIVE, "source")
    conditions = case.rows(fha, FAILURE_CONDITION)
    conditions = [row for row in conditions if Objective.of_class(governing_class(row), case.profile).applies]
    return _one_each(case, document, record_type, column, conditions) + _cite(case, document, "fhas", fha)


def _from_pssa(case: Case, document: str, pssa: str) -> list[Edit]:
    requirements = [row for row in case.rows(pssa, REQUIREMENT) if not row["heading"]]
    if case.heading(document).kind_name == "pssa":
        return _one_each(case, document, OBJECTIVE, "source", (row for row in requirements if row["budget_of"]))
    wanted = (Add(VERIFICATION.name, {"requirement": row.key, "method": row["method"]}) for row in requirements)
    return [
        *_add_missing(case, document, VERIFICATION, "requirement", wanted),
        *_one_each(case, document, ACHIEVEMENT, "assignment", case.rows(pssa, ASSIGNMENT)),
        *_cite(case, document, "pssas", pssa),
    ]


def _from_ssa(case: Case, document: str, ssa: str) -> list[Edit]:
    return _cite(case, document, "system_ssas", ssa)


@dataclass(frozen=True)
class Intake:
    what: str
    edits: Callable[[Case, str, str], list[Edit]]


# By the kind that takes in, then by the kind that is taken in.
INTAKES = {
    "pssa": {"fha": Intake("failure conditions", _from_fha), "pssa": Intake("budgets, as objectives", _from_pssa)},
    "ssa": {
        "fha": Intake("failure conditions", _from_fha),
        "pssa": Intake("requirements and assurance levels", _from_pssa),
        "ssa": Intake("results, at aircraft level", _from_ssa),
    },
}


def take_in(document: Document, source: str, *, by: User) -> Edited:
    """Give the document a row for all that it must answer for in an FHA or a PSSA, and cite that."""
    with editing(document, by) as action:
        case = LiveCase(action.project)
        if source not in case.documents or source == document.key:
            raise Refused(f"This project has no other document “{source}”.")
        intake = INTAKES.get(document.kind_name, {}).get(case.documents[source].kind_name)
        if intake is None:
            raise Refused(f"{document.key} cannot take in {source}.")
        return edit(document, intake.edits(case, document.key, source), by=by)


def _requirements(case: Case, document: str) -> list[Edit]:
    """One for each budget that is not shared out any further, and the present figure in those that are there."""
    sources: dict[str, list[str]] = {}
    parts = {}
    for one in pssa_standings(case, document):
        for line in budget_lines(case, [one]):
            inputs = inputs_of(case, line.part)
            if not any(row and row["budget"] is not None for row in map(case.row, inputs.keys if inputs else ())):
                parts[line.part.key] = line.part
                if one.row and case.linked(one.row, "source") and one.key not in sources.setdefault(line.part.key, []):
                    sources[line.part.key].append(one.key)
    wanted = (
        Add(
            REQUIREMENT.name,
            {
                "text": budget_text(case, part),
                "budget_of": key,
                "derives_from": sources.get(key, []),
                "allocated_to": part.values.get("item", ""),
                "method": "analysis",
            },
        )
        for key, part in parts.items()
        if takes_budget(case, part)
    )
    rows = case.rows(document, REQUIREMENT)
    changed = [
        Set(row.key, row.version, {"text": text}) for row in rows if (text := restated(case, row)) != row["text"]
    ]
    return [*changed, *_add_missing(case, document, REQUIREMENT, "budget_of", wanted)]


def _assignments(case: Case, document: str) -> list[Edit]:
    return _one_each(case, document, ASSIGNMENT, "error", filter(None, map(case.row, pssa_needs(case, document))))


def _maintenance_tasks(case: Case, document: str) -> list[Edit]:
    return [
        Add(MAINTENANCE_TASK.name, {"task": f"Check for: {row.title or key}", "finds": key, "shorter_check": shorter})
        for key, shorter, _ in checks_without_task(case, document)
        if (row := case.row(key))
    ]


# By kind, then by name: the rows that follow from the document's own evidence.
PROPOSALS: dict[str, dict[str, Callable[[Case, str], list[Edit]]]] = {
    "pssa": {"requirements": _requirements, "assignments": _assignments},
    "ssa": {"tasks": _maintenance_tasks},
}


def add_proposed(document: Document, name: str, *, by: User) -> Edited:
    propose = PROPOSALS.get(document.kind_name, {}).get(name)
    if propose is None:
        raise Refused(f"{document.key} has no step “{name}”.")
    with editing(document, by) as action:
        return edit(document, propose(LiveCase(action.project), document.key), by=by)
