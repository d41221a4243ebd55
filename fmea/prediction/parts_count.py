"""The parts count of Appendix A: a generic rate for the environment, times the quality."""

from fmea.prediction.handbook import COUNT_QUALITY, PARTS_COUNT
from fmea.prediction.part_stress import learning, product_of, screening, size_of
from fmea.prediction.working import Unknown, Working

# The word in a relay's style that tells its row; any other is a general one.
_RELAYS = {
    "contactor": "contactor",
    "bimetal": "thermal bimetal",
    "dry reed": "dry reed",
    "sensitive": "sensitive",
    "magnetic latching": "magnetic latching",
}
# The appendix has one level for all established reliability.
_ESTABLISHED = ("s", "r", "p", "x", "u")


def by_parts_count(work: Working) -> tuple[float, str]:
    row = _row(work)
    if not work.handbook.entries(PARTS_COUNT, row):
        raise Unknown(f"The parts count has no row for “{row}”. Predict it by part stress.")
    generic = work.figure(row, work.conditions.environment, PARTS_COUNT)
    work.factor("λg", generic, f"{row}, {work.conditions.environment}")
    if work.family == "Microcircuit":
        screening(work)
        learning(work)
    elif work.handbook.entries(COUNT_QUALITY, work.family):
        written = work.part.quality.casefold()
        level = "ER" if written in _ESTABLISHED else "MIL-SPEC" if written in ("m", "l") else work.part.quality
        work.part = work.part._replace(quality=level)
        work.quality(COUNT_QUALITY, work.family)
    else:
        work.quality()
    return product_of(work)


def _row(work: Working) -> str:
    family, style = work.family, work.style
    match family:
        case "Microcircuit":
            style = "MOS PROM" if style == "EEPROM" else style
            band = work.band(f"C1 {style}", size_of(style), work.stated_number(size_of(style), 1))
            return f"{family} {style} up to {band.entry}"
        case "Bipolar transistor":
            return f"{family} power" if work.rating("W", "watts") >= 1 else family
        case "MOSFET" | "JFET":
            return "MOSFET"
        case "Optoelectronic":
            group = "LED" if "LED" in style else "detector" if style.startswith("photo") else "isolator"
            return f"{family} {group}"
        case "Relay":
            return f"{family} {next((row for word, row in _RELAYS.items() if word in style), 'general')}"
    return f"{family} {style}".strip()
