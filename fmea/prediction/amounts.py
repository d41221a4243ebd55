"""Reads values and ratings as bills write them: 100 nF, 4k7, 1/10W, 200 V + 50 Vrms."""

import math
import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from assessments.sheets.quantities import read_number, split_unit

OHM, SHARE = "Ω", "%"
_PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "μ": 1e-6, "m": 1e-3, "k": 1e3, "g": 1e9, "meg": 1e6, "": 1.0}
_UNITS = {
    **{"f": "F", "h": "H", "hz": "Hz", "w": "W", "watt": "W", "watts": "W", "a": "A", "%": SHARE},
    **dict.fromkeys(("v", "vdc", "volt", "volts", "vpk"), "V"),
    **dict.fromkeys(("vac", "vrms"), "Vrms"),
    **dict.fromkeys(("ω", "ohm", "ohms", "r"), OHM),
}
_NUMBER = r"(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:e[+-]?\d{1,2})?"
_UNIT = "|".join(sorted(_UNITS, key=len, reverse=True))
_AMOUNT = re.compile(
    rf"(?<![\w.])(?:(?P<whole>\d+)(?P<point>[pnuμmkrv])(?P<decimals>\d+)|(?P<over>\d+)/(?P<under>[1-9]\d*)(?= ?w)"
    rf"|(?P<number>{_NUMBER})(?: ?(?P<prefix>meg|[pnuμmkg]))?) ?(?P<unit>{_UNIT})?(?![\w.]|,\d)",
    re.I,
)


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).replace("⁄", "/").replace("−", "-").split())


def _amount(found: re.Match[str], usual_unit: str) -> tuple[float, str]:
    prefix, unit = found["prefix"] or found["point"] or "", _UNITS.get((found["unit"] or "").lower(), "")
    if prefix.lower() in ("r", "v"):
        prefix, unit = "", _UNITS[prefix.lower()]
    unit = unit or usual_unit
    if found["over"]:
        return int(found["over"]) / int(found["under"]), unit
    number = read_number(found["number"] or f"{found['whole']}.{found['decimals']}")
    # Bills in capitals write 250MW for milliwatts.
    is_mega = prefix.lower() == "m" and (unit == "Hz" or (prefix == "M" and unit == OHM))
    return float(f"{number * (1e6 if is_mega else _PREFIXES[prefix.lower()]):.12g}"), unit


@lru_cache(maxsize=4096)
def read_amounts(text: str, usual_unit: str) -> Mapping[str, float]:
    """By unit. Direct and alternating voltages add up to their peak."""
    plain, amounts = _plain(text), dict[str, float]()
    if _AMOUNT.sub("", plain).strip(" ,;+/"):
        raise ValueError(f"“{text}” cannot be read. Write it like 50 V, 0.25 W, 2 A or 40 %.")
    for found in _AMOUNT.finditer(plain):
        number, unit = _amount(found, usual_unit)
        if unit in amounts:
            raise ValueError(f"“{text}” gives two figures in {unit}. Write one.")
        amounts[unit] = number
    if "Vrms" in amounts:
        amounts["V"] = amounts.get("V", 0.0) + math.sqrt(2) * amounts.pop("Vrms")
    return amounts


@lru_cache(maxsize=4096)
def read_value(text: str, unit: str) -> float | None:
    """From a cell that may say more, such as “100n 50V X7R”. A capacitance or frequency needs a prefix or unit."""
    for found in _AMOUNT.finditer(_plain(text)):
        is_bare = not (found["prefix"] or found["point"] or found["unit"])
        if not is_bare or (unit == OHM and found[0] == _plain(text)):
            number, its_unit = _amount(found, unit)
            if its_unit == unit:
                return number
    return None


def written_in(text: str, *units: str) -> list[str]:
    """The first amount in each of these units that a description holds, as it is written."""
    found: dict[str, str] = {}
    for one in _AMOUNT.finditer(_plain(text)):
        unit = _UNITS.get((one["unit"] or one["point"] or "").lower(), "")
        found.setdefault(unit.removesuffix("rms"), one[0].strip())
    return [found[unit] for unit in units if unit in found]


def read_temperature(text: str) -> float:
    """In °C, from 70, 70 °C, 158 °F or 343 K."""
    number, unit = split_unit(_plain(text))
    scale = re.sub("°|º|^o|deg(rees)?", "", unit)
    if scale not in ("", "c", "f", "k"):
        raise ValueError(f"“{text}” is not a temperature. Write it like 70 or 70 °C.")
    celsius = {"f": (float(number) - 32) / 1.8, "k": float(number) - 273.15}.get(scale, float(number))
    if not -100 <= celsius <= 300:
        raise ValueError(f"“{text}” is not between −100 and 300 °C.")
    return celsius


def read_details(text: str) -> dict[str, str]:
    """From “pins = 24; package = glass DIP”."""
    details: dict[str, str] = {}
    for entry in filter(None, map(str.strip, re.split(r"[;\n]", text))):
        name, _, value = (one.strip() for one in entry.replace(":", "=").partition("="))
        if not (name and value) or name.casefold() in details:
            raise ValueError(f"“{entry}” cannot be read. Write each detail once, like pins = 24; package = hermetic.")
        details[name.casefold()] = value
    return details
