"""The words in which a requirement states its budget, and whether they are still true."""

import re

from assessments.documents.core.case import Case
from assessments.documents.core.rows import Row
from assessments.sheets.figures import exact, figure
from assessments.systems.allocation import allowed_rate
from assessments.systems.exposures import exposure_of

_NUMBER = r"(\d+(?:\.\d+)?(?:e[-+]?\d+)?)"
_STATED = re.compile(
    rf"(?<=shall not exceed ){_NUMBER} per flight(?![ -]hour)"
    rf"(?: at full exposure, which is a rate of {_NUMBER} per hour)?",
    re.IGNORECASE,
)
_POWER = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−–", "-0123456789--")
# Such as 1e-7, 1 × 10^-7, 10⁻⁷ or 0.001, and what it is per.
_LIMIT = re.compile(
    r"(?<![\d.])(?:(?:(?P<factor>\d+(?:\.\d+)?) ?[x×*·] ?)?10 ?\^? ?\(?(?P<power>-\d+)\)?"
    r"|(?P<plain>\d+(?:\.\d+)?e-\d+|0\.\d+))"
    r"(?: failures?)? ?(?:per |/ ?)(?:(?P<hour>(?:\w+[ -])?(?:hours?|hr|h)|fh)|(?:average )?flight|fc|cycle)\b",
    re.IGNORECASE,
)
# As earlier versions worded it.
_UNSTATED = re.compile(r"(?<=” shall not exceed )its budget(?=\.$)")


def _rate_text(case: Case, part: Row) -> str:
    rate = allowed_rate(part["budget"], exposure_of(case, part) or 0)
    return "" if rate is None else figure(rate, 4)


def limit_text(case: Case, part: Row) -> str:
    rate = _rate_text(case, part)
    return f"{exact(part['budget'])} per flight" + (rate and f" at full exposure, which is a rate of {rate} per hour")


def budget_text(case: Case, part: Row) -> str:
    return f"The probability of “{part.title or part.key}” shall not exceed {limit_text(case, part)}."


def outdated_figure(case: Case, requirement: Row) -> str:
    """A sentence, where its text states another figure than its budget now gives."""
    part, stated = case.linked(requirement, "budget_of"), _STATED.search(requirement["text"])
    if case.edition < 3 or part is None or part["budget"] is None or stated is None:
        return ""
    if float(stated[1]) == part["budget"] and (not stated[2] or float(stated[2]) == float(_rate_text(case, part) or 0)):
        return ""
    return f"{requirement.key} says {stated[0]}, but the budget of {part.key} is now {limit_text(case, part)}."


def is_stricter_in_words(case: Case, requirement: Row) -> bool:
    """Whether a figure within the budget could still break the requirement as it is written."""
    part, stated = case.linked(requirement, "budget_of"), _STATED.search(requirement["text"])
    if not (part and stated and outdated_figure(case, requirement)):
        return False
    return float(stated[1]) < part["budget"] or float(stated[2] or "inf") < float(_rate_text(case, part) or "inf")


def above_its_words(case: Case, requirement: Row, model: str, per_flight: float | None) -> list[str]:
    """Where its text has a limit that is not that of its budget."""
    text, part = requirement["text"], case.linked(requirement, "budget_of")
    stated = (
        _LIMIT.search(text.translate(_POWER)) if case.edition >= 3 and not (part and _STATED.search(text)) else None
    )
    if stated is None or per_flight is None:
        return []
    limit = float(stated["plain"] or f"{stated['factor'] or 1}e{stated['power']}")
    hours = (exposure_of(case, part) or case.profile.flight_hours) if stated["hour"] else 1
    if per_flight <= limit * hours * (1 + 1e-9):
        return []
    return [f"{requirement.key} says “{stated[0]}”, but {model} gives {figure(per_flight / hours)}."]


def restated(case: Case, requirement: Row) -> str:
    """Its text with the present figure, and all other words kept."""
    part, text = case.linked(requirement, "budget_of"), requirement["text"]
    if part is None or part["budget"] is None:
        return str(text)
    return (_STATED if outdated_figure(case, requirement) else _UNSTATED).sub(limit_text(case, part), text, count=1)
