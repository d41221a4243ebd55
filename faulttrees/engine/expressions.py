"""The value of an Open-PSA expression at a mission time. A distribution counts as its mean."""

import math
import operator
from collections.abc import Callable
from itertools import pairwise
from statistics import NormalDist

from faulttrees.engine.laws import Expression

MISSION_TIME = ("system-mission-time",)


class NeedsTime(Exception):
    pass


def failed_by(hazard: float) -> float:
    return -math.expm1(-hazard)


def since_check(interval: float, first_check: float, hours: float) -> float:
    """At the very time of a check, the check has not been made yet."""
    if hours <= first_check:
        return hours
    elapsed = (hours - first_check) % interval
    return interval if elapsed <= 1e-12 * hours else elapsed


def unavailability(initially_failed: float, rate: float, repair_rate: float, hours: float) -> float:
    total = rate + repair_rate
    settled = rate / total if total else 0.0
    return settled * failed_by(total * hours) + initially_failed * math.exp(-total * hours)


def _periodic_test(*arguments: float) -> float:
    if len(arguments) == 4:
        rate, interval, first_check, hours = arguments
        return failed_by(rate * since_check(interval, first_check, hours))
    rate, repair_rate, interval, first_check, hours = arguments
    if hours <= first_check:
        return failed_by(rate * hours)

    def still_down(time: float) -> float:
        """For an item under repair at a check: not repaired yet, or repaired and failed again."""
        slower, gap = min(rate, repair_rate), abs(rate - repair_rate)
        return 1 - repair_rate * math.exp(-slower * time) * (failed_by(gap * time) / gap if gap else time)

    elapsed = since_check(interval, first_check, hours)
    checks = round((hours - first_check - elapsed) / interval)
    # From one check to the next, down becomes fresh + ratio * down.
    fresh = failed_by(rate * interval)
    ratio = still_down(interval) - fresh
    down = failed_by(rate * first_check) * ratio**checks
    down += fresh * (checks if ratio == 1 else (1 - ratio**checks) / (1 - ratio))
    return down * still_down(elapsed) + (1 - down) * failed_by(rate * elapsed)


def _lognormal(*arguments: float) -> float:
    if len(arguments) == 3:
        return arguments[0]
    mu, sigma = arguments
    return math.exp(mu + sigma**2 / 2)


def _histogram(*arguments: float) -> float:
    """The lower edge, then each bin's upper edge and weight."""
    middles = [(low + high) / 2 for low, high in pairwise((arguments[0], *arguments[1::2]))]
    return sum(middle * weight for middle, weight in zip(middles, arguments[2::2], strict=True)) / sum(arguments[2::2])


def _switch(*arguments: float) -> float:
    cases = zip(arguments[:-1:2], arguments[1::2], strict=True)
    return next((value for condition, value in cases if condition), arguments[-1])


def lognormal_sigma(error_factor: float, level: float = 0.95) -> float:
    return math.log(error_factor) / NormalDist().inv_cdf(level)


OPERATORS: dict[str, Callable[..., float]] = {
    "pi": lambda: math.pi,
    "neg": operator.neg,
    "add": lambda first, *rest: first + sum(rest),
    "sub": lambda first, *rest: first - sum(rest),
    "mul": lambda first, *rest: first * math.prod(rest),
    "div": lambda first, *rest: first / math.prod(rest),
    "abs": abs,
    "mod": math.fmod,
    "pow": math.pow,
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "mean": lambda *values: sum(values) / len(values),
    "log": lambda value: math.log(value),
    **{name: getattr(math, name) for name in ("acos", "asin", "atan", "cos", "sin", "tan", "cosh", "sinh", "tanh")},
    **{name: getattr(math, name) for name in ("exp", "log10", "sqrt", "ceil", "floor")},
    "not": operator.not_,
    "and": lambda *values: all(values),
    "or": lambda *values: any(values),
    "eq": operator.eq,
    "df": operator.ne,
    "lt": operator.lt,
    "gt": operator.gt,
    "leq": operator.le,
    "geq": operator.ge,
    "ite": lambda condition, then, otherwise: then if condition else otherwise,
    "switch": _switch,
    "exponential": lambda rate, hours: failed_by(rate * hours),
    "GLM": unavailability,
    "Weibull": lambda scale, shape, shift, hours: failed_by(math.pow(max(hours - shift, 0) / scale, shape)),
    "periodic-test": _periodic_test,
    "uniform-deviate": lambda low, high: (low + high) / 2,
    "normal-deviate": lambda mean, _deviation: mean,
    "lognormal-deviate": _lognormal,
    "gamma-deviate": lambda shape, scale: shape * scale,
    "beta-deviate": lambda alpha, beta: alpha / (alpha + beta),
    "histogram": _histogram,
}


def evaluate(expression: Expression, hours: float | None) -> float:
    """Raises `NeedsTime` without a time that it needs, and ValueError with a cause for the user."""
    if not isinstance(expression, tuple):
        return expression
    if expression == MISSION_TIME:
        if hours is None:
            raise NeedsTime
        return hours
    name, *arguments = expression
    values = [evaluate(argument, hours) for argument in arguments]
    try:
        value = float(OPERATORS[name](*values))
    except (ArithmeticError, TypeError, ValueError, IndexError):
        value = math.nan
    if not math.isfinite(value):
        raise ValueError(f"{name}({', '.join(f'{value:g}' for value in values)}) has no value")
    return value
