"""What a worksheet row says, once its first row, its group and its item have filled the gaps."""

from collections.abc import Mapping
from typing import Any

from assessments.documents.core.case import Case
from assessments.documents.core.registry import RECORD_TYPES
from assessments.documents.core.rows import Row
from fmea import columns
from fmea.detection_words import detection_means
from fmea.wording import same

Values = Mapping[str, Any]

SHARED_BY_GROUP = tuple(column.name for column in columns.CONSEQUENCES)
BLANKS = ("", (), None)
_NAMING = ("subsystem", "item", "part", "designator", "interface", "variable", "process_step", "function")
_LATENCY = ("check_interval", "second_failure", "second_failure_severity")
# Cells that belong together: a row that states another end effect must not inherit the first row's severity.
_WITH_END_EFFECT = ("end_effect", "effect_code", "severity", "failure_condition")
_WITH_DETECTION = ("detection_method", "coverage")


def records(case: Case, document: str, type_name: str) -> list[Row]:
    return case.remember(("fmea records", document, type_name), lambda: case.rows(document, RECORD_TYPES[type_name]))


def plan_of(case: Case, document: str) -> Values:
    plan = case.row(document)
    return plan.values if plan else RECORD_TYPES["fmea_plan"].blanks


def first_row(case: Case, row: Row) -> Row:
    """The row that stands for the mode and carries its rate."""
    if not row["continues"]:
        return row
    firsts: dict[str, Row] = case.remember("fmea first rows", dict)
    passed = set()
    # A loop is refused, but the check that finds it may come through here.
    while row.key not in firsts and row.key not in passed and (earlier := case.linked(row, "continues")):
        passed.add(row.key)
        row = earlier
    first = firsts.get(row.key, row)
    firsts.update(dict.fromkeys(passed, first))
    return first


def stated(case: Case, row: Row) -> Values:
    own = row.values
    if not (own["continues"] or own["group"] or own["part"]):
        return own
    return case.remember(("fmea stated", row.key), lambda: _merged(case, row))


def _merged(case: Case, row: Row) -> Values:
    values = dict(row.values)
    if group := case.linked(row, "group"):
        values.update((name, group[name]) for name in SHARED_BY_GROUP if group[name] not in BLANKS)
    if (first := first_row(case, row)).key != row.key:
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


def continuation_fault(case: Case, row: Row) -> tuple[str, str] | None:
    """Where a row holds something that its first row's rate leaves out: the end of a sentence, and the remedy."""
    if (first := case.linked(row, "continues")) is None:
        return None
    if same(first["failure_mode"]) != same(row["failure_mode"]):
        fault = f"continues {first.key} but names another mode, whose rate is thus not counted."
        return fault, "Use the same name, or empty Continues."
    if any(row[name] not in (*BLANKS, first[name]) for name in ("part", "part_rate", "quantity")):
        fault = f"continues {first.key} but gives another item, part rate or quantity, which is not counted."
        return fault, "Empty those cells, or Continues."
    return None


def item_name(values: Values) -> str:
    return values["item"] or values["interface"] or values["variable"] or values["process_step"] or values["function"]


def highest_effect(values: Values) -> str:
    return values["end_effect"] or values["next_effect"] or values["local_effect"] or values["effect_code"]


def coverage_of(case: Case, document: str, values: Values) -> float:
    """The share of the rate that is detected, which is no more than the monitor's availability."""
    if not (means := detection_means(values)):
        return 0.0

    def availabilities() -> dict[str, float]:
        monitors = [term for term in records(case, document, "term") if term["term_kind"] == "monitor"]
        return {same(term["wording"]): term["availability"] for term in monitors if term["availability"] is not None}

    available = case.remember(("fmea monitors", document), availabilities).get(same(means), 1.0)
    return min(1.0 if values["coverage"] is None else values["coverage"], available)
