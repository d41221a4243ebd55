"""A part, and the working of its rate: each factor with where it came from."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from assessments.sheets.columns import plain_word
from assessments.sheets.quantities import read_number
from fmea.prediction.amounts import OHM, SHARE, read_amounts, read_details, read_temperature, read_value
from fmea.prediction.families import SEMICONDUCTORS, UNSCREENED
from fmea.prediction.handbook import AGREED, DEFAULT, DEFAULTS, OWN, Figure, Handbook

BOLTZMANN = 8.617e-5
# Of the stress that a family's model takes, and so of a number that is written without one. Otherwise volts.
_STRESS_UNITS = {
    **dict.fromkeys(("Resistor", "MOSFET", "JFET"), "W"),
    **dict.fromkeys(("Relay", "Switch", "Connector", "Fuse", "Circuit breaker", "Inductor"), "A"),
}
# Rounding must not refuse a part that is used at its very rating.
_AT_RATING = 1 + 1e-9
_ROUNDED_CELSIUS = 0.5


class Part(NamedTuple):
    """As a bill or a worksheet writes it."""

    part_type: str
    style: str = ""
    quality: str = ""
    value: str = ""
    applied: str = ""
    rated: str = ""
    details: str = ""
    # How much hotter it is than its assembly in °C, or the watts and °C per watt that say so.
    rise: float | None = None
    power: float | None = None
    thermal_resistance: float | None = None


def part_from(cells: Mapping[str, Any]) -> Part:
    return Part(cells.get("part_type", ""), **{name: cells[name] for name in Part._fields[1:] if name in cells})


class Conditions(NamedTuple):
    environment: str
    # In °C: around the part, and the one that its model takes, where that is stated.
    ambient: float | None = None
    temperature: float | None = None
    by_count: bool = False
    # Added to the part's temperature, to see what that would do.
    warmer_by: float = 0.0
    # Of the assemblies around it, where the temperature that they rise above is not stated.
    assemblies_rise: float = 0.0


class Factor(NamedTuple):
    symbol: str
    value: float
    # What it was looked up or worked out with.
    origin: str
    source: str
    # Each standing of its inputs other than `AGREED`.
    marks: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.symbol} {self.value:.3g}" + (f" [{', '.join(self.marks)}]" if self.marks else "")


@dataclass(frozen=True, slots=True)
class Prediction:
    # Of one part. None where it is unknown, and `fault` says why.
    per_hour: float | None = None
    fault: str = ""
    family: str = ""
    style: str = ""
    formula: str = ""
    factors: tuple[Factor, ...] = ()
    # What was taken for each thing that the part does not say.
    defaults: tuple[str, ...] = ()
    # Why the rate may be too low.
    doubts: tuple[str, ...] = ()
    temperature: float | None = None
    # The highest share of a rating that is stated to be applied.
    stress: float | None = None
    past_rating: bool = False

    @property
    def marks(self) -> list[str]:
        return list(dict.fromkeys(mark for factor in self.factors for mark in factor.marks))


class Unknown(Exception):
    """The part has no rate. The message is a sentence about it."""


class PastRating(Unknown):
    pass


def applied_and_rated(family: str, part: Part) -> tuple[Mapping[str, float], Mapping[str, float]]:
    unit = _STRESS_UNITS.get(family, "V")
    applied, rated = dict(read_amounts(part.applied, unit)), read_amounts(part.rated, unit)
    if SHARE in rated or 0 in rated.values():
        raise ValueError(f"“{part.rated}” is no rating. Write it like 50 V or 0.25 W.")
    if family == "Resistor" and "W" not in applied and (ohms := read_value(part.value, OHM)):
        if "V" in applied:
            applied["W"] = applied["V"] ** 2 / ohms
        elif "A" in applied:
            applied["W"] = applied["A"] ** 2 * ohms
    if family == "Resistor" and SHARE in applied and "W" in rated:
        applied["W"] = max(applied.get("W", 0.0), applied[SHARE] / 100 * rated["W"])
    if part.power is not None:
        applied["W"] = max(applied.get("W", 0.0), part.power)
    return applied, rated


def highest_stress(family: str, part: Part) -> float | None:
    """Raises `PastRating`."""
    applied, rated = applied_and_rated(family, part)
    rated = {**rated, SHARE: 100.0}
    share, unit = max(((applied[unit] / rated[unit], unit) for unit in applied if unit in rated), default=(None, ""))
    if share and share > _AT_RATING:
        raise PastRating(f"It is past its rating: {applied[unit]:.4g} {unit} of {rated[unit]:.4g} {unit}.")
    return share


class Working:
    """A model reads the part and the tables through it, so that each factor carries the marks of all that it read."""

    def __init__(self, handbook: Handbook, family: str, style: str, part: Part, conditions: Conditions) -> None:
        self.handbook, self.family, self.style, self.part, self.conditions = handbook, family, style, part, conditions
        self.applied, self.rated = applied_and_rated(family, part)
        self.details = read_details(part.details)
        self.factors: list[Factor] = []
        self.defaults: list[str] = []
        self.doubts: list[str] = []
        self.celsius: float | None = None
        self._read: list[Figure] = []
        self._assumed = False

    def factor(self, symbol: str, value: float, origin: str = "") -> float:
        marks = [one.standing for one in self._read if one.standing != AGREED] + [DEFAULT] * self._assumed
        sources = [one.source for one in self._read if one.source or one.standing == OWN]
        source = "; ".join(dict.fromkeys(sources)) if sources else self.handbook.section(self.family)
        self.factors.append(Factor(symbol, value, origin, source, tuple(dict.fromkeys(marks))))
        self._read, self._assumed = [], False
        return value

    def assume(self, what: str) -> None:
        self._assumed = True
        if what not in self.defaults:
            self.defaults.append(what)

    def take(self, figure: Figure) -> float:
        self._read.append(figure)
        return figure.value

    def figure(self, name: str, entry: str | None = None, table: str = "") -> float:
        """Without an entry, that of the part's style, or the figure's only number."""
        table, find = table or self.family, self.handbook.find
        found = find(table, name, self.style) or find(table, name) if entry is None else find(table, name, entry)
        if not found:
            raise Unknown(f"The table {table} has no {name} for “{self.style if entry is None else entry}”.")
        return self.take(found)

    def listed(self, name: str) -> float:
        return self.factor(name, self.figure(name), self.style)

    def default(self, name: str, *entries: str) -> float:
        found = (self.handbook.find(DEFAULTS, name, entry) for entry in (*entries, ""))
        return self.take(next(filter(None, found)))

    def detail(self, name: str) -> str:
        return self.details.get(name, "")

    def stated_number(self, name: str, least: float = 0) -> float | None:
        if not (text := self.detail(name)):
            return None
        if (number := read_number(text)) < least:
            raise ValueError(f"“{name} = {text}” is below {least:g}.")
        return number

    def number(self, name: str, least: float = 1) -> float:
        if (number := self.stated_number(name, least)) is None:
            self.assume(f"{name} = {(number := self.default(name)):g}")
        return number

    def chosen(self, name: str, what: str, written: str, table: str = "", *, worst_is_least: bool = False) -> Figure:
        """The entry that the part names, or else the worst."""
        entries = self.handbook.entries(table or self.family, name)
        if not written:
            found: Figure | None = (min if worst_is_least else max)(entries, key=lambda one: one.value)
            self.assume(f"{what} = {found and found.entry}")
        else:
            found = self.handbook.find(table or self.family, name, written)
        if not found:
            raise Unknown(f"Its {what} “{written}” is none of: {', '.join(one.entry for one in entries)}.")
        self.take(found)
        return found

    def option(self, name: str, detail: str, table: str = "") -> float:
        found = self.chosen(name, detail, self.detail(detail), table)
        return self.factor(name, found.value, found.entry)

    def band(self, name: str, detail: str, amount: float | None, table: str = "") -> Figure:
        """The first band that holds the amount. Without one, the worst."""
        bands = sorted(self.handbook.entries(table or self.family, name), key=lambda one: read_limit(one.entry))
        if amount is None:
            found = max(bands, key=lambda one: one.value)
            self.assume(f"{detail} in the worst band")
        elif holding := [one for one in bands if amount <= read_limit(one.entry)]:
            found = holding[0]
        else:
            raise Unknown(f"The table of {name} ends at {bands[-1].entry} {detail}, and it has {amount:.10g}.")
        self.take(found)
        return found

    def quality(self, table: str = "", name: str = "πQ") -> float:
        written, table = self.part.quality, table or self.family
        if not (levels := self.handbook.entries(table, name)):
            return 1.0
        if plain_word(written) in UNSCREENED and not self.handbook.find(table, name, written):
            written = max(levels, key=lambda one: one.value).entry
        found = self.chosen(name, "quality", written, table)
        return self.factor("πQ", found.value, found.entry)

    def environment(self) -> float:
        return self.factor("πE", self.figure("πE", self.conditions.environment), self.conditions.environment)

    def stress(self, unit: str) -> float:
        if unit in self.applied and unit in self.rated:
            return max(self.applied[unit] / self.rated[unit], self.applied.get(SHARE, 0.0) / 100)
        if SHARE in self.applied:
            return self.applied[SHARE] / 100
        self.assume("stress = 100 % of its rating")
        return 1.0

    def rating(self, unit: str, default: str) -> float:
        if unit in self.rated:
            return self.rated[unit]
        rating = max(self.default(default, self.style, self.family), self.applied.get(unit, 0.0))
        self.assume(f"rated {rating:g} {unit}")
        return rating

    def value(self, unit: str, scale: float, default: str) -> float:
        if not self.part.value:
            self.assume(f"{(number := self.default(default)):g} {default}")
            return number
        if not (value := read_value(self.part.value, unit)):
            like = "100 nF or 4u7" if unit == "F" else "16 MHz"
            raise ValueError(f"The value “{self.part.value}” cannot be read. Write it with its unit, like {like}.")
        return value / scale

    def temperature(self, own_rise: float | None = None) -> float:
        """The one that the model takes. `own_rise` is what the model itself works out."""
        stated, ambient = self.conditions.temperature, self.conditions.ambient
        limit = read_temperature(self.details["max temperature"]) if "max temperature" in self.details else math.inf
        if stated is not None:
            if ambient is not None and stated < ambient:
                self.doubts.append(f"Its temperature of {stated:g} °C is below the {ambient:g} °C of its assembly.")
            elif ambient is not None and stated < (heated := ambient + self._stated_rise()) - _ROUNDED_CELSIUS:
                self.doubts.append(
                    f"Its temperature of {stated:g} °C is below the {heated:.4g} °C that its rise gives."
                )
            known = celsius = stated if ambient is None else max(stated, ambient)
        else:
            rise = self._rise(own_rise)
            known = -math.inf if ambient is None else ambient + (rise or 0.0)
            if ambient is None:
                self.assume(f"{(ambient := self.default('temperature')):g} °C around it")
                ambient += self.conditions.assemblies_rise
            if rise is None:
                self.assume(f"rise = {(rise := self._default_rise()):g} °C")
            celsius = ambient + rise
        if known > limit:
            raise PastRating(f"It is past its rating: {known:.4g} °C of {limit:g} °C.")
        self.celsius = celsius + self.conditions.warmer_by
        return self.celsius

    def _stated_rise(self) -> float:
        return max(self.part.rise or 0.0, self.applied.get("W", 0.0) * (self.part.thermal_resistance or 0.0))

    def _rise(self, own: float | None) -> float | None:
        part, watts = self.part, self.applied.get("W")
        rises = [part.rise, own]
        if part.thermal_resistance is not None and watts is not None:
            rises.append(watts * part.thermal_resistance)
        elif part.power and part.rise is None:
            self.doubts.append("It gives the power that it dissipates, but no thermal resistance and no rise.")
        rise = max((one for one in rises if one is not None), default=None)
        hot_spot = self.handbook.find(self.family, "hot spot")
        return rise * self.take(hot_spot) if rise and hot_spot else rise

    def _default_rise(self) -> float:
        strong = self.style in ("power", "rectifier", "fast recovery") or self.rated.get("W", 0) >= 2
        family = "power semiconductor" if strong and self.family in SEMICONDUCTORS else self.family
        return self.default("rise", family, "other")

    def by_energy(self, energy: float, scale: float = 1.0, own_rise: float | None = None) -> float:
        """πT from an activation energy in eV."""
        if not energy:
            return self.factor("πT", 1.0, "does not depend on temperature")
        celsius = self.temperature(own_rise)
        return self.factor("πT", scale * arrhenius(energy / BOLTZMANN, celsius), f"{celsius:.4g} °C, Ea {energy:g} eV")

    def by_junction(self) -> float:
        constant, celsius = self.figure("πT constant"), self.temperature()
        return self.factor("πT", arrhenius(constant, celsius), f"junction at {celsius:.4g} °C")


def arrhenius(constant: float, celsius: float, reference_kelvin: float = 298) -> float:
    return math.exp(-constant * (1 / (celsius + 273) - 1 / reference_kelvin))


def read_limit(entry: str) -> float:
    return math.inf if entry == "inf" else read_number(entry)
