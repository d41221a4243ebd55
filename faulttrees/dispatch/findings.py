"""The checks of a dispatch table. An item that is given no category blocks nothing by its verdict."""

from collections.abc import Iterator

from assessments.documents.core.case import Case
from assessments.documents.core.findings import ERROR, WARNING, Finding
from assessments.documents.core.rows import Row
from assessments.items.names import plain_item
from assessments.systems.judgement import MET, NOT_MET, listed
from faulttrees.dispatch.columns import NO_DISPATCH
from faulttrees.dispatch.engine.intervals import DAYS, STATED
from faulttrees.dispatch.judging import outcome_of
from faulttrees.dispatch.outcome import Item
from faulttrees.dispatch.questions import assessments_of, candidates_of, questions_of


def uncovered_assessments(case: Case, document: str) -> list[str]:
    """The project's SSAs, or its PSSAs while it has none."""
    covered = {one.key for one in assessments_of(case, document)}
    ssas, pssas = ([one.key for one in case.headings() if one.kind_name == kind] for kind in ("ssa", "pssa"))
    return [key for key in ssas or pssas if key not in covered]


def dispatch_findings(case: Case, document: str) -> Iterator[Finding]:
    outcome = outcome_of(case, document)
    if not outcome.conditions:
        remedy = "Name an SSA or a PSSA under Details."
        yield Finding("no_conditions", ERROR, "", "It covers no failure condition.", remedy, waivable=False)
    elif uncovered := uncovered_assessments(case, document):
        message = f"The items are not judged against the conditions of {listed(uncovered)}."
        yield Finding("uncovered_assessment", WARNING, "", message, "Name them under Details.")
    if case.profile.hours_per_day is None and any(one.category in DAYS for one in outcome.items):
        message = "The project gives no flight hours a day, so a day counts as 24."
        yield Finding("no_hours_per_day", WARNING, "", message, "Give them in the flight profile.")
    for row, item in zip(candidates_of(case, document), outcome.items, strict=True):
        yield from _of_cells(row)
        if not outcome.stale and (plain_item(row["item"]) or row["failures"]):
            yield from _of_verdict(item)
    for one in (one for one in outcome.together if one.verdict != MET and not outcome.stale):
        message = f"With all chosen intervals together, {one.condition.key} is {one.verdict}. {one.reasons[0]}"
        if one.verdict == NOT_MET:
            yield Finding("together_not_met", ERROR, "", message, f"Shorten the intervals of {listed(one.items)}.")
        else:
            yield Finding("together_not_shown", ERROR, "", message, "Mend what the reason names.", waivable=False)
    if nameless := questions_of(case, document).nameless():
        message = f"No candidate's item can be found in {listed(nameless)}, since nothing says what they are of."
        yield Finding("nameless_failures", WARNING, "", message, "Name their items, or link them under Failures.")


def _of_cells(row: Row) -> Iterator[Finding]:
    if not (plain_item(row["item"]) or row["failures"]):
        yield Finding("nothing_named", ERROR, row.key, "It names no item and no failure.", "Fill in one of them.")
    if row["interval"] and row["category"] != STATED:
        message = "It has an interval, which counts only for category A."
        yield Finding("interval_unused", ERROR, row.key, message, "Choose category A, or empty the interval.")


def _of_verdict(item: Item) -> Iterator[Finding]:
    if not item.category:
        remedy = "Choose its category, or No dispatch."
        yield Finding("no_category", WARNING, item.key, f"{item.title} has no repair category.", remedy)
    elif item.category != NO_DISPATCH and item.verdict != MET:
        message = f"Dispatch with {item.title} inoperative is {item.verdict}. {item.reasons[0]}"
        if item.verdict == NOT_MET:
            yield Finding("dispatch_not_met", ERROR, item.key, message, "Choose a shorter interval, or No dispatch.")
        else:
            yield Finding(
                "dispatch_not_shown", ERROR, item.key, message, "Mend what the reason names.", waivable=not item.held
            )
