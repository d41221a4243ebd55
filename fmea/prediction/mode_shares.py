"""The failure modes of a device with their shares, from MIL-HDBK-338B."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from assessments.sheets.columns import plain_word
from fmea.prediction.handbook import AGREED

SOURCE = "MIL-HDBK-338B 7.8-1"
WHOLE_RATE = "Whole rate: not in MIL-HDBK-338B"
# For each family, the device of each style that has one. The empty style stands for all others.
_DEVICES = {
    "Resistor": {
        "": "Resistor, Film",
        "RC RCR": "Resistor, Composition",
        "RB RBR RW RWR RE RER": "Resistor, Wirewound",
        "RZ": "Resistor, Network",
        "RJ RJR RV RT RTR RR RP RA RK RQ RVC": "Resistor, Variable",
        "RTH": "Thermistor",
    },
    "Capacitor": {
        "CK CKR CC CCR CDR": "Capacitor, Ceramic",
        "CP CA CZ CZR": "Capacitor, Paper",
        "CH CQ CQR CHR CFR CRH": "Capacitor, Plastic",
        "CM CMR CB CY CYR": "Capacitor, Mica/Glass",
        "CSR CWR": "Capacitor, Tantalum",
        "CL CLR CRL": "Capacitor, Tantalum, Electrolytic",
        "CU CUR CE": "Capacitor, Aluminum, Electrolytic",
        "CV PC CT CG": "Capacitor, Variable, Piston",
    },
    "Diode": {
        "": "Diode, General",
        "switching": "Diode, Small Signal",
        "rectifier recovery stack": "Diode, Rectifier",
        "zener": "Diode, Zener, Voltage Regulator",
    },
    "Bipolar transistor": {"": "Transistor, Bipolar"},
    "MOSFET": {"": "Transistor, FET"},
    "JFET": {"": "Transistor, FET"},
    "Thyristor": {"": "Diode, Thyristor"},
    "Optoelectronic": {"LED": "Optoelectronic LED", "": "Optoelectronic Sensor"},
    "Transformer": {"": "Transformer"},
    "Inductor": {"": "Coil"},
    "Relay": {"": "Relay"},
    "Switch": {
        "": "Switch, Toggle",
        "pushbutton": "Switch, Push-button",
        "thermal": "Switch, Thermal",
        "rotary": "Rotary Switch",
    },
    "Circuit breaker": {"": "Circuit Breaker"},
    "Connector": {"": "Connector/Connection"},
    "Socket": {"": "Connector/Connection"},
    "Fuse": {"": "Fuse"},
}


class Share(NamedTuple):
    mode: str
    ratio: float
    source: str


@cache
def devices() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "data" / "mil-hdbk-338b.toml").read_text("utf-8"))


def device_called(name: str) -> str:
    return _by_spelling().get(plain_word(name), "")


@cache
def _by_spelling() -> dict[str, str]:
    return {plain_word(device): device for device in devices()}


def device_of(family: str, style: str) -> str:
    """The name under which a part's modes are kept. Empty while that depends on a style that is not known."""
    if family == "Microcircuit":
        if style in ("", "linear"):
            return style and "Microcircuit, Linear"
        use = "Memory" if style.endswith(("ROM", "RAM")) else "Digital"
        return f"Microcircuit, {use}, {'Bipolar' if style.startswith('bipolar') else 'MOS'}"
    by_style, word = _DEVICES.get(family, {"": family}), style.rpartition(" ")[2]
    found = (device for styles, device in by_style.items() if word in styles.split())
    return next(found, by_style.get("", style and family))


def shares_of(device: str) -> list[Share]:
    """A device that the table lacks has one mode, so that all its rate goes to its worst effect."""
    if not (listed := devices().get(device)):
        return [Share("Any failure", 1.0, WHOLE_RATE)]
    total = sum(listed["modes"].values())
    notes = [listed["standing"]] * (listed["standing"] != AGREED) + [f"scaled from {total} %"] * (total != 100)
    source = ", ".join((SOURCE, *notes))
    return [Share(mode, round(percent / total, 6), source) for mode, percent in listed["modes"].items()]
