"""The words by which people name a family of parts, its styles and its quality levels."""

from assessments.sheets.columns import plain_word
from fmea.prediction.handbook import SUPPORTING_TABLES, Handbook, spelt

SEMICONDUCTORS = ("Diode", "Bipolar transistor", "MOSFET", "JFET", "Unijunction transistor", "Thyristor")
# Other words for a family, some with the style that they imply.
_TYPES = {
    "Resistor": "res; resistors; potentiometer=RV; trimmer=RJ; thermistor=RTH; resistor network=RZ",
    "Capacitor": "cap; capacitors",
    "Diode": "diodes; zener=zener; zener diode=zener; rectifier=rectifier; schottky=rectifier;"
    " schottky diode=rectifier; tvs=transient suppressor; varistor=transient suppressor",
    "Bipolar transistor": "bjt; npn; pnp; transistor, bipolar",
    "MOSFET": "fet; si fet; transistor, fet; power mosfet=power",
    "Unijunction transistor": "unijunction; ujt",
    "Thyristor": "scr; triac",
    "Optoelectronic": "led=LED; optocoupler=isolator phototransistor; opto-isolator=isolator phototransistor;"
    " photodiode=photodiode; phototransistor=phototransistor",
    "Microcircuit": "ic; integrated circuit; operational amplifier=linear; op amp=linear; voltage regulator=linear;"
    " microprocessor=MOS microprocessor; microcontroller=MOS microprocessor; eeprom=EEPROM",
    "Inductor": "coil; choke; ferrite bead=fixed",
    "Solid-state relay": "ssr",
    "Circuit breaker": "breaker",
    "Crystal": "xtal; quartz crystal",
}
_TYPE_WORDS = {
    plain_word(word): (family, style)
    for family, words in _TYPES.items()
    for word, _, style in (one.partition("=") for one in words.split("; "))
}
# The usual styles in plain words. The first is shown beside the handbook's letters.
STYLE_WORDS = {
    "Resistor": {
        "RM": "chip; thick film; thin film; smd",
        "RL": "film; metal film; carbon film",
        "RC": "composition; carbon composition",
        "RW": "power wirewound; wirewound",
        "RB": "precision wirewound",
        "RE": "chassis-mounted wirewound",
        "RZ": "network; array",
        "RTH": "thermistor; ntc; ptc",
        "RJ": "trimmer",
        "RV": "potentiometer; variable",
    },
    "Capacitor": {
        "CDR": "ceramic chip; mlcc",
        "CK": "ceramic with leads",
        "CWR": "tantalum chip",
        "CSR": "solid tantalum; tantalum",
        "CLR": "wet tantalum",
        "CU": "aluminium electrolytic; aluminum electrolytic; electrolytic; aluminium; aluminum",
        "CFR": "plastic film; film; plastic",
        "CP": "paper",
        "CM": "mica",
        "CY": "glass",
        "CV": "ceramic trimmer",
    },
}
_OTHER_STYLE_WORDS = {
    "Capacitor": {"CDR": "ceramic"},
    "Diode": {
        "general": "general purpose",
        "rectifier": "schottky; power rectifier; power rectifier schottky",
        "zener": "voltage regulator; voltage reference; voltage regulator reference",
        "transient suppressor": "tvs; varistor",
    },
    "MOSFET": {"switching": "small signal switching"},
    "Microcircuit": {"linear": "analog; analogue", "MOS digital": "cmos; cmos digital", "EEPROM": "flash"},
}
# Each means a part with no military screening, which the families call by different names.
UNSCREENED = frozenset(map(plain_word, ("commercial", "lower", "plastic", "COTS", "industrial", "automotive")))


def family_of(handbook: Handbook, part_type: str) -> tuple[str, str]:
    """The family and the style that a type implies. Both are empty for a type that has no model."""
    if (table := handbook.table_called(part_type)) and table not in SUPPORTING_TABLES:
        return table, ""
    return _TYPE_WORDS.get(plain_word(part_type), ("", ""))


def styles_of(handbook: Handbook, family: str) -> list[str]:
    if family == "Microcircuit":
        sized = dict.fromkeys(one.name[3:] for one in handbook.figures(family) if one.name.startswith("C1 "))
        return [*sized, "EEPROM"]
    name = {"Relay": "πF", "Bipolar transistor": "πA", "MOSFET": "πA", "JFET": "πA"}.get(family, "λb")
    styles = [one.entry for one in handbook.entries(family, name) if one.entry]
    return [*styles, "power"] if family in ("MOSFET", "JFET") else styles


def style_called(handbook: Handbook, family: str, written: str) -> str:
    """As the tables spell it. Empty if they have no such style."""
    wanted = spelt(written)
    if own := next((style for style in styles_of(handbook, family) if spelt(style) == wanted), ""):
        return own
    words = (*STYLE_WORDS.get(family, {}).items(), *_OTHER_STYLE_WORDS.get(family, {}).items())
    return next((style for style, some in words if wanted in map(spelt, some.split("; "))), "")


def style_label(family: str, style: str) -> str:
    words = STYLE_WORDS.get(family, {}).get(style, "").partition(";")[0]
    return f"{style} ({words})" if words else style
