"""What service says against a rate. Each doubt reaches the verdicts, and is an error of the FMEA."""

from collections.abc import Iterator

from assessments.documents.core.case import Case
from assessments.documents.core.findings import ERROR, Finding
from assessments.documents.core.lineage import Doubt
from assessments.documents.core.rows import Row, plain_name
from assessments.sheets.figures import figure
from fmea import rates
from fmea.fleet.columns import BOUND, SOURCES, UPDATE
from fmea.fleet.service import named_by, periods_in, periods_of, service_of, unplaced_periods
from fmea.modes import grouped, modes_by_item
from fmea.wording import same, some
from fmea.worksheet import item_name, records, stated


def rate_in_use(case: Case, item: Row) -> float | None:
    """Of one unit. An item that states no rate is rated by its modes."""
    if (rating := rates.item_rating(case, item)).ways:
        return rating.per_hour
    return _rate_of_modes(case, item)


def _rate_of_modes(case: Case, item: Row) -> float | None:
    modes = modes_by_item(case, item.document).get(item.key, ())
    total, count = rates.Total.of(rates.mode_rating(case, mode).per_hour for mode in modes), rates.installed(case, item)
    return total.value / count if modes and total.value is not None and count else None


def _rate_of_namesakes(case: Case, item: Row) -> float | None:
    """A mode that is only named after the item does not follow its rate, whatever governs that."""
    unlinked = any(not mode["part"] for mode in modes_by_item(case, item.document).get(item.key, ()))
    return _rate_of_modes(case, item) if unlinked else None


def _rate_of_parts(case: Case, assembly: Row) -> float | None:
    parts = rates.counted_parts(case, assembly)
    each = (rates.product(_rate_of_part(case, part), part["quantity"] or 1) for part in parts)
    return rates.Total.of(each).value if parts else None


def _rate_of_part(case: Case, part: Row) -> float | None:
    rate = rate_in_use(case, part)
    return _rate_of_parts(case, part) if rate is None else rate


def _worse_than(case: Case, item: Row, rate: float | None, whose: str) -> Iterator[Doubt]:
    if case.edition >= 4 and rate is not None and (service := service_of(case, item)) and service.lower > rate:
        message = (
            f"Service of {item.key} is significantly worse than {whose}, {figure(rate)} per hour: {service} "
            f"give at least {figure(service.lower)} at 90 % confidence."
        )
        yield Doubt("service_worse", item.key, message, "Correct the rates, or let the service data govern.")


def _period_doubts(case: Case, item: Row) -> Iterator[Doubt]:
    periods = periods_of(case, item)
    if unfinished := [one.key for one in periods if one["hours"] is None or one["removals"] is None]:
        message = f"The service of {item.key} leaves out {some(unfinished)}, for lack of hours or removals."
        yield Doubt("period_unfinished", unfinished[0], message, "Give both; the removals may be 0.")
    if periods and not service_of(case, item) and any(one["removals"] for one in periods):
        message = f"{item.key} has removals, but no hours in service."
        yield Doubt("period_unfinished", periods[0].key, message, "Give the hours.")
    for first, *others in grouped(periods, lambda one: plain_name(one["period"])).values():
        # Two operators may report the same month.
        if again := [one.key for one in others if plain_name(one["source"]) == plain_name(first["source"])]:
            message = f"{some(again)} repeats the period of {first.key}, whose hours thus count again for {item.key}."
            yield Doubt("period_repeated", again[0], message, "Delete one, or give each its own period or source.")


def of_item(case: Case, item: Row) -> Iterator[Doubt]:
    if item["service_hours"] or periods_of(case, item):
        yield from _period_doubts(case, item)
        worse = list(_worse_than(case, item, rate_in_use(case, item), "its rate in use"))
        yield from worse or _worse_than(case, item, _rate_of_namesakes(case, item), "the sum of its modes")


def of_parts(case: Case, assembly: Row) -> Iterator[Doubt]:
    """Whatever governs the assembly's own rate, its parts' modes go on with theirs."""
    if assembly["service_hours"] or periods_of(case, assembly):
        yield from _period_doubts(case, assembly)
        yield from _worse_than(case, assembly, _rate_of_parts(case, assembly), "the sum of its parts")


def namesakes(case: Case, mode: Row) -> list[Row]:
    """The items that a mode without a link is named after, if they have been in service."""

    def index() -> dict[str, list[Row]]:
        items = records(case, mode.document, "item")
        if not (periods_in(case, mode.document) or (case.edition >= 4 and any(one["service_hours"] for one in items))):
            return {}
        return grouped(items, lambda item: same(item["name"]))

    found = case.remember(("fleet namesakes", mode.document), index)
    return found.get(same(item_name(stated(case, mode))), []) if found else []


def of_worksheet(case: Case, document: str) -> list[Doubt]:
    """A period that counts for no item may belong to any."""

    def collect() -> Iterator[Doubt]:
        for name, periods in grouped(unplaced_periods(case, document), lambda one: one["item"]).items():
            fault = "several unlike items" if named_by(case, periods[0]) else "no item"
            message = f"The fleet data in {some(one.key for one in periods)} is for “{name}”, which names {fault}."
            yield Doubt("period_unplaced", periods[0].key, message, "Give the part number or key from under Items.")

    return case.remember(("fleet doubts", document), lambda: list(collect()))


def check(case: Case, document: str) -> Iterator[Finding]:
    doubts = [*of_worksheet(case, document)]
    for item in records(case, document, "item"):
        doubts += list(of_item(case, item)) or of_parts(case, item)
        yield from _choice(case, item)
    yield from (Finding(one.code, ERROR, one.record, one.message, one.remedy) for one in dict.fromkeys(doubts))


def _choice(case: Case, item: Row) -> Iterator[Finding]:
    if not item["governs"]:
        return
    source = SOURCES[item["governs"]]
    if not item["governs_because"]:
        message = f"No reason is given why the source “{source}” governs the rate of {item['name']}."
        yield Finding("source_unexplained", ERROR, item.key, message, "Fill in Governs because.")
    lacks = rates.prior_fault(case, item) if item["governs"] == UPDATE else ""
    if item["governs"] == BOUND and not service_of(case, item):
        lacks = "It has no hours in service."
    if lacks:
        message = f"The source “{source}” gives {item['name']} no rate. {lacks}"
        yield Finding("source_missing", ERROR, item.key, message, "Mend that, or choose another source.")
