"""The formulas behind rates, probabilities and criticality. Plain Python."""

import math
import re

from assessments.sheets.quantities import read_number

_FACTOR = re.compile(r"([^=:]+?)\s*[=:]\s*(.+)")
# Past this, exp() overflows; a hazard of that size is a certain failure anyway.
_LARGEST_EXPONENT = 600


def read_factors(text: str) -> dict[str, float]:
    """Named factors, as in “πT = 2.1; πE = 4”."""
    factors: dict[str, float] = {}
    for entry in filter(None, map(str.strip, re.split(r"[;\n]|,\s+", text))):
        if not (match := _FACTOR.fullmatch(entry)):
            raise ValueError(f"“{entry}” is not a named factor. Write them like πT = 2.1; πE = 4.")
        name, value = match[1], read_number(match[2])
        if name in factors:
            raise ValueError(f"{name} is given twice.")
        if value <= 0:
            raise ValueError(f"{name} must be more than 0.")
        factors[name] = value
    return factors


def service_bound(failures: int, hours: float, confidence: float) -> float:
    """The upper bound χ²(confidence; 2r + 2) / 2H on a constant rate."""
    # Imported late: scipy takes longer to load than most requests take to answer.
    from scipy.special import gammaincinv

    return float(gammaincinv(failures + 1, confidence)) / hours


def service_lower_bound(failures: int, hours: float, confidence: float) -> float:
    """χ²(1 − confidence; 2r) / 2H, which is zero with no failure."""
    from scipy.special import gammaincinv

    return float(gammaincinv(failures, 1 - confidence)) / hours if failures else 0.0


def updated_rate(prior: float, prior_hours: float, failures: int, hours: float) -> float:
    """The mean of a gamma prior after service."""
    return (prior * prior_hours + failures) / (prior_hours + hours)


def weibull_hazard(shape: float, scale: float, age: float) -> float:
    """The cumulative hazard (age / scale) ^ shape."""
    return math.exp(min(shape * (math.log(age) - math.log(scale)), _LARGEST_EXPONENT)) if age > 0 else 0.0


def weibull_worst_rate(shape: float, scale: float, replacement_age: float, flight_hours: float) -> float:
    """The mean rate in the part's worst flight: its last if it wears out, else its first."""
    end = max(replacement_age, flight_hours) if shape >= 1 else flight_hours
    # H(end) − H(end − flight), without taking the difference of two close numbers.
    share = -math.expm1(shape * math.log1p(-flight_hours / end)) if end > flight_hours else 1.0
    return weibull_hazard(shape, scale, end) * share / flight_hours


def weibull_life_hazard(shape: float, scale: float, replacement_age: float, life_hours: float) -> float:
    renewals, rest = divmod(life_hours, replacement_age)
    return renewals * weibull_hazard(shape, scale, replacement_age) + weibull_hazard(shape, scale, rest)


def probability_of(hazard: float) -> float:
    return -math.expm1(-hazard)


def defect_share(cpk: float) -> float:
    """2·Φ(−3·Cpk): exact for a centred process, and an upper bound for any other."""
    return math.erfc(3 * cpk / math.sqrt(2))


def share_level(share: float) -> int:
    """ARP926's level, 1 to 4, for a mode's share of its item's probability."""
    return 1 + sum(share >= limit or math.isclose(share, limit) for limit in (0.01, 0.10, 0.20))
