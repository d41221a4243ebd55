"""Finds the periods of each item, and adds them up."""

import math
from collections import defaultdict
from dataclasses import dataclass

from assessments.documents.core.case import Case
from assessments.documents.core.rows import Row, plain_name
from assessments.sheets.figures import exact
from fmea import reliability
from fmea.worksheet import records

USUAL_CONFIDENCE = 0.9


@dataclass(frozen=True)
class Service:
    failures: int
    hours: float

    @property
    def observed(self) -> float:
        return self.failures / self.hours

    @property
    def lower(self) -> float:
        return reliability.service_lower_bound(self.failures, self.hours, USUAL_CONFIDENCE)

    def upper(self, confidence: float | None = None) -> float:
        return reliability.service_bound(self.failures, self.hours, confidence or USUAL_CONFIDENCE)

    def __str__(self) -> str:
        return f"{self.failures} in {exact(self.hours)} h"


def periods_in(case: Case, document: str) -> list[Row]:
    return records(case, document, "service_period")


def named_by(case: Case, period: Row) -> list[Row]:
    """The items that bear the period's part number, or else its name or key."""

    def index() -> dict[str, list[Row]]:
        by_name, by_number = defaultdict(list), defaultdict(list)
        for item in records(case, period.document, "item"):
            by_number[plain_name(item["part_number"])].append(item)
            for name in {plain_name(item["name"]), plain_name(item.key)}:
                by_name[name].append(item)
        return {name: items for name, items in (by_name | by_number).items() if name}

    return case.remember(("fleet names", period.document), index).get(plain_name(period["item"]), [])


def items_served(case: Case, period: Row) -> list[Row]:
    """None where the name is shared by items that need not be alike."""
    items = named_by(case, period)
    numbers = {plain_name(item["part_number"]) or item.key for item in items}
    return items if len(numbers) == 1 else []


def unplaced_periods(case: Case, document: str) -> list[Row]:
    def collect() -> list[Row]:
        return [period for period in periods_in(case, document) if not items_served(case, period)]

    return case.remember(("fleet unplaced", document), collect)


def periods_of(case: Case, item: Row) -> list[Row]:
    def index() -> dict[str, list[Row]]:
        found = defaultdict(list)
        for period in periods_in(case, item.document):
            for one in items_served(case, period):
                found[one.key].append(period)
        return found

    return case.remember(("fleet periods", item.document), index).get(item.key, [])


def history_of(case: Case, item: Row) -> list[tuple[str, Service]]:
    """By period, after what the item's own cells state. A half-filled period is left to a doubt."""
    stated = [(item.key, item["service_failures"], item["service_hours"])]
    stated += ((one["period"] or one.key, one["removals"], one["hours"]) for one in periods_of(case, item))
    return [(name, Service(count, hours)) for name, count, hours in stated if None not in (count, hours)]


def service_of(case: Case, item: Row) -> Service | None:
    if item["service_hours"] is None and not periods_of(case, item):
        return None
    history = [one for _, one in history_of(case, item)]
    hours = math.fsum(one.hours for one in history)
    return Service(sum(one.failures for one in history), hours) if hours else None
