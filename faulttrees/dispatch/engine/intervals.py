"""How long a fault may be carried. One that arises at the rate λ and stays for T hours is present λ·T of the time."""

import math

# The days within which each category is repaired, longest first. Category A states an interval of its own.
DAYS = {"d": 120, "c": 10, "b": 3}
STATED = "a"
# So that an interval which is typed as it was worked out is not above it.
_ROUNDING = 1 + 1e-9


def share_of_time(rate_per_hour: float, hours: float) -> float:
    return min(rate_per_hour * hours, 1.0)


def longest_hours(rate_per_hour: float, inoperative: float, working: float, objective: float) -> float:
    """The greatest T with (1 − λT)·working + λT·inoperative at most the objective. All three are per flight."""
    if working > objective:
        return 0.0
    if inoperative <= objective or not rate_per_hour:
        return math.inf
    return (objective - working) / (inoperative - working) / rate_per_hour


def is_within(hours: float, longest: float) -> bool:
    return hours <= longest * _ROUNDING


def category_for(hours: float, hours_per_day: float, flight_hours: float) -> str:
    """Empty where not even one flight fits."""
    if not is_within(flight_hours, hours):
        return ""
    return next((name for name, days in DAYS.items() if is_within(days * hours_per_day, hours)), STATED)
