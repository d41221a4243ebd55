"""What a worksheet row says, once its first row, its group and its item have filled the gaps."""

import re
from collections.abc import Mapping
from typing import Any

from assessments.documents.core.case import Case
from assessments.documents.core.registry import RECORD_TYPES
from assessments.documents.core.rows import Row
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
# What people write for “nothing detects it”, in the languages that the import reads.
_UNDETECTED = re.compile(
    r"[-–—?/0]*$|(no|non|nein|nil|n[/.]? ?a|tb[acd]|unknown|néant|ohne|no means|to be (defined|determined|confirmed))$"
    r"|not (applicable|available|possible|provided|required|evident|apparent)\b"
    r"|(none|aucune?|keine?|ningun[oa])\b|nicht (erkenn|entdeck|detekt|vorhanden)"
    r"|(un|in|non[- ]?|not |no |cannot be |pas de |sans |sin )(d[eé]tec[tc]|monitor|annunciat|indicat)"
)
_ONLY_LATENT = re.compile(r"(latent|hidden|dormant)e?( failure| fault)?( ?\(.*\))?$")
_LATENT = re.compile(r"(?<!not )(?<!non-)(?<!no )\b(latente?|hidden|dormant)\b")
# These find nothing within a flight, whatever else the cell says.
_PERIODIC = re.compile(
    r"\b([a-d][- ]?checks?|overhaul|cmr|daily|weekly|monthly|annual(ly)?|yearly|shop (visit|test)|periodic(ally)?"
    r"|(on|until|when) (next )?(demand(ed)?|use[d]?|needed)|\d+ ?(fc|flights|cycles|landings|days?|weeks?|months?|years?)"
    r"|(every|each|per) (day|week|month|year))\b"
)
_INTERVAL = re.compile(r"\b(\d{1,3}(?:[, ]\d{3})+|\d+) ?(?:fh|h|hrs?|(?:flight )?hours)\b")
# Nor do these, unless it says that they are done for each flight.
_MAINTENANCE = re.compile(
    r"\b(inspections?|scheduled|maintenance (check|task|test|action|bite?)s?"
    r"|(proof|functional|operational) (check|test)s?)\b"
)
_EACH_FLIGHT = re.compile(r"(pre|post|each|every)[- ]?flight|before take|walk[- ]?around|power[- ]?(up|on)|continuous")
_NOTHING = re.compile(r"[-–—?/0]*|no|none|nil|n[/.]? ?a\.?|tb[acd]|unknown|no(t|ne) (applicable|required|needed)")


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


def detection_means(values: Values) -> str:
    """Empty where the cell is, or where it says that nothing detects the mode."""
    words = same(values["detection_method"])
    undetected = _UNDETECTED.match(words) or _ONLY_LATENT.match(words)
    return "" if undetected else values["detection_method"]


def is_called_latent(values: Values) -> bool:
    return bool(_LATENT.search(values["detection_method"].casefold()))


def is_latent(values: Values) -> bool:
    """A check interval says so, as the flag does."""
    return bool(
        values.get("latent") or values.get("check_interval") or interval_in_words(values) or is_called_latent(values)
    )


def second_failure(values: Values) -> str:
    """Empty where the cell says that there is none."""
    return "" if _NOTHING.fullmatch(values["second_failure"].casefold().strip()) else values["second_failure"]


def is_found_by_maintenance(values: Values) -> bool:
    """Such a detection means finds nothing within a flight."""
    words = values["detection_method"].casefold()
    return bool(
        _PERIODIC.search(words)
        or _INTERVAL.search(words)
        or (_MAINTENANCE.search(words) and not _EACH_FLIGHT.search(words))
    )


def interval_in_words(values: Values) -> float | None:
    """The hours of a detection means such as “Test every 500 FH”."""
    found = _INTERVAL.findall(values["detection_method"].casefold()) if is_found_by_maintenance(values) else ()
    return max((float(re.sub(r"\D", "", digits)) for digits in found), default=None)


def uncredited_coverage(values: Values) -> float | None:
    """A stated coverage that counts for nothing, since no detection means stands beside it."""
    return values["coverage"] if values["coverage"] and not detection_means(values) else None


def coverage_of(case: Case, document: str, values: Values) -> float:
    """The share of the rate that is detected, which is no more than the monitor's availability."""
    if not (means := detection_means(values)):
        return 0.0

    def availabilities() -> dict[str, float]:
        monitors = [term for term in records(case, document, "term") if term["term_kind"] == "monitor"]
        return {same(term["wording"]): term["availability"] for term in monitors if term["availability"] is not None}

    available = case.remember(("fmea monitors", document), availabilities).get(same(means), 1.0)
    return min(1.0 if values["coverage"] is None else values["coverage"], available)
