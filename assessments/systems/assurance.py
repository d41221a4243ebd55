"""Development assurance levels, from the minimal cut sets of development errors (ARP4754A, section 5.2)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from assessments.documents.case import Case
from assessments.documents.findings import ERROR, Finding
from assessments.documents.rows import Row
from assessments.projects.rules import ASSURANCE_LEVELS, CLASSES
from assessments.systems.commoncause import cited_analyses
from assessments.systems.standings import Standing
from assessments.systems.verdicts import listed

# For each class: one member alone, each of a pair, and the others. Levels sort strictest first.
OPTIONS = {"catastrophic": "ABC", "hazardous": "BCD", "major": "CDE", "minor": "DDE", "no_safety_effect": "EEE"}
UNASSIGNED = "Z"


def option_levels(classification: str, full: str) -> tuple[str, str]:
    """The levels of a pair and of the others, where the project's rules ask `full` of a member alone.

    A laxer rule set only caps them, and a stricter one raises them in step.
    """
    alone, pair, others = map(ASSURANCE_LEVELS.index, OPTIONS[classification])
    asked = ASSURANCE_LEVELS.index(full)
    stricter = max(alone - asked, 0)
    return ASSURANCE_LEVELS[max(pair - stricter, asked)], ASSURANCE_LEVELS[max(others - stricter, asked)]


def levels_for(assigned: Sequence[str], classification: str, full: str) -> tuple[list[str], str]:
    """For independent members, strictest first: option 2 where only that fits their levels, otherwise option 1."""
    pair, others = option_levels(classification, full)
    rest = [others] * (len(assigned) - 2)
    if assigned[0] > full and assigned[1] <= pair:
        return [pair, pair, *rest], "option 2"
    return [full, others, *rest], "option 1"


@dataclass(frozen=True)
class Need:
    level: str
    grounds: str


def assignments_by_error(assignments: Iterable[Row]) -> dict[str, Row]:
    """Of several for one error, the laxest counts."""
    return {key: row for row in sorted(assignments, key=lambda row: row["level"] or UNASSIGNED) for key in row["error"]}


def needed_levels(case: Case, document: str, standings: Iterable[Standing], rows: Mapping[str, Row]) -> dict[str, Need]:
    """Each development error's key to the strictest level that any condition asks of it."""
    needs: dict[str, Need] = {}

    def assigned(error: str) -> str:
        return (rows[error]["level"] if error in rows else "") or UNASSIGNED

    def rank(error: str) -> tuple[str, str]:
        return assigned(error), needs[error].level if error in needs else UNASSIGNED

    sets = [(errors, one) for one in standings for errors in one.judgement.evidence.error_sets or () if errors]
    # Lone errors first: one that needs the full level anyway then leads its other sets.
    for errors, one in sorted(sets, key=lambda entry: len(entry[0])):
        rule, model = case.profile.rule(one.judgement.objective.classification), one.judgement.model
        if rule is None or model is None:
            continue
        members = sorted(errors, key=rank)
        levels, how = [rule.assurance_level] * len(members), "alone"
        if len(members) > 1:
            how = _dependence(case, document, model.key, members, rows)
            if not how:
                levels, how = levels_for(list(map(assigned, members)), rule.classification, rule.assurance_level)
            how = f"as one of {listed(sorted(members))} ({how})"
        for error, level in zip(members, levels, strict=True):
            if error not in needs or level < needs[error].level:
                needs[error] = Need(level, f"It causes {one.key}, {CLASSES[rule.classification].lower()}, {how}.")
    return needs


def _dependence(case: Case, document: str, model: str, errors: Sequence[str], rows: Mapping[str, Row]) -> str:
    if not all(error in rows and rows[error]["independence"] for error in errors):
        return "independence not shown"
    for analysis, row in cited_analyses(case, document):
        if denial := analysis.denies_independence(case, row, model, errors):
            return f"{row.key}: {denial}"
    return ""


def assurance_findings(
    case: Case, document: str, standings: list[Standing], assignments: Iterable[Row]
) -> Iterator[Finding]:
    rows = assignments_by_error(assignments)
    for error, need in needed_levels(case, document, standings, rows).items():
        row = rows.get(error)
        if row is None or not row["level"]:
            message = f"No assurance level is assigned; {need.level} is needed. {need.grounds}"
            remedy = "Assign it under Assurance levels in the PSSA, which an SSA must cite."
            yield Finding("no_assurance_level", ERROR, row.key if row else error, message, remedy)
        elif row["level"] > need.level:
            message = f"Level {row['level']} is assigned, but {need.level} is needed. {need.grounds}"
            yield Finding("assurance_level_low", ERROR, row.key, message, "Raise the level, or show independence.")
    for one in standings:
        if one.row and one.judgement.evidence.error_sets is None and one.judgement.per_flight is not None:
            message = "Not all cut sets of development errors are known, so the assurance levels are not checked."
            yield Finding("assurance_unchecked", ERROR, one.row.key, message, "Check them by other means.")
