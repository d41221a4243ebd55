"""Development assurance levels, from the minimal cut sets of development errors (ARP4754A, section 5.2)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from assessments.documents.core.case import Case
from assessments.documents.core.findings import ERROR, Finding
from assessments.documents.core.registry import RECORD_TYPES
from assessments.documents.core.rows import Row
from assessments.projects.rules import ASSURANCE_LEVELS, CLASSES
from assessments.systems.aircraft_level import with_gathered
from assessments.systems.assigned_levels import Need as Need
from assessments.systems.assigned_levels import (
    assigned_level_findings,
    conditions_of,
    level_findings,
    need_for,
    own_need,
    strictest,
    subject_of,
)
from assessments.systems.commoncause import cited_analyses
from assessments.systems.evidence import Examined
from assessments.systems.judgement import Judgement, Standing, listed
from assessments.systems.weighing import attached_names

# For each class: one member alone, each of a pair, and the others. Levels sort strictest first.
OPTIONS = {"catastrophic": "ABC", "hazardous": "BCD", "major": "CDE", "minor": "DDE", "no_safety_effect": "EEE"}
UNASSIGNED = "Z"
UNCHECKED = "Not all cut sets of development errors are known, so the assurance levels are not checked."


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


def assignments_by_error(assignments: Iterable[Row]) -> dict[str, Row]:
    """Of several for one error, the laxest counts."""
    return {key: row for row in sorted(assignments, key=lambda row: row["level"] or UNASSIGNED) for key in row["error"]}


def provided(case: Case, document: str, type_name: str) -> list[Row]:
    """The assignments or achievements that count for a PSSA or an SSA."""
    own = with_gathered(case, document)
    cited = (key for details in own for key in details.values.get("pssas", ()) if case.row(key))
    record_type = RECORD_TYPES[type_name]
    holders = (key for key in dict.fromkeys((*(one.key for one in own), *cited)))
    return [
        row
        for key in holders
        if record_type in case.heading(key).kind.record_types
        for row in case.rows(key, record_type)
    ]


def needed_levels(
    case: Case, document: str, standings: "Iterable[Standing]", rows: Mapping[str, Row]
) -> dict[str, Need]:
    """Each development error's key to the strictest level that any condition asks of it."""
    return _needs(case, document, [(one.key, one.judgement) for one in standings], rows)


def _needs(
    case: Case, document: str, judged: Sequence[tuple[str, Judgement]], rows: Mapping[str, Row]
) -> dict[str, Need]:
    needs: dict[str, Need] = {}

    def assigned(error: str) -> str:
        return (rows[error]["level"] if error in rows else "") or UNASSIGNED

    def rank(error: str) -> tuple[str, str]:
        return assigned(error), needs[error].level if error in needs else UNASSIGNED

    sets = [
        (mixed, errors, condition, judgement)
        for condition, judgement in judged
        for mixed, some in ((False, judgement.evidence.error_sets), (True, judgement.evidence.mixed_error_sets))
        for errors in some or ()
        if errors
    ]
    # Lone errors first: one that needs the full level anyway then leads its other sets.
    for mixed, errors, condition, judgement in sorted(sets, key=lambda entry: (len(entry[1]), entry[0])):
        rule, model = case.profile.rule(judgement.objective.classification), judgement.model
        if rule is None or model is None:
            continue
        members = sorted(errors, key=rank)
        levels, how = [rule.assurance_level] * len(members), "" if mixed else "alone"
        if len(members) > 1:
            how = _dependence(case, document, model, members, rows)
            if not how:
                levels, how = levels_for(list(map(assigned, members)), rule.classification, rule.assurance_level)
            how = f"as one of {listed(sorted(members))} ({how})"
        for error, level in zip(members, levels, strict=True):
            beside = "together with failures" if mixed else ""
            if mixed and error in rows and rows[error]["failure_credit"]:
                level = option_levels(rule.classification, rule.assurance_level)[1]
                beside += f", for which {rows[error].key} takes credit"
            if error not in needs or level < needs[error].level:
                words = filter(None, (f"It causes {condition}", CLASSES[rule.classification].lower(), how, beside))
                needs[error] = Need(level, f"{', '.join(words)}.")
    return needs


def unassured_errors(case: Case, document: str, judgement: Judgement) -> list[str]:
    """The figure leaves development errors out, so it stands only where their levels answer for them."""
    evidence = judgement.evidence
    if case.profile.rule(judgement.objective.classification) is None:
        return []
    if evidence.error_sets is None or evidence.mixed_error_sets is None:
        return [UNCHECKED]
    if not evidence.error_sets and not evidence.mixed_error_sets:
        return []
    rows = assignments_by_error(provided(case, document, "assignment"))
    achievements = provided(case, document, "achievement") if case.heading(document).kind_name == "ssa" else None
    return [
        f"The development error {error} needs level {need.level}, and {gap}."
        for error, need in sorted(_needs(case, document, [("", judgement)], rows).items())
        if (gap := _gap(case, need.level, rows.get(error), achievements))
    ]


def assignments_by_condition(case: Case, document: str) -> dict[str, list[Row]]:
    """Those that answer for a condition without a cut set."""

    def collect() -> dict[str, list[Row]]:
        found: dict[str, list[Row]] = {}
        for row in provided(case, document, "assignment"):
            for condition in conditions_of(case, row) if row["error"] or row["function"] or row["item"] else ():
                found.setdefault(condition.key, []).append(row)
        return found

    return case.remember(("assignments by condition", document), collect)


def assignments_behind(case: Case, document: str, conditions: Iterable[str]) -> list[str]:
    found = assignments_by_condition(case, document)
    return [row.key for key in conditions for row in found.get(key, ())]


def unassured_subjects(case: Case, document: str, condition: Row) -> list[str]:
    """The functions and items that can cause the condition, and lack its level."""
    rows = assignments_by_condition(case, document).get(condition.key)
    if not rows or (need := need_for(case, condition)) is None:
        return []
    achievements = provided(case, document, "achievement") if case.heading(document).kind_name == "ssa" else None
    return [
        f"“{subject_of(case, row) or row.title}” needs level {need.level}, and {gap}."
        for row in rows
        if (gap := _gap(case, need.level, row, achievements))
    ]


def need_of(case: Case, assignment: Row, by_error: Mapping[str, Need]) -> Need | None:
    return strictest([*map(by_error.get, assignment["error"]), own_need(case, assignment)])


def achieved_against_need(
    case: Case, document: str, standings: Iterable[Standing]
) -> Iterator[tuple[Row, Need | None, str]]:
    """Each of an SSA's achievements, with the level that is needed today and what is lacking for it."""
    rows = assignments_by_error(provided(case, document, "assignment"))
    needs, achievements = needed_levels(case, document, standings, rows), provided(case, document, "achievement")
    for row in case.rows(document, RECORD_TYPES["achievement"]):
        assignment = case.linked(row, "assignment")
        need = need_of(case, assignment, needs) if assignment else None
        yield row, need, _gap(case, need.level, assignment, achievements) if need else ""


def _gap(case: Case, level: str, assignment: Row | None, achievements: Sequence[Row] | None) -> str:
    """A PSSA has no `achievements`: it only assigns."""
    if assignment is None or not assignment["level"]:
        return "none is assigned"
    if assignment["level"] > level:
        return f"{assignment.key} assigns {assignment['level']}"
    own = [row for row in achievements or () if assignment.key in row["assignment"]]
    if link := next(case.doubtful_links([assignment, *own]), None):
        return f"the link from {link.row.key} to {link.source} is {'broken' if link.broken else 'suspect'}"
    if low := next((row for row in own if row["level"] > level), None):
        return f"{low.key} achieves {low['level']}"
    shown = any(row["level"] and (row["reference"] or attached_names(case, row)) for row in own)
    return "" if shown or achievements is None else "nothing shows that it was achieved"


def _dependence(case: Case, document: str, model: Examined, errors: Sequence[str], rows: Mapping[str, Row]) -> str:
    if not all(error in rows and rows[error]["independence"] for error in errors):
        return "independence not shown"
    for analysis, row in cited_analyses(case, document):
        for key in dict.fromkeys((model.named, model.key)):
            if denial := analysis.denies_independence(case, row, key, errors):
                return f"{row.key}: {denial}"
    return ""


def assurance_findings(
    case: Case, document: str, standings: "list[Standing]", assignments: Iterable[Row]
) -> Iterator[Finding]:
    rows = assignments_by_error(assignments := list(assignments))
    for error, need in needed_levels(case, document, standings, rows).items():
        row = rows.get(error)
        remedy = "Raise the level, show independence, or take credit for the failures beside it."
        yield from level_findings(row.key if row else error, row["level"] if row else "", need, remedy)
    yield from assigned_level_findings(case, assignments)
    for one in standings:
        evidence = one.judgement.evidence
        if one.row and None in (evidence.error_sets, evidence.mixed_error_sets) and evidence.per_flight is not None:
            yield Finding("assurance_unchecked", ERROR, one.row.key, UNCHECKED, "Check them by other means.")
