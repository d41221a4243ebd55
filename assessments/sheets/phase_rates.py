"""A cell with a rate for each of some flight phases, as in “Hover: 1e-4; Cruise: 200 FIT”."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from assessments.sheets import quantities
from assessments.sheets.columns import Text
from assessments.sheets.figures import exact

EXAMPLE = "Hover: 1e-4; Cruise: 1e-6"


def read_phase_rates(text: str) -> dict[str, float]:
    """Per hour, by the names as typed. ValueError says what is wrong."""
    rates: dict[str, float] = {}
    for entry in filter(None, map(str.strip, re.split(r"[;\n]", text))):
        name, _, typed = (part.strip() for part in re.sub(r"(?i)(mtbf)\s*:", r"\1", entry).rpartition(":"))
        if not (name and typed) or re.search(r":\s*[\d.]", name):
            raise ValueError(f"“{entry}” is not one phase with its rate. Write it like {EXAMPLE}.")
        if name.casefold() in map(str.casefold, rates):
            raise ValueError(f"The phase {name} is given twice.")
        rates[name] = quantities.read_rate(typed)
        if not 0 <= rates[name] < math.inf:
            raise ValueError(f"The rate for {name} must be a finite number of 0 or more.")
    return rates


def phase_rates_text(rates: Mapping[str, float]) -> str:
    return "; ".join(f"{name}: {exact(rate)}" for name, rate in rates.items())


@dataclass(frozen=True, kw_only=True)
class PhaseRates(Text):
    width: int = 200

    def _parse(self, value: object) -> str:
        text = super()._parse(value)
        return text if read_phase_rates(text) else ""
