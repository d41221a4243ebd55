"""What a description such as “CAP CER 0.1UF 50V X7R 0603” says of a part. Where it is unsure, it proposes nothing."""

import re
from functools import lru_cache

from fmea.prediction.amounts import OHM, read_value, written_in

# The usual rating of each size.
_CHIP_WATTS = {"0201": 0.05, "0402": 0.063, "0603": 0.1, "0805": 0.125, "1206": 0.25, "1210": 0.5, "2010": 0.75}
_CHIP = r"(?<!\d)(0201|0402|0603|0805|1206|1210|1812|2010|2220|2512)(?!\d)"
_SURFACE = rf"{_CHIP}|\bsm[dt]\b|\bchip\b"
# The first that a description holds decides, so a word that qualifies another stands before it.
_FAMILIES = {
    "Socket": r"(ic|dip|relay) socket|socket (ic|dip|relay)|\bconn ic dip",
    "Connector": r"^conn\b|connector|header|receptacle|d-?sub",
    "Microcircuit": r"^ic\b|\bmcu\b|microcontroller|microprocessor|op.?amp|comparator|\bldo\b|eeprom|[sd]ram\b|fpga",
    "Solid-state relay": r"\bssr\b|solid.state relay",
    "Relay": r"relay",
    "Circuit breaker": r"breaker|\bcir brkr",
    "Fuse": r"\bfuse\b",
    "Optoelectronic": r"\bled\b|\bopto|photo(diode|transistor)",
    "Thyristor": r"thyristor|triac|\bscr\b",
    "MOSFET": r"mosfet|\b[np]mos\b",
    "JFET": r"jfet",
    "Bipolar transistor": r"\b(npn|pnp|bjt)\b",
    "Diode": r"diode|zener|schottky|rectifier|\btvs\b|varistor",
    "Crystal": r"crystal(?! osc)|\bxtal\b(?! osc)",
    "Transformer": r"transformer|\bxfr?mr\b",
    "Inductor": r"inductor|\bind\b|choke|ferrite",
    "Capacitor": r"^cap\b|capacitor|mlcc",
    "Resistor": r"^res\b|resistor|thermistor|potentiometer|^pot\b|^trimmer\b.*ohm",
    "Switch": r"^sw\b|\bswitch\b",
}
_BY_LETTERS = {
    **{"R": "Resistor", "RN": "Resistor", "C": "Capacitor", "L": "Inductor", "FB": "Inductor", "F": "Fuse"},
    **{"D": "Diode", "CR": "Diode", "LED": "Optoelectronic", "K": "Relay", "SW": "Switch", "S": "Switch"},
    **{"J": "Connector", "P": "Connector", "CB": "Circuit breaker"},
}
_STYLES = {
    "Resistor": {
        "RTH": r"thermistor|\b[np]tc\b",
        "RZ": r"array|network",
        "RJ": r"trim",
        "RV": r"\bpot",
        "RE": r"\bchas",
        "RW": r"wire.?wound|\bww\b",
        "RC": r"carbon comp",
        "RM": rf"{_SURFACE}|(thick|thin) film",
        "RL": r"film",
    },
    "Capacitor": {
        "": r"trim|super|edlc|polymer|niob",
        "CLR": r"wet tant|tant.*\bwet",
        "CWR": rf"\btant.*({_SURFACE})|({_SURFACE}).*\btant",
        "CSR": r"\btant",
        "CU": r"\balum|electrolytic|\belec\b|\belko\b",
        "CFR": r"film|polyester|polyprop",
        "CM": r"mica",
        "CK": r"\bcer.*(radial|axial|disc)",
        "CDR": r"\bcer|mlcc|\b(x[5-8][rs]|c0g|np0|y5v)\b",
    },
    "Diode": {
        "transient suppressor": r"\btvs\b|varistor|transient",
        "zener": r"zener",
        "fast recovery": r"fast",
        "rectifier": r"schottky|rectifier|bridge",
        "switching": r"switching|small signal",
        "general": r"gen(eral)? purp",
    },
    "Optoelectronic": {
        "isolator phototransistor": r"\bopto",
        "phototransistor": r"phototransistor",
        "photodiode": r"photodiode",
        "infrared LED": r"\bir\b|infrared",
        "LED": r"\bled",
    },
    "Microcircuit": {
        "MOS microprocessor": r"\bm[cp]u\b|microcontroller|microprocessor",
        "EEPROM": r"eeprom|flash",
        "MOS SRAM": r"sram",
        "MOS DRAM": r"dram",
        "linear": r"op.?amp|comparator|\bldo\b|\breg\b|regulator|\bv?ref\b|\bamp\b|\badc\b|\bdac\b",
        "MOS digital": r"\b74(a?hc|lv|ac)|cmos.*(gate|logic)",
    },
    "Inductor": {"variable": r"variable|adjust", "fixed": r"fixed|ferrite|choke|\bfb\d"},
    "Switch": {
        "pushbutton": r"push|tact",
        **{word: rf"\b{word.lower()}\b" for word in ("toggle", "rocker", "rotary", "reed", "limit", "DIP")},
    },
    "Connector": {
        "circular": r"circ|38999",
        "RF coaxial": r"coax|\b(sma|bnc|tnc)\b",
        "card edge": r"edge",
        "rectangular": r"header|d-?sub|rect",
    },
    "Transformer": {"flyback": "flyback", "audio": "audio", "low power pulse": "pulse", "RF": r"\brf\b"},
}
_VALUE_UNITS = {"Resistor": OHM, "Capacitor": "F", "Inductor": "H", "Crystal": "Hz"}
_RATING_UNITS = {
    **{"Resistor": "W", "Capacitor": "V", "Diode": "V", "Bipolar transistor": "VW", "MOSFET": "VAW", "JFET": "VW"},
    **{"Thyristor": "VA", "Relay": "A", "Switch": "A", "Inductor": "A"},
}
_PACKAGE = r"(?:soic|[tv]?s?sop|msop|[lt]?qfp|[uvw]?[qd]fn|bga|p?dip|plcc)"


def _plain(text: str) -> str:
    return " ".join(text.casefold().replace("_", " ").split())


@lru_cache(maxsize=4096)
def proposed_family(description: str, value: str, letters: str) -> str:
    """`letters` begin its designator. Those such as U and Q stand for too many sorts of part."""
    family = next(filter(None, (_named_in(_plain(text)) for text in (description, value))), "")
    words = _plain(f"{description} {value}")
    # An “LED driver” is no LED.
    serves = re.search(r"driver|controller|sensor|module|holder|display", words)
    if family not in ("", "Microcircuit", "Connector", "Socket") and (
        serves or (letters in ("U", "IC") and not re.search("opto|ssr|solid", words))
    ):
        return ""
    if family:
        return family
    if letters in ("Y", "X", "XTAL") and read_value(value, "Hz") and not re.search("[a-z]{4}|osc|xo", words):
        return "Crystal"
    family = _BY_LETTERS.get(letters, "")
    # Words that are not understood may say that P1 is a pump.
    return family if not re.search("[a-z]{3}", words) or _has_value(family, description, value) else ""


def _has_value(family: str, *texts: str) -> bool:
    return family in _VALUE_UNITS and any(read_value(text, _VALUE_UNITS[family]) for text in texts)


def _named_in(words: str) -> str:
    return next((name for name, pattern in _FAMILIES.items() if re.search(pattern, words)), "")


@lru_cache(maxsize=4096)
def proposed_cells(family: str, description: str, value: str, footprint: str, letters: str) -> dict[str, str]:
    text = " ".join(filter(None, (value, description)))
    words = _plain(f"{text} {footprint} {letters}1")
    styles = (style for style, pattern in _STYLES.get(family, {}).items() if re.search(pattern, words))
    style = next(styles, None)
    chip = re.search(_CHIP, words)
    if style is None and family == "Capacitor" and chip and (read_value(text, "F") or 1) < 1e-6:
        style = "CDR"
    if letters == "RN" and family == "Resistor":
        style = "RZ"
    values = written_in(description, _VALUE_UNITS.get(family, "none"))
    # The volts of a zener diode or a suppressor are those at which it conducts, and no limit.
    units = "" if style in ("zener", "transient suppressor") else _RATING_UNITS.get(family, "")
    rated = ", ".join(written_in(text, *units))
    if not rated and style == "RM" and chip and chip[1] in _CHIP_WATTS:
        rated = f"{_CHIP_WATTS[chip[1]]} W"
    details = _microcircuit(words, style or "") if family == "Microcircuit" else []
    if family == "Relay" and (form := re.search(r"\b[sd346]p[sd]t\b", words)):
        details = [f"contact form = {form[0].upper()}"]
    return {"style": style or "", "value": "".join(values), "rated": rated, "details": "; ".join(details)}


def _microcircuit(words: str, style: str) -> list[str]:
    details = []
    if found := re.search(rf"\b(\d{{1,4}})-?{_PACKAGE}\b|\b{_PACKAGE}-?(\d{{1,4}})\b", words):
        details += [f"pins = {found[1] or found[2]}", "package = nonhermetic"]
    if style.endswith("processor") and (found := re.search(r"\b(8|16|32|64).?bit", words)):
        details.append(f"bits = {found[1]}")
    elif style.endswith(("ROM", "RAM")) and (found := re.search(r"\b(\d{1,4}) ?([kmg])bit", words)):
        details.append(f"bits = {int(found[1]) * 1024 ** ('kmg'.index(found[2]) + 1)}")
    return details
