"""What a worksheet row says, once its first row, its group and its item have filled the gaps."""

from collections.abc import Mapping
from typing import Any

from assessments.documents.case import Case
from assessments.documents.registry import RECORD_TYPES
from assessments.documents.rows import Row
from fmea import columns
from fmea.wording import same

Values = Mapping[str, Any]

SHARED_BY_GROUP = tuple(column.name for column in columns.CONSEQUENCES)
BLANKS = ("", (), None)
_NAMING = ("subsystem", "item", "part", "designator", "interface", "variable", "process_step", "function")
_LATENCY = ("check_interval", "second_failure", "second_failure_severity")
# Cells that belong together: a row that states another end effect must not inherit the first row's severity.
_WITH_END_EFFECT = ("end_effect", "effect_code", "severity", "failure_condition")
_WITH_DETECTION = ("detection_method", "coverage")
_UNDETECTED = frozenset(
    {"", "-", "–", "—", "?", "no", "none", "nil", "n/a", "na", "tbd", "unknown", "latent", "hidden", "dormant"}
)
_UNDETECTED_STARTS = ("undetect", "not detect", "no detection", "none ", "none,", "none;")


def records(case: Case, document: str, type_name: str) -> list[Row]:
    return case.remember(("fmea records", document, type_name), lambda: case.rows(document, RECORD_TYPES[type_name]))


def plan_of(case: Case, document: str) -> Values:
    plan = case.row(document)
    return plan.values if plan else RECORD_TYPES["fmea_plan"].blanks


def first_row(case: Case, row: Row) -> Row:
    """The row that stands for the mode and carries its rate."""
    while earlier := case.linked(row, "continues"):
        row = earlier
    return row


def stated(case: Case, row: Row) -> Values:
    own = row.values
    if not (own["continues"] or own["group"] or own["part"]):
        return own
    return case.remember(("fmea stated", row.key), lambda: _merged(case, row))


def _merged(case: Case, row: Row) -> Values:
    values = dict(row.values)
    if group := case.linked(row, "group"):
        values.update((name, group[name]) for name in SHARED_BY_GROUP if group[name] not in BLANKS)
    if (first := first_row(case, row)) is not row:
        _inherit(values, stated(case, first))
    if values["part"] and (item := case.row(values["part"][0])):
        values["item"] = item["name"]
        values["designator"] = values["designator"] or item["designators"]
        values["function"] = values["function"] or item["function"]
    return values


def _inherit(values: dict[str, Any], first: Values) -> None:
    def differs(*names: str) -> bool:
        return any(values[name] and same(values[name]) != same(first[name]) for name in names)

    skipped = _WITH_END_EFFECT if differs("end_effect", "effect_code") else ()
    skipped_too = _WITH_DETECTION if differs("detection_method") else ()
    for name in (*_NAMING, "phase", *SHARED_BY_GROUP, *_LATENCY):
        if values[name] in BLANKS and name not in (*skipped, *skipped_too):
            values[name] = first[name]
    for name in ("latent", "redundancy_lost"):
        values[name] = values[name] or first[name]


def item_name(values: Values) -> str:
    return values["item"] or values["interface"] or values["variable"] or values["process_step"] or values["function"]


def highest_effect(values: Values) -> str:
    return values["end_effect"] or values["next_effect"] or values["local_effect"] or values["effect_code"]


def detection_means(values: Values) -> str:
    """Empty where the cell is, or where it says that nothing detects the mode."""
    word = same(values["detection_method"])
    return "" if word in _UNDETECTED or word.startswith(_UNDETECTED_STARTS) else values["detection_method"]


def coverage_of(case: Case, document: str, values: Values) -> float:
    """The share of the rate that is detected, which is no more than the monitor's availability."""
    if not (means := detection_means(values)):
        return 0.0

    def availabilities() -> dict[str, float]:
        monitors = [term for term in records(case, document, "term") if term["term_kind"] == "monitor"]
        return {same(term["wording"]): term["availability"] for term in monitors if term["availability"] is not None}

    available = case.remember(("fmea monitors", document), availabilities).get(same(means), 1.0)
    return min(1.0 if values["coverage"] is None else values["coverage"], available)
