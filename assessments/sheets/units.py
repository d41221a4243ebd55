"""The units in which a worksheet's column may hold rates, times and shares, and how headers write them."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import filterfalse

from assessments.sheets.columns import Column, Hours, Rate, Share
from assessments.sheets.languages import translated

HOURS_IN = {"hour": Decimal(1), "day": Decimal(24), "week": Decimal(168), "month": Decimal(730), "year": Decimal(8760)}


@dataclass(frozen=True)
class Unit:
    key: str
    label: str
    # A cell's number, times and over these, is the stored value; for an MTBF, its reciprocal.
    times: Decimal = Decimal(1)
    over: Decimal = Decimal(1)
    reciprocal: bool = False

    def convert(self, number: Decimal) -> float:
        value = number * self.times / self.over
        if self.reciprocal and value <= 0:
            raise ValueError("An MTBF must be more than 0.")
        return float(1 / value if self.reciprocal else value)


def _per(power: int, period: str) -> Unit:
    count = {0: "", 3: "1,000 ", 6: "million "}.get(power, f"1e{power} ")
    label = f"per {count}{period}{'s' if power else ''}" + (" of 8,760 h" if period == "year" else "")
    if (power, period) == (9, "hour"):
        return Unit("fit", "FIT (per 1e9 hours)", over=Decimal(10) ** 9)
    key = label.removesuffix(" of 8,760 h").replace(",", "").replace(" ", "-")
    return Unit(key, label, over=Decimal(10) ** power * HOURS_IN[period])


def _mtbf(period: str, power: int = 0) -> Unit:
    count = f"1e{power}-" if power else ""
    label = f"MTBF in {count.replace('-', ' ')}{period}s" + (" of 8,760 h" if period == "year" else "")
    return Unit(f"mtbf-{count}{period}s", label, HOURS_IN[period] * 10**power, reciprocal=True)


PER_HOUR, MTBF_HOURS = _per(0, "hour"), _mtbf("hour")
RATE_UNITS = (PER_HOUR, _per(3, "hour"), _per(6, "hour"), _per(9, "hour"), _per(0, "year"), MTBF_HOURS, _mtbf("year"))
TIME_UNITS = {period: Unit(f"{period}s", f"{period}s", hours) for period, hours in HOURS_IN.items()} | {
    "minute": Unit("minutes", "minutes", over=Decimal(60)),
    "second": Unit("seconds", "seconds", over=Decimal(3600)),
}
FRACTION, PERCENT = Unit("fraction", "a fraction of 1"), Unit("percent", "per cent", over=Decimal(100))
PER_MILLE, PLAIN = Unit("per-mille", "per thousand", over=Decimal(1000)), Unit("", "")

PERIODS = {
    "hour": r"(?:(?:flight|flying|flt|operating|op)\.? ?)?(?:h|hrs?|hours?)|fh|heures?(?: de vol)?|hdv"
    r"|(?:flug|betriebs)?stunden?|std|horas?(?: de vuelo| de voo)?|ora|ore|godz(?:in[aye]?)?|uur|saat",
    "year": r"y|yrs?|years?|annum|ans|an?(?! ?[a-z])|annees?|jahre?n?|anos?|ann[oi]|rok|jaar",
    "month": r"months?|mois|monate?n?|mes|meses",
    "week": r"weeks?|semaines?|wochen?|semanas?",
    "day": r"d(?! ?[a-z])|days?|jours?|tage?n?|dias?",
    "minute": r"mins?|minutes?|minuten|minutos?",
    "second": r"s|secs?|seconds?|secondes?|sekunden?|segundos?",
}
PERIOD = "|".join(f"(?:{pattern})" for pattern in PERIODS.values())
CYCLE = r"(?:flight )?cycles?|demands?|landings?|actuations?|zyklus|zyklen|ciclos?|sollicitations?"
MTBF = re.compile(r"\b(?:mtbf|mttf|mean time (?:between|to) failures?)\b")
PER = r"(?:/|\b(?:per|par|pro|por|je|cada)\b)"
POWER_WORDS = {
    r"billions?|milliards?|milliarden?|mrd|mld|mil millones|bilh(?:ao|oes)|miliard[oi]?|miljard|milyar": 9,
    r"millions?|millionen|millon(?:es)?|milh(?:ao|oes)|milion(?:[ei]|ow)?|miljoen|milyon|mln|mio|mill?(?= ?h)": 6,
    r"thousands?|mille|tausend|mil|tysiac|tys|duizend|bin": 3,
}
# 1e-6, E-06, 10^6, 10-6, 10E-6 (which is meant as the same), and 1,000,000.
POWER = (
    r"(?<![\d.,])(?:(?:1(?:[.,]0+)?|10)? ?(?<![a-df-wyz])e ?[+-]? ?(\d\d?)|10 ?(?:(?:\^|\*\*) ?\(?[+-]?|-)(\d\d?)\)?"
)
POWER += r"|1((?:[ ,.']?0)+))(?![\d.,]\d|\d)"
SHORTHANDS = {
    # Conditions are no part of the unit: "at 100 °C", "60 % confidence", "per A/C hour".
    r"\d+ ?(?:°|deg|%|[cv]\b)|\ba/c\b": "",
    r"\bs ?/ ?o ?/ ?d\b": "sod",
    r"(?:/ ?)?\bfits?\b": " per 1e9 h",
    r"(?:/ ?)?\b(?:fpmh|fpmfh|pmh|fmh|fpm(?: ?h(?:ou)?rs?)?)\b": " per 1e6 h",
    r"\bfph\b|\bpfh\b|\bhourly\b|\bhoraire\b": "per h",
    r"\b(?:annual|yearly|fpy)\b": "per year",
    r"\bm ?(?:h|hrs?|hours?|fh)\b": "1e6 h",
    r"\bk ?(?:h|hrs?|hours?)\b": "1e3 h",
    r"\bppm\b": "1e-6",
    r"\b(h|hr|y|yr|a) ?\^? ?-1\b": r"per \1",
    r"\b1 ?/": "/",
    # What is left of 10⁶ when a spreadsheet saves it as CSV.
    r"\b10([69]) ?(?=h|fh|flight|std|stunden)": r"1e\1 ",
}


def units_of(column: Column) -> tuple[Unit, ...]:
    if isinstance(column, Rate):
        return RATE_UNITS
    if isinstance(column, Hours):
        return tuple(TIME_UNITS.values())
    return (FRACTION, PERCENT) if isinstance(column, Share) else ()


def plain(text: str) -> str:
    """In lower case without accents, with 10⁻⁶ as 10^-6."""
    raised = re.sub("[⁻⁺⁰¹²³⁴-⁹]+", r"^\g<0>", translated(text).casefold())
    letters = "".join(filterfalse(unicodedata.combining, unicodedata.normalize("NFKD", raised)))
    return " ".join(re.sub("[−–‑‐]", "-", letters).replace("_", " ").split())


def _spelt_out(text: str) -> str:
    text = plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text))
    for pattern, meaning in SHORTHANDS.items():
        text = re.sub(pattern, meaning, text)
    for pattern, power in POWER_WORDS.items():
        text = re.sub(rf"\b(?:(?:1|one|a|un) )?(?:{pattern})\b\.?(?: d'| d[ei]\b)?", f"1e{power} ", text)
    return text


def _period(text: str) -> str:
    text = re.sub(r"\(s\)", "", text)
    found = (name for name, pattern in PERIODS.items() if re.search(rf"(?<![a-z'])(?:{pattern})(?![a-z'])", text))
    return next(found, "")


def _powers(text: str) -> set[int]:
    return {int(raised or exponent or zeros.count("0")) for raised, exponent, zeros in re.findall(POWER, text)}


def is_scaled(text: str) -> bool:
    """Whether a header says that its numbers are in thousands, millionths or the like."""
    return max(_powers(_spelt_out(text)), default=0) > 2


def is_mtbf(text: str) -> bool:
    return bool(MTBF.search(plain(text)))


def is_per_cycle(text: str) -> bool:
    return bool(re.search(rf"{PER}.*\b(?:{CYCLE})\b", plain(text)))


def rate_unit(text: str) -> Unit | None:
    """The unit that a header states; None if it states none, or one that is not per time."""
    text = _spelt_out(text)
    powers = _powers(text)
    rest = re.sub(POWER, " ", text)
    # Any other number ("per 500 h") or a second power is a scale that is not understood.
    if len(powers) > 1 or re.search(rf"{PER} ?\d|\d ?(?:{PERIODS['hour']})\b", rest):
        return None
    power = max(powers, default=0)
    if MTBF.search(text):
        period = _period(MTBF.sub("", rest))
        return _mtbf(period, power) if period in HOURS_IN else None
    if "%" in text:
        power += 2
    pers = re.findall(rf"{PER} *([a-z]+(?:\.? [a-z]+)*)", rest)
    period = next(filter(None, map(_period, pers)), "") or (_period(rest) if powers and not pers else "")
    if period in HOURS_IN:
        return _per(power, period)
    # "(E-6)" is the custom for failures per million hours.
    return _per(power, "hour") if powers and not pers and not period and power > 2 else None


def names_a_basis(text: str) -> bool:
    """Whether a header says "per" something, be it kilometres."""
    return bool(re.search(rf"{PER} *\w|%|\b(?:{CYCLE}|km|miles?)\b", plain(text)))


def time_unit(text: str) -> Unit | None:
    if re.search(r"\s\(s\)", text):
        return TIME_UNITS["second"]
    if re.search(r"\bms\b", text):
        return Unit("milliseconds", "milliseconds", over=Decimal(3_600_000))
    return TIME_UNITS.get(_period(plain(text)))


def counts_flights(text: str) -> bool:
    """Such as "Interval (FC)". Read as hours, it would be too short by the length of a flight."""
    return bool(re.search(r"\b(?:fc|cyc|flts|flights|cycles|landings|sorties|zyklen|ciclos|vols)\b", plain(text)))


def says_percent(text: str) -> bool:
    return bool(re.search(r"%|\b(?:per ?cent(?:age)?|pct|pourcent(?:age)?|prozent|porcentaje)\b", plain(text)))


def without_units(text: str) -> str:
    """A header's other words. A header that is only a rate's unit, such as "FIT", names a rate."""
    spelt = _spelt_out(text)
    bare = re.sub(rf"(?:\b(?:x|in|en) ?|×)?{POWER} ?(?:(?:{PERIOD})\b)?", " ", spelt)
    bare = re.sub(rf"{PER} *(?:(?:{PERIOD}|{CYCLE})\b|(?=[^\w ]|$))|\b(?:hours?|hrs?|h|years?|yrs?)\b|%", " ", bare)
    if rate_unit(text) and not is_mtbf(text):
        bare = re.sub(r"\b(?:failures|fails|f|probability|prob|frequency|occurrences?|pannes|ausfalle)\b", "", bare)
        return (
            bare
            if re.search("rate|taux|tasa|taxa|tasso|intensywnosc|orani|oranı|frequentie|λ|lambda", bare)
            else f"{bare} rate"
        )
    return bare


def are_rate_units(cells: Sequence[str]) -> bool:
    """Whether these are the cells of a column that gives each row's unit."""
    return 2 * sum(bool(is_only_a_unit(cell) and rate_unit(cell)) for cell in cells[:10]) > len(cells[:10])


def are_time_units(header: str, cells: Sequence[str]) -> bool:
    """Whether this column gives each row's unit of time. The header counts, since Y and H may also answer "Latent?"."""
    is_named = re.search(r"^$|\b(?:units?|uom|unites?|einheit|unidade?)\b", plain(header))
    known = sum(bool(re.fullmatch(PERIOD, plain(cell))) or counts_flights(cell) for cell in cells[:10])
    return bool(is_named) and 2 * known >= len(cells[:10]) > 0


def is_only_a_unit(text: str) -> bool:
    """Like "[FIT]", "per hour" or "(1-10)", and unlike any number."""
    if len(text) > 60:
        return False
    if re.fullmatch(r"\(.*\)|\[.*\]|%|1 ?(?:-|to) ?(?:5|10)", plain(text)):
        return True
    bare = re.sub(r"\b(?:rate|in|min|s|sec|days)\b", "", without_units(text))
    return not re.search(r"\w", bare) and bool(re.search("[a-df-z]", plain(text)))
