"""Between Open-PSA's expressions and the engine's laws, both ways."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from faulttrees.engine import laws
from faulttrees.engine.curves import probability_at
from faulttrees.engine.expressions import MISSION_TIME, OPERATORS, evaluate, lognormal_sigma
from faulttrees.engine.laws import Expression, Law
from faulttrees.engine.model import Uncertainty
from faulttrees.formats.xmltree import Element

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
TRUTHS = {"true": True, "1": True, "false": False, "0": False}
DEEPEST, LARGEST = 100, 10_000
ARGUMENTS = {"exponential": (2,), "GLM": (4,), "Weibull": (4,), "periodic-test": (4, 5), "lognormal-deviate": (2, 3)}
# Which argument is the rate or scale, on which a distribution can be kept.
FIGURE = {"exponential": 0, "GLM": 1, "Weibull": 0, "periodic-test": 0}


@dataclass(frozen=True)
class Value:
    """An expression with its parameters written out; a number unless it depends on the mission time."""

    expression: Expression
    # The operator and arguments that it was made of, even if it is a number.
    operator: str = ""
    arguments: tuple["Value", ...] = ()
    uncertainty: Uncertainty | None = None
    # It holds a distribution that `uncertainty` cannot express, of which the mean was taken.
    averaged: bool = False
    size: int = 1
    depth: int = 1

    def named(self, parameter: str) -> "Value":
        if self.uncertainty is None or self.uncertainty.parameter:
            return self
        return replace(self, uncertainty=replace(self.uncertainty, parameter=parameter))


def truth(element: Element) -> bool:
    if (text := element.required("value")) not in TRUTHS:
        raise element.fault(f"the value of <{element.tag}> must be true or false, not {text}.")
    return TRUTHS[text]


def value_of(element: Element, parameter: Callable[[Element, int], Value], depth: int = 0) -> Value:
    tag = element.tag
    if tag in ("float", "int"):
        text = element.required("value")
        if not NUMBER.fullmatch(text) or not math.isfinite(number := float(text)):
            raise element.fault(f"{text} is not a number. Write it like 0.001 or 1e-3.")
        if number == 0 and re.search("[1-9]", text.lower().partition("e")[0]):
            raise element.fault(f"{text} is too small to be told from 0.")
        return Value(number)
    if tag == "bool":
        return Value(float(truth(element)))
    if tag in ("system-mission-time", "mission-time"):
        return Value(MISSION_TIME)
    if depth > DEEPEST:
        raise element.fault(f"expressions and parameters are nested more than {DEEPEST} deep.")
    if tag == "parameter":
        return parameter(element, depth + 1)
    if tag not in OPERATORS:
        raise element.fault(f"<{tag}> is not an expression that can be solved.")
    parts = [
        part for child in element.children for part in (child.children if child.tag in ("bin", "case") else [child])
    ]
    if len(parts) not in ARGUMENTS.get(tag, (len(parts),)):
        raise element.fault(f"<{tag}> takes {' or '.join(map(str, ARGUMENTS[tag]))} arguments, not {len(parts)}.")
    arguments = tuple(value_of(part, parameter, depth + 1) for part in parts)
    try:
        return _applied(tag, arguments)
    except ValueError as fault:
        raise element.fault(f"{fault}.") from None


def _applied(operator: str, arguments: tuple[Value, ...]) -> Value:
    expression: Expression = (operator, *(argument.expression for argument in arguments))
    numbers = [argument.expression for argument in arguments if not isinstance(argument.expression, tuple)]
    if (operator in FIGURE or operator.endswith("deviate")) and any(
        number < 0 for number in numbers[_signed(operator) :]
    ):
        raise ValueError(f"<{operator}> cannot take the negative number {min(numbers):g}")
    size, depth = 1 + sum(one.size for one in arguments), 1 + max((one.depth for one in arguments), default=0)
    if len(numbers) == len(arguments):
        expression, size, depth = evaluate(expression, None), 1, 1
    elif size > LARGEST or depth > DEEPEST:
        raise ValueError("the expression is too large with its parameters written out")
    uncertain = [place for place, argument in enumerate(arguments) if argument.uncertainty]
    averaged = any(argument.averaged for argument in arguments)
    uncertainty = None
    if operator.endswith("-deviate") and not isinstance(expression, tuple) and not uncertain:
        uncertainty = _distribution(operator.removesuffix("-deviate"), numbers, expression)
    elif len(uncertain) == 1 and _scales(operator, uncertain[0], arguments):
        uncertainty = arguments[uncertain[0]].uncertainty
    else:
        averaged = averaged or bool(uncertain) or operator == "histogram"
    return Value(expression, operator, arguments, uncertainty, averaged, size, depth)


def _scales(operator: str, place: int, arguments: tuple[Value, ...]) -> bool:
    """Whether a distribution on this argument is one on the law's rate or probability."""
    if arguments[place].operator in FIGURE:
        return False
    constant = not any(isinstance(argument.expression, tuple) for argument in arguments)
    return place == FIGURE.get(operator) or (constant and (operator == "mul" or (operator, place) == ("div", 0)))


def _signed(operator: str) -> int:
    """How many leading arguments may be negative: only the mean of a logarithm."""
    return int(operator == "lognormal-deviate")


def _distribution(name: str, numbers: list[float], mean: float) -> Uncertainty | None:
    first, second = numbers[:2]
    if name == "lognormal" and len(numbers) == 3:
        if second < 1 or not 0.5 < numbers[2] < 1:
            raise ValueError("a lognormal needs an error factor of 1 or more, at a level between 0.5 and 1")
        if numbers[2] == 0.95:
            return Uncertainty(name, second)
        second = lognormal_sigma(second, numbers[2])
    if name == "uniform" and first > second:
        raise ValueError(f"a uniform distribution cannot run from {first:g} down to {second:g}")
    if mean <= 0:
        return None
    if name == "lognormal":
        spread = math.exp(min(second / lognormal_sigma(math.e), 700))
    elif name == "beta":
        spread = math.sqrt(second / first / (first + second + 1))
    else:
        spread = {"normal": second / mean, "uniform": (second - mean) / mean}.get(name) or 0.0
        spread = 1 / math.sqrt(first) if name == "gamma" else spread
    return Uncertainty(name, float(f"{spread:.12g}"))


def law_of(value: Value) -> Law:
    match value.operator, [argument.expression for argument in value.arguments]:
        case "exponential", [float(rate), time] if time == MISSION_TIME:
            return laws.Evident(rate)
        case "exponential", [float(rate), float(hours)]:
            return laws.Exposed(rate, hours)
        case "periodic-test", [float(rate), float(interval), float(first), time] if time == MISSION_TIME:
            return laws.Latent(rate, interval, None if first == interval else first)
    return laws.Formula(value.expression) if isinstance(value.expression, tuple) else laws.Fixed(value.expression)


def expression_of(law: Law) -> Expression:
    """The nearest that Open-PSA has. It is never lower at a mission time."""
    match law:
        case laws.Evident(rate) | laws.Latent(rate, None):
            return ("exponential", rate, MISSION_TIME)
        case laws.Exposed(rate, hours):
            return ("exponential", rate, hours)
        case laws.Latent(rate, interval, first):
            return ("periodic-test", rate, interval, interval if first is None else first, MISSION_TIME)
        case laws.Monitored(rate, coverage, covered_hours, uncovered_hours):
            times = (covered_hours, uncovered_hours)
            covered, rest = (MISSION_TIME if time is None else ("min", time, MISSION_TIME) for time in times)
            return ("exponential", rate, ("add", ("mul", coverage, covered), ("mul", 1 - coverage, rest)))
        case laws.Repairable(rate, repair_rate, initially_failed):
            return ("GLM", initially_failed, rate, repair_rate, MISSION_TIME)
        case laws.Weibull(scale, shape, _, _, shift):
            return ("Weibull", scale, shape, shift, MISSION_TIME)
        case laws.Formula(expression):
            return expression
    return probability_at(law, 0.0)


def read_back(expression: Expression) -> Law:
    """The law that reading this expression gives."""

    def value(part: Expression) -> Value:
        if isinstance(part, tuple) and part != MISSION_TIME:
            return _applied(part[0], tuple(map(value, part[1:])))
        return Value(part if isinstance(part, tuple) else float(part))

    return law_of(value(expression))
