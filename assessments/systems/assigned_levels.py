"""Assurance levels that are assigned to a function or an item itself, with no development error in a tree."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from assessments.documents.core.case import Case
from assessments.documents.core.findings import ERROR, WARNING, Finding
from assessments.documents.core.rows import Row
from assessments.fha.classes import governing_class
from assessments.fha.records import FAILURE_CONDITION, FUNCTION, plain_name
from assessments.projects.rules import CLASSES


@dataclass(frozen=True)
class Need:
    level: str
    grounds: str


def subject_of(case: Case, assignment: Row) -> str:
    """The item and the function that it names, in words."""
    function = case.linked(assignment, "function")
    return ", for ".join(filter(None, (assignment["item"], function.title if function else "")))


def sort_of(assignment: Row) -> str:
    named = "item" if assignment["item"] else "function" if assignment["function"] else ""
    return {"function": "FDAL", "item": "IDAL"}.get(assignment["applies_to"] or named, "Level")


def conditions_of(case: Case, assignment: Row) -> list[Row]:
    """Those that it names and, unless an error's cut sets say more, those of its function and that function's parts."""
    found = list(filter(None, map(case.row, assignment["conditions"])))
    if not assignment["error"] and (function := case.linked(assignment, "function")):
        family, others = [function], case.rows(function.document, FUNCTION)
        for one in family:
            family += [row for row in others if one.key in row["parent"] and row not in family]
        names = {plain_name(one["name"]) for one in family}
        found += (
            row for row in case.rows(function.document, FAILURE_CONDITION) if plain_name(row["function"]) in names
        )
    return list({row.key: row for row in found}.values())


def need_for(case: Case, condition: Row) -> Need | None:
    """The full level: only a tree can show that independent members share it."""
    rule = case.profile.rule(governing_class(condition))
    said = f"It can cause {condition.key}, {CLASSES[rule.classification].lower()}." if rule else ""
    return Need(rule.assurance_level, said) if rule else None


def strictest(needs: Iterable[Need | None]) -> Need | None:
    return min(filter(None, needs), key=lambda need: need.level, default=None)


def own_need(case: Case, assignment: Row) -> Need | None:
    return strictest(need_for(case, one) for one in conditions_of(case, assignment))


def level_findings(key: str, level: str, need: Need, remedy: str) -> Iterator[Finding]:
    if not level:
        message = f"No assurance level is assigned; {need.level} is needed. {need.grounds}"
        where = "Assign it under Assurance levels in the PSSA, which an SSA must cite."
        yield Finding("no_assurance_level", ERROR, key, message, where)
    elif level > need.level:
        message = f"Level {level} is assigned, but {need.level} is needed. {need.grounds}"
        yield Finding("assurance_level_low", ERROR, key, message, remedy)


def assigned_level_findings(case: Case, assignments: Iterable[Row]) -> Iterator[Finding]:
    for row in assignments:
        if not (row["error"] or row["function"] or row["item"]):
            message = "It names no development error, function or item."
            yield Finding("empty_cell", ERROR, row.key, message, "Fill one of them in.")
        elif need := own_need(case, row):
            remedy = "Raise the level, or model its development error to take credit for independence."
            yield from level_findings(row.key, row["level"], need, remedy)
        elif not row["error"]:
            message = "No classified failure condition says which level it needs."
            remedy = "Name its function, or the conditions that it can cause."
            yield Finding("assurance_unchecked", WARNING, row.key, message, remedy)
