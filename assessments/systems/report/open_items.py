"""All that is still to be done or decided before the assessment stands without reservation."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from assessments.documents.cases.effects import flips
from assessments.documents.cases.snapshots import FrozenCase
from assessments.documents.core.blocks import Block, Text
from assessments.documents.core.findings import ERROR
from assessments.documents.core.table import Cell, Table, records_cell, words_cell
from assessments.documents.core.words import NOTE, CrossReference, Line, Reference, Sentence
from assessments.reports.tables import dense
from assessments.sheets.figures import duration
from assessments.systems.assurance import assignments_by_condition, provided
from assessments.systems.judgement import Standing, listed
from assessments.systems.listings import title_of, verdict_cell
from assessments.systems.report.assessment import Assessment, is_settled, worst_first
from assessments.systems.report.inputs import gaps_of_fhas
from assessments.systems.report.results import at_most, objections

MOST_POINTS = 4
# The codes of the signed findings that leave something open, by what they are about.
ASSURANCE = ("no_assurance_level", "assurance_level_low", "assurance_unchecked", "assurance_not_shown")
TASKS = ("task_rejected", "interval_exceeded", "open_task")
_BUDGETS = ("budget_exceeded", "budget_above_objective", "overallocated")


@dataclass(frozen=True)
class OpenItem:
    about: Reference
    state: Cell
    points: Sequence[str]


def open_items(assessment: Assessment) -> list[OpenItem]:
    return [
        *_verdicts(assessment.with_systems),
        *_requirements(assessment),
        *_others(assessment),
        *_errors(assessment),
        *_on_the_drafts(assessment),
    ]


def _verdicts(standings: Iterable[Standing]) -> Iterator[OpenItem]:
    for one in (one for one in worst_first(standings) if not is_settled(one.judgement)):
        shown, action = verdict_cell(one), one.row and one.row.values.get("corrective_action")
        points = at_most(objections(one.judgement), MOST_POINTS) + [f"Corrective action: {action}"] * bool(action)
        yield OpenItem(Reference(one.key, one.wording), Cell(shown.text, tone=shown.tone), points)


def _doubtful(state: str) -> Cell:
    return Cell(state, tone="doubt")


def _requirements(assessment: Assessment) -> Iterator[OpenItem]:
    yield from _verdicts(one for some in assessment.verifications.values() for one in some)
    for row in assessment.requirements:
        about = Reference(row.key, row.title)
        if row["validation"] == "rejected":
            yield OpenItem(about, Cell("Rejected", tone="bad"), ["Validation rejected this requirement."])
        elif not assessment.preliminary and not assessment.verifications[row.key]:
            yield OpenItem(
                about, _doubtful("Not shown"), [f"It has no row under Verification in {assessment.document}."]
            )
    if assessment.preliminary and (keys := [row.key for row in assessment.requirements if not row["validation"]]):
        said = f"These requirements are not validated yet: {listed(keys, 30)}."
        yield OpenItem(Reference(assessment.document), _doubtful("Not validated"), [said])


def _others(assessment: Assessment) -> Iterator[OpenItem]:
    case = assessment.case

    def about(key: str) -> Reference:
        return Reference(key or assessment.document, title_of(case, key) if key else "")

    for row in assessment.assumptions:
        if row["status"] == "refuted":
            yield OpenItem(
                about(row.key), Cell("Refuted", tone="bad"), ["What rests on this assumption does not hold."]
            )
        elif row["status"] != "confirmed":
            who = f" Responsible: {row['responsible']}." * bool(row["responsible"])
            yield OpenItem(about(row.key), _doubtful("Open"), [f"This assumption is not confirmed yet.{who}"])
    for key, gap in gaps_of_fhas(assessment):
        yield OpenItem(about(key), _doubtful("Open in the FHA"), [gap])
    if (left := without_errors(assessment)) and provided(case, assessment.document, "assignment"):
        point = f"Nothing here shows the development assurance for {listed(left, 12)}."
        yield OpenItem(Reference(assessment.document), _doubtful("Shown in part"), [point])
    for row, said in assessment.analyses:
        if said.tone != "good":
            state = Cell("Unresolved", tone="bad") if said.tone == "bad" else _doubtful("Open")
            yield OpenItem(Reference(row.key, case.heading(row.document).title), state, [said.text])
    for key, hours in () if assessment.preliminary else assessment.checks_without_task:
        point = f"The result counts on a check every {duration(hours)}, which no maintenance task provides."
        yield OpenItem(about(key), _doubtful("No task"), [point])
    signed = (one for one in assessment.findings if one.code in (*ASSURANCE, *TASKS, *_BUDGETS))
    waived = {one.id for one in assessment.findings if one.waiver}
    for one in (*assessment.latent_findings, *signed):
        # A finding's record may be one that the snapshot does not keep, which then goes by its key.
        yield OpenItem(about(one.record), _doubtful("Waived" if one.id in waived else "Open"), [one.message])


def without_errors(assessment: Assessment) -> list[str]:
    """The conditions that need a level, and for which neither a development error nor an assignment answers."""
    assigned = assignments_by_condition(assessment.case, assessment.document)
    modelled = assigned.keys() | {
        one.key
        for one in assessment.with_systems
        if one.judgement.evidence.error_sets or one.judgement.evidence.mixed_error_sets
    }
    rules = {
        one.key: assessment.case.profile.rule(one.judgement.objective.classification) for one in assessment.with_systems
    }
    return [
        f"{key} (level {rule.assurance_level})"
        for key, rule in rules.items()
        if rule and rule.assurance_level != "E" and key not in modelled
    ]


def _errors(assessment: Assessment) -> Iterator[OpenItem]:
    """So that no error, of whatever check, leaves the list empty."""
    if errors := [one for one in assessment.findings if one.severity == ERROR]:
        keys = list(dict.fromkeys(one.record or assessment.document for one in errors))
        state = _doubtful("Waived") if all(one.waiver for one in errors) else Cell("Errors", tone="bad")
        yield OpenItem(Reference(assessment.document), state, [f"The automatic checks found errors in {listed(keys)}."])


def _on_the_drafts(assessment: Assessment) -> Iterator[OpenItem]:
    case = assessment.case
    for one in flips(case.snapshot.get("differences_from_live", ())) if isinstance(case, FrozenCase) else ():
        point = (
            f"It is “{one.before}” on the pinned releases, and was “{one.after}” on the drafts when this was submitted."
        )
        yield OpenItem(Reference(one.key, one.title), _doubtful("Differs on the drafts"), [point])


def open_item_blocks(items: Sequence[OpenItem]) -> Iterator[Block]:
    rows = [
        (str(number), records_cell([one.about]), one.state, words_cell(*(Line(Sentence(text)) for text in one.points)))
        for number, one in enumerate(items, 1)
    ]
    yield dense(Table.of("Open items", ("No.", "About", "State", "What is open"), rows)) if rows else Text("None.")
    yield Text(["All that the automatic checks said, and each waiver, is in ", CrossReference("findings"), "."], NOTE)
