"""Reasons not to trust a verdict that lie outside its evidence."""

import math
from collections.abc import Sequence

from assessments.documents.core.case import Case
from assessments.documents.core.lineage import PhaseOnly, unread_doubts
from assessments.documents.core.rows import Row
from assessments.fha.classes import governing_class, is_worse, read_phase_classes
from assessments.fha.phases import phases_by_class
from assessments.fha.records import FAILURE_CONDITION
from assessments.projects.phases import phases_in
from assessments.projects.rules import NO_SAFETY_EFFECT
from assessments.sheets.figures import figure_beside
from assessments.systems.evidence import Examined
from assessments.systems.judgement import MET, Judgement, listed

# The links on which a condition's class, or a requirement's budget, was decided.
GROUNDS = ("aircraft_conditions", "derives_from", "combines", "situations", "assumptions", "assumes", "avoidance")


def link_doubts(case: Case, row: Row, column: str) -> list[str]:
    """For a column with one link, which must be there."""
    if not row[column]:
        return [f"{row.type.stored_columns[column].label} is empty."]
    key = row[column][0]
    if (source := case.row(key)) is None:
        return [f"{key} is deleted."]
    if row.confirmed.get(column, {}).get(key) != case.fingerprint(source):
        return [f"{key} has changed since {row.key} was linked to it. Confirm the link if it still holds."]
    return []


def assumption_doubts(case: Case, *rows: Row) -> list[str]:
    keys = dict.fromkeys(key for row in rows for key in row["assumptions"])
    states = {key: one["status"] if (one := case.row(key)) else "deleted" for key in keys}
    doubts = [
        f"It rests on {key}, which is {state}." for key, state in states.items() if state in ("refuted", "deleted")
    ]
    present = filter(None, map(case.row, keys if case.edition >= 3 else ()))
    return doubts + [doubt.message for one in present for doubt in unread_doubts(one, ["status"])]


def budget_of(case: Case, requirement: Row) -> float | None:
    part = case.linked(requirement, "budget_of")
    return part["budget"] if part else None


def budget_doubts(case: Case, requirement: Row) -> list[str]:
    if not requirement["budget_of"] or (budget_of(case, requirement) is None and case.linked(requirement, "budget_of")):
        return [f"{requirement.key} carries no budget."]
    return link_doubts(case, requirement, "budget_of") + objective_doubts(case, requirement)


def sources_above(case: Case, row: Row) -> list[Row]:
    """A condition with those that it contributes to, or a requirement with all up to the conditions it derives from."""
    column = "aircraft_conditions" if row.type is FAILURE_CONDITION else "derives_from"
    found, keys = [row], {row.key}
    for one in found:
        for key in one.values.get(column, ()):
            if key not in keys and (source := case.row(key)):
                keys.add(key)
                found.append(source)
    return found


def objective_doubts(case: Case, source: Row) -> list[str]:
    """Why the class of a condition, or the budget of a requirement, may no longer be what is needed."""
    if case.edition < 3:
        return []
    above = {row.key: row for one in sources_above(case, source) for row in sources_above(case, one)}.values()
    conditions = [row for row in above if row.type is FAILURE_CONDITION]
    doubts = [
        f"{link} Review {link.row.key} in {link.row.document}."
        for link in case.doubtful_links(above)
        # A deleted assumption has its own words.
        if link.column.name in GROUNDS and not (link.broken and link.column.name == "assumptions")
    ]
    doubts += [doubt for row in above for doubt in _rejection_doubts(row)]
    for row in conditions:
        doubts += (doubt.message for doubt in unread_doubts(row, ["phase_classes"]))
        parts = filter(None, map(case.row, row["combines"]))
        if worse := next((one for one in parts if is_worse(governing_class(one), governing_class(row))), None):
            doubts.append(f"{row.key} has a milder class than {worse.key}, which is part of it.")
    return doubts + assumption_doubts(case, *conditions)


def _rejection_doubts(row: Row) -> list[str]:
    """Of a requirement, or of an assumption that one derives from."""
    if row.type_name == "assumption" and row["status"] == "refuted":
        return [f"It rests on {row.key}, which is refuted."]
    return [f"Validation rejected {row.key}."] * (row.values.get("validation") == "rejected")


def phase_doubts(case: Case, condition: Row, limits: Sequence[PhaseOnly]) -> list[str]:
    if not limits:
        return []
    classes = read_phase_classes(condition["phase_classes"])
    judged = {governing_class(condition), *(set(classes.values()) - {NO_SAFETY_EFFECT} if case.edition >= 4 else ())}
    phases = phases_in(",".join((condition["phase"], *(phase for phase, one in classes.items() if one in judged))))
    return [
        f"{one.record} is summed for the phase “{one.phase}”, where {one.lacks} has another effect. "
        f"That does not cover the phases of {condition.key}."
        for one in limits
        if not (phases and phases <= phases_in(one.phase))
    ]


def early_end_doubts(case: Case, condition: Row, model: Examined) -> list[str]:
    """For events whose exposure ends before the condition's phases begin, or for all if all end before those do."""
    flown, doubts = [phase.name for phase in case.profile.phases], []
    for classification, phases in phases_by_class(condition, case.profile).items() if model.cut_off else ():
        if classification == NO_SAFETY_EFFECT or not (own := [name for name in flown if name in phases]):
            continue
        ends = {key: flown.index(phase) for key, phase in model.cut_off}
        is_all = model.all_cut_off and max(ends.values()) <= flown.index(own[-1])
        phase = own[-1] if is_all else own[0]
        if early := [key for key, end in ends.items() if end <= flown.index(phase)]:
            doubts.append(
                f"{condition.key} applies in {phase}, but the exposure of {listed(early)} ends before that. Expose "
                "each to the end of that phase; or, if it cannot fail later, give it a rate of 0 under Rates by phase."
            )
    return doubts


def unnoticed_doubts(judgement: Judgement) -> list[str]:
    """A top event is not evident where a latent failure alone is that event. The margin must cover either reading."""
    unnoticed, limit = judgement.evidence.unnoticed, judgement.objective.per_flight
    if judgement.verdict != MET or judgement.model is None or limit is None:
        return []
    if (highest := (judgement.per_flight or 0.0) + math.fsum(unnoticed.values())) <= limit:
        return []
    keys = sorted(unnoticed, key=lambda key: -unnoticed[key])
    return [
        f"The top event of {judgement.model.key} is said to be evident, but {listed(keys)} can cause it alone and stay "
        f"hidden. The result may then be {figure_beside(highest, limit)} per flight. "
        "Untick “The top event is evident”, or correct the latency."
    ]
