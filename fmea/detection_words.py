"""Reads what people write under Detection means and Second failure."""

import re
from collections.abc import Mapping
from typing import Any

from assessments.documents.core.case import Case
from fmea.wording import same

Values = Mapping[str, Any]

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
    r"|(on|until|when) (next )?(demand(ed)?|used?|needed)"
    r"|\d+ ?(landings|days?|weeks?|months?|years?)"
    r"|(every|each|per) (day|week|month|year))\b"
)
_INTERVAL = re.compile(
    r"\b(\d{1,3}(?:[, ]\d{3})+|\d+) ?(?:(fc|flights|(?:flight )?cycles)|fh|h|hrs?|(?:flight )?hours)\b"
)
# Nor do these, unless it says that they are done for each flight.
_MAINTENANCE = re.compile(
    r"\b(inspections?|scheduled|maintenance (check|task|test|action|bite?)s?"
    r"|(proof|functional|operational) (check|test)s?)\b"
)
_OTHER_INTERVAL = re.compile(
    r"\b(?:(?P<thousands>\d+(?:\.\d+)?) ?k|(?P<digits>\d{1,3}(?:[, ]\d{3})+|\d+))[- ]?"
    r"(?:(?:flight|flying|operating|engine|block|airframe)[- ])?"
    r"(?:(?P<hours>hours?|f?h(?:rs?|s)?)|fcs?|(?P<unit>landing|flight|cycle|sector)"
    # “500-cycle inspection” is an interval, and “3 flight computers” is not.
    r"(?:s|(?= (?:check|inspection|test|interval))))\b"
)
_OTHER_PERIOD = re.compile(r"\b(\d+)-(day|week|month|year)\b")
_OTHER_MAINTENANCE = re.compile(
    r"\b((heavy|base|depot|hangar|routine) (maintenance|checks?|visits?)|(during|at|in|by) maintenance(?! \w))\b"
)
_EACH_FLIGHT = re.compile(r"(pre|post|each|every)[- ]?flight|before take|walk[- ]?around|power[- ]?(up|on)|continuous")
_NOTHING = re.compile(r"[-–—?/0]*|no|none|nil|n[/.]? ?a\.?|tb[acd]|unknown|no(t|ne) (applicable|required|needed)")


def in_usual_words(case: Case, values: Values) -> Values:
    """With “500-hour check” as “500 h check”, and so on. Earlier editions were signed without these wordings."""
    if case.edition < 4 or not (words := values["detection_method"].casefold()):
        return values
    flight, landings = case.profile.flight_hours, case.profile.landings_per_flight

    def in_hours(found: re.Match[str]) -> str:
        count = float(found["thousands"]) * 1000 if found["thousands"] else float(re.sub(r"\D", "", found["digits"]))
        if found["unit"] == "landing" and landings:
            return f"{count * flight / landings:.0f} h"
        return f"{count:.0f} {'h' if found['hours'] else 'flights'}"

    usual = _OTHER_PERIOD.sub(r"\1 \2", _OTHER_INTERVAL.sub(in_hours, words))
    usual = _OTHER_MAINTENANCE.sub("maintenance task", usual)
    return values if usual == words else {**values, "detection_method": usual}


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


def interval_in_words(values: Values, flight_hours: float = 1) -> float | None:
    """The hours of a detection means such as “Test every 500 FH”."""
    return max(intervals_in_words(values, flight_hours), default=None)


def intervals_in_words(values: Values, flight_hours: float) -> list[float]:
    found = _INTERVAL.findall(values["detection_method"].casefold())
    return [float(re.sub(r"\D", "", digits)) * (flight_hours if flights else 1) for digits, flights in found]


def is_found_after_the_flight(case: Case, values: Values) -> bool:
    """A self-test every hour is periodic, and yet finds a failure within a longer flight."""
    values, flight = in_usual_words(case, values), case.profile.flight_hours
    if case.edition >= 4 and 0 < (interval_in_words(values, flight) or 0) <= flight:
        values = {"detection_method": _INTERVAL.sub("", values["detection_method"].casefold())}
    return is_found_by_maintenance(values)


def uncredited_coverage(values: Values) -> float | None:
    """A stated coverage that counts for nothing, since no detection means stands beside it."""
    return values["coverage"] if values["coverage"] and not detection_means(values) else None
