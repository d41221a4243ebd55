"""Holds the checks that a figure counts on against the maintenance tasks."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial

from assessments.documents.core.case import Case
from assessments.documents.core.lineage import unread_text
from assessments.documents.core.protocols import LatentEvent
from assessments.documents.core.registry import RECORD_TYPES
from assessments.documents.core.rows import Row
from assessments.sheets.figures import exact
from assessments.systems.aircraft_level import with_gathered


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


def lapses_of_twins(case: Case, event: LatentEvent, twins: Iterable[str]) -> list[str]:
    """Of the tasks that find the same failure under another key, unless one of its own is settled."""
    tasks, hours = all_tasks(case), event.check_interval_hours
    if hours >= case.profile.life_hours or _is_settled(_finding(tasks, event.key, shorter=False), hours):
        return []
    lapses = ((key, _lapse_among(_finding(tasks, key, shorter=False), hours)) for key in twins)
    said = f"The result counts on a check of {event.key} every {exact(hours)} h"
    return [f"{said}, but {key} is the same failure, and {lapse}." for key, lapse in lapses if lapse]


def lapsed_failures(case: Case) -> list[str]:
    """Those for which some task is rejected, or later than their own check interval."""
    found = ((task, row) for task in all_tasks(case) if _lapse(task, 0) for row in map(case.row, task["finds"]) if row)
    return list(dict.fromkeys(row.key for task, row in found if _lapse(task, row.values.get("check_interval") or 0)))


def _tasks(case: Case, documents: Iterable[str]) -> list[Row]:
    return [task for key in documents for task in case.rows(key, RECORD_TYPES["maintenance_task"])]


def all_tasks(case: Case) -> list[Row]:
    return _tasks(case, (one.key for one in case.headings() if one.kind_name == "ssa"))


def _finding(tasks: list[Row], key: str, *, shorter: bool) -> list[Row]:
    return [task for task in tasks if key in task["finds"] and bool(task["shorter_check"]) == shorter]


def _lapse_elsewhere(case: Case, key: str, hours: float, *, shorter: bool) -> str:
    def index() -> dict[str, list[Row]]:
        found = defaultdict(list)
        for task in all_tasks(case):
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
