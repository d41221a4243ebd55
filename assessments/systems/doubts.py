"""Reasons not to trust a verdict that lie outside its evidence."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial

from assessments.documents.core.case import Case
from assessments.documents.core.lineage import PhaseOnly, unread_doubts, unread_text
from assessments.documents.core.protocols import Evidence, LatentEvent
from assessments.documents.core.registry import RECORD_TYPES
from assessments.documents.core.rows import Row
from assessments.fha.classes import governing_class, is_worse
from assessments.fha.records import FAILURE_CONDITION
from assessments.projects.phases import phases_in
from assessments.sheets.figures import exact
from assessments.systems.aircraft_level import with_gathered

# The links on which a condition's class, or a requirement's budget, was decided.
GROUNDS = ("aircraft_conditions", "derives_from", "combines", "situations", "assumptions")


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
    doubts += [f"Validation rejected {row.key}." for row in above if row.values.get("validation") == "rejected"]
    for row in conditions:
        doubts += (doubt.message for doubt in unread_doubts(row, ["phase_classes"]))
        parts = filter(None, map(case.row, row["combines"]))
        if worse := next((one for one in parts if is_worse(governing_class(one), governing_class(row))), None):
            doubts.append(f"{row.key} has a milder class than {worse.key}, which is part of it.")
    return doubts + assumption_doubts(case, *conditions)


def phase_doubts(condition: Row, limits: Iterable[PhaseOnly]) -> list[str]:
    phases = phases_in(condition["phase"])
    return [
        f"{one.record} is summed for the phase “{one.phase}”, where {one.lacks} has another effect. "
        f"That does not cover the phases of {condition.key}."
        for one in limits
        if not (phases and phases <= phases_in(one.phase))
    ]


def maintenance_doubts(case: Case, document: str, events: Iterable[LatentEvent]) -> list[str]:
    """The checks that the figure counts on, and of which an SSA says that they will not be done in time."""
    if case.edition < 3 or not (events := list(events)) or case.heading(document).kind_name != "ssa":
        return []
    tasks = _tasks(case, (ssa.key for ssa in with_gathered(case, document)))
    doubts = []
    for event in events:
        for shorter, hours in ((False, event.check_interval_hours), (True, event.shorter_check_hours)):
            if not hours or hours >= case.profile.life_hours:
                continue
            for key in (event.key, *event.lenders):
                own = _finding(tasks, key, shorter=shorter)
                if not (lapse := _lapse_among(own, hours)) and not _is_settled(own, hours):
                    # A system's SSA has the tasks for its events, wherever else those are used.
                    elsewhere = partial(_lapse_elsewhere, key=key, hours=hours, shorter=shorter)
                    name = f"{'shorter ' * shorter}check of {key} every {exact(hours)} h"
                    lapse = case.observe(name, elsewhere, outdates=True)
                if lapse:
                    doubts.append(f"The result counts on a check of {key} every {exact(hours)} h, but {lapse}.")
    return list(dict.fromkeys(doubts))


def unused_check_doubts(case: Case, document: str, evidence: Evidence) -> list[str]:
    """A task that finds a failure only now and then says that it is latent."""
    if case.edition < 3 or case.heading(document).kind_name != "ssa":
        return []
    unread: list[tuple[str, str, float]] = []
    periodic = case.recall(("periodic tasks", document), partial(_periodic_tasks, document=document), unread)
    if periodic is unread:
        return [f"The tasks of {document} are being read again."]
    excused = {*(one.key for one in evidence.latent_events), *evidence.single_failures}
    return [
        f"{task} finds {key} every {exact(hours)} h, but the result takes it to be evident."
        for task, key, hours in periodic
        if key in evidence.actuals and key not in excused
        if (row := case.row(key)) and row.values.get("model") == "evident"
    ]


def _periodic_tasks(case: Case, document: str) -> list[tuple[str, str, float]]:
    return [
        (task.key, key, hours)
        for task in _tasks(case, (ssa.key for ssa in with_gathered(case, document)))
        if (hours := task["published_interval"] or 0) > case.profile.flight_hours and task["status"] != "rejected"
        for key in task["finds"]
    ]


def _tasks(case: Case, documents: Iterable[str]) -> list[Row]:
    return [task for key in documents for task in case.rows(key, RECORD_TYPES["maintenance_task"])]


def _finding(tasks: list[Row], key: str, *, shorter: bool) -> list[Row]:
    return [task for task in tasks if key in task["finds"] and bool(task["shorter_check"]) == shorter]


def _lapse_elsewhere(case: Case, key: str, hours: float, *, shorter: bool) -> str:
    def index() -> dict[str, list[Row]]:
        found = defaultdict(list)
        for task in _tasks(case, (one.key for one in case.headings() if one.kind_name == "ssa")):
            for event in task["finds"]:
                found[event].append(task)
        return found

    return _lapse_among(_finding(case.remember("tasks by event", index).get(key, []), key, shorter=shorter), hours)


def _is_settled(tasks: list[Row], hours: float) -> bool:
    return any(
        (task["status"] != "candidate" or task["published_interval"]) and not _lapse(task, hours) for task in tasks
    )


def _lapse_among(tasks: list[Row], hours: float) -> str:
    """A candidate may take the place of a lapsed task in its own SSA, but says nothing against another's."""
    if _is_settled(tasks, hours):
        return ""
    by_ssa = ([task for task in tasks if task.document == ssa] for ssa in dict.fromkeys(one.document for one in tasks))
    return next(filter(None, (_all_lapse(some, hours) for some in by_ssa)), "")


def _all_lapse(tasks: list[Row], hours: float) -> str:
    lapses = [_lapse(task, hours) for task in tasks]
    return f"{tasks[0].key} is {lapses[0]}" if lapses and all(lapses) else ""


def _lapse(task: Row, hours: float) -> str:
    if task["status"] == "rejected":
        return "rejected"
    if text := unread_text(task, "status"):
        return f"“{text}”, which could not be imported"
    if text := unread_text(task, "published_interval"):
        return f"published for “{text}”, which could not be imported"
    published = task["published_interval"]
    return f"published for every {exact(published)} h" if published is not None and published > hours else ""
