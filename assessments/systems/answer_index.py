"""Finds the records that answer the budget of each gate and event."""

from collections import defaultdict
from functools import partial

from assessments.documents.core.case import Case
from assessments.documents.core.lineage import unread_text
from assessments.documents.core.protocols import BudgetAnswer
from assessments.documents.core.registry import RECORD_TYPES
from assessments.documents.core.rows import Row
from assessments.systems.evidence import Examined

# For the types of row that answer a requirement with a model, the column that names the requirement.
_ANSWERING = {"verification": "requirement", "design_objective": "source"}
# By the key of a gate or event, the records that answer its budget.
Answers = dict[str, list[str]]


def answered_part(case: Case, row: Row) -> tuple[str, ...]:
    """For a verification or an objective that says more of a gate or event than the model's own figure does."""
    says_more = row["evidence"] or has_failed(row) or unread_outcome(row)
    requirement = case.linked(row, _ANSWERING[row.type_name]) if says_more else None
    return requirement.values.get("budget_of", ()) if requirement else ()


def has_failed(row: Row) -> bool:
    return row.values.get("outcome") == "failed" or row.values.get("conclusion") == "fails"


def unread_outcome(row: Row) -> str:
    return unread_text(row, "outcome") if row.type_name == "verification" else ""


def all_answers(case: Case) -> Answers | None:
    """None for a page in a hurry."""

    def collect() -> Answers | None:
        found: Answers = defaultdict(list)
        unread: Answers = {}
        for pssa in (one.key for one in case.headings() if one.kind_name == "pssa"):
            if (answers := case.recall(("answered", pssa), partial(_answers_in, pssa=pssa), unread)) is unread:
                return None
            for part, keys in answers.items():
                found[part] += keys
        return dict(found)

    return case.remember("answers to budgets", collect)


def _answers_in(case: Case, pssa: str) -> Answers:
    parts = {row.key: row["budget_of"][0] for row in case.rows(pssa, RECORD_TYPES["requirement"]) if row["budget_of"]}
    found: Answers = {}
    for requirement, naming in case.dependents(parts).items():
        # Read again, because a set may hold another revision of them than the drafts that link there.
        for row in filter(None, (case.row(one.key) for one in naming)):
            if isinstance(row.type, BudgetAnswer) or (row.type_name in _ANSWERING and answered_part(case, row)):
                found.setdefault(parts[requirement], []).append(row.key)
    return found


def orphan_doubts(case: Case, model: Examined) -> list[str]:
    """An answer whose requirement is deleted may be about any budget that now has none."""
    answers = all_answers(case) or {}
    if not (bare := [key for key in model.evidence.budgets if key not in answers]):
        return []
    orphans = case.recall(("statements", "orphans"), _orphans, ["The answers to the budgets are being read again."])
    return [f"{one} It may be about the budget of {bare[0]}. Link it again, or delete it." for one in orphans[:1]]


def _orphans(case: Case) -> list[str]:
    rows = [
        (row, _ANSWERING.get(row.type_name, "requirement"))
        for heading in case.headings()
        for one in heading.kind.record_types
        if isinstance(one, BudgetAnswer) or one.name in _ANSWERING
        for row in case.rows(heading.key, one)
        if isinstance(one, BudgetAnswer) or row["evidence"] or has_failed(row)
    ]
    case.fetch(key for row, column in rows for key in row[column])
    gone = ((row, key) for row, column in rows for key in row[column] if case.row(key) is None)
    return [f"{row.key} answers {key}, which is deleted." for row, key in gone]
