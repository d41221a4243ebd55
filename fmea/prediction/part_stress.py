"""The part-stress model of each family. Each gives failures per million hours, with its formula."""

import math
from collections.abc import Callable

from fmea.prediction.amounts import SHARE
from fmea.prediction.handbook import CYCLING, spelt
from fmea.prediction.working import BOLTZMANN, Unknown, Working, arrhenius, read_limit

# The largest that the handbook lists of each package that comes only in small sizes.
_MOST_PINS = {"can": 16, "flatpack": 24, "glass DIP": 64}


def size_of(style: str) -> str:
    """What a microcircuit's complexity is counted in."""
    return "transistors" if style == "linear" else "gates" if style.endswith(("digital", "PLA")) else "bits"


def _microcircuit(work: Working) -> tuple[float, str]:
    style = "MOS PROM" if work.style == "EEPROM" else work.style
    size = size_of(style)
    band = work.band(f"C1 {style}", size, work.stated_number(size, 1))
    die = work.factor("C1", band.value, f"{style}, up to {band.entry} {size}")
    if work.detail("logic") or not work.handbook.find(work.family, "Ea", style):
        energy = work.chosen("Ea by logic", "logic", work.detail("logic")).value
    else:
        energy = work.figure("Ea", style)
    rate = die * work.by_energy(energy, 0.1) + _package(work) * work.environment()
    quality = screening(work)
    if work.style == "EEPROM":
        rate += _cycling(work, work.stated_number("bits") or read_limit(band.entry), quality)
    formula = f"(C1 × πT + C2 × πE{' + λcyc' * (work.style == 'EEPROM')}) × πQ × πL"
    return rate * quality * learning(work), formula


def _package(work: Working) -> float:
    pins = work.number("pins")

    def rate(package: str) -> float:
        return work.figure("C2 factor", package) * pins ** work.figure("C2 exponent", package)

    if written := work.detail("package"):
        package = work.chosen("C2 factor", "package", written).entry
    else:
        packages = (one.entry for one in work.handbook.entries(work.family, "C2 factor"))
        package = max((one for one in packages if pins <= _MOST_PINS.get(one, math.inf)), key=rate)
        work.assume(f"package = {package}")
    return work.factor("C2", rate(package), f"{package}, {pins:g} pins")


def screening(work: Working) -> float:
    if points := work.stated_number("screening points", 1):
        return work.factor("πQ", 2 + 87 / points, f"{points:g} screening points")
    return work.quality()


def learning(work: Working) -> float:
    if (years := work.stated_number("years in production")) is None:
        work.assume(f"years in production = {(years := 0.0):g}")
    factor = 2.0 if years <= 0.1 else 1.0 if years >= 2 else 0.01 * math.exp(5.35 - 0.35 * years)
    return work.factor("πL", factor, f"{years:g} years in production")


def _cycling(work: Working, bits: float, quality: float) -> float:
    celsius, cycles, cell = work.celsius or 0.0, work.stated_number("write cycles"), spelt(work.detail("cell"))
    if cell not in ("", "flotox", "textured"):
        raise Unknown(f"Its cell “{work.detail('cell')}” is neither Flotox nor textured.")

    def term(name: str, size: float, energy: float, kelvin: float) -> float:
        wear = work.band(name, "write cycles", cycles, CYCLING).value
        return wear * size * arrhenius(energy / BOLTZMANN, celsius, kelvin)

    rates = {}
    if cell != "textured":
        rates["Flotox"] = term("A1 Flotox", (bits / 16000) ** 0.5, 0.15, 333)
    if cell != "flotox":
        size = (bits / 64000) ** 0.25
        rates["textured"] = term("A1 textured", size, 0.12, 303) + term("A2 textured", size, -0.1, 303) / quality
    worst = max(rates, key=rates.__getitem__)
    if not cell:
        work.assume(f"cell = {worst}")
    # The table spreads the cycles over 10,000 h. Either way of scaling it to another life could lower the rate.
    life = work.stated_number("life hours", 1) or 10_000
    scale = max(life / 10_000, 10_000 / life)
    correction = work.chosen("πECC", "error correction", work.detail("error correction"), CYCLING)
    return work.factor("λcyc", rates[worst] * scale * correction.value, f"{worst}, πECC {correction.value:g}")


def _diode(work: Working) -> None:
    work.listed("λb")
    if work.style == "high-voltage stack":
        work.factor("n", work.number("junctions"), "junctions")
    work.by_junction()
    if exponent := work.figure("πS exponent"):
        stress = work.stress("V")
        work.factor("πS", 0.054 if stress <= 0.3 else stress**exponent, _percent(stress))
    # A moulded body has no room for a spring.
    contact = work.detail("contact") or ("bonded" if spelt(work.part.quality) == "plastic" else "")
    found = work.chosen("πC", "contact", contact)
    work.factor("πC", found.value, found.entry)


def _bipolar_transistor(work: Working) -> None:
    work.listed("λb")
    work.by_junction()
    work.listed("πA")
    watts = work.rating("W", "watts")
    work.factor("πR", 0.43 if watts <= 0.1 else watts**0.37, f"rated {watts:g} W")
    stress = work.stress("V")
    work.factor("πS", 0.045 * math.exp(3.1 * stress), _percent(stress))


def _field_effect_transistor(work: Working) -> None:
    work.listed("λb")
    work.by_junction()
    # The handbook goes by the rating: from 2 W on, one that switches is a power transistor.
    if work.style != "power" and work.rated.get("W", 0) < 2:
        work.listed("πA")
        return
    watts = work.rating("W", "watts")
    bands = sorted(work.handbook.entries(work.family, "πA from watts"), key=lambda one: read_limit(one.entry))
    band = [bands[0], *(one for one in bands if read_limit(one.entry) <= watts)][-1]
    work.factor("πA", work.take(band), f"power, rated {watts:g} W")


def _junction_alone(work: Working) -> None:
    work.listed("λb")
    work.by_junction()


def _thyristor(work: Working) -> None:
    _junction_alone(work)
    amperes = work.rating("A", "amperes")
    work.factor("πR", amperes**0.4, f"rated {amperes:g} A")
    stress = work.stress("V")
    work.factor("πS", 0.1 if stress <= 0.3 else stress**1.9, _percent(stress))


def _resistor(work: Working) -> None:
    work.listed("λb")
    work.by_energy(work.figure("Ea"))
    watts = work.applied["W"] if "W" in work.applied else work.stress("W") * work.rating("W", "watts")
    # The handbook's table begins at 1 mW. Below it the formula would make an idle resistor perfect.
    work.factor("πP", max(watts, 0.001) ** work.figure("πP exponent"), f"{watts:.3g} W dissipated")
    if column := work.figure("πS column"):
        stress = work.stress("W")
        factor = 0.71 * math.exp(1.1 * stress) if column == 1 else 0.54 * math.exp(2.04 * stress)
        work.factor("πS", factor, _percent(stress))


def _capacitor(work: Working) -> None:
    work.listed("λb")
    work.by_energy(work.figure("Ea"))
    microfarads = work.value("F", 1e-6, "microfarads")
    work.factor("πC", microfarads ** work.figure("πC exponent"), f"{microfarads:.4g} µF")
    stress = work.stress("V")
    work.factor("πV", (stress / work.figure("πV knee")) ** work.figure("πV exponent") + 1, _percent(stress))
    if work.style in ("CSR", "CWR"):
        band = work.band("πSR", "ohms per volt", work.stated_number("ohms per volt"))
        work.factor("πSR", band.value, f"up to {band.entry} Ω per volt in series")


def _wound(work: Working) -> None:
    work.listed("λb")
    work.by_energy(work.figure("Ea"))


def _load(work: Working) -> None:
    load = work.detail("load")
    if SHARE not in work.applied and not ("A" in work.applied and "A" in work.rated):
        # Contacts are rated lower for a coil or a lamp, about as the handbook's scale for these falls.
        load = "resistive"
    stress = work.stress("A")
    found = work.chosen("πL scale", "load", load, worst_is_least=True)
    work.factor("πL", math.exp((stress / found.value) ** 2), f"{_percent(stress)}, {found.entry}")


def _relay(work: Working) -> None:
    work.listed("λb")
    if not (limit := work.stated_number("max temperature")):
        work.assume("rated for 85 °C")
    work.by_energy(work.figure("Ea", "125" if limit and limit >= 125 else "85"))
    _load(work)
    work.option("πC", "contact form")
    cycles, tens = work.number("cycles per hour", 0), work.figure("πCYC cycles")
    level = work.handbook.find(work.family, "πQ", work.part.quality)
    if level and level.entry != "commercial":
        factor = max(cycles, 1) / tens
    else:
        factor = max(cycles / tens, 1) if cycles <= 1000 else (cycles / 100) ** 2
    work.factor("πCYC", factor, f"{cycles:g} cycles per hour")
    work.listed("πF")


def _switch(work: Working) -> None:
    work.listed("λb")
    _load(work)
    if work.handbook.find(work.family, "πC exponent", work.style):
        contacts = work.number("contacts")
        work.factor("πC", contacts ** work.figure("πC exponent"), f"{contacts:g} contacts")


def _circuit_breaker(work: Working) -> None:
    work.listed("λb")
    work.factor("πC", work.number("poles"), "poles")
    work.option("πU", "use")


def _connector(work: Working) -> None:
    work.listed("λb")
    rise, gauge = None, work.detail("gauge")
    if "A" in work.applied and work.conditions.temperature is None:
        rise = work.chosen("rise by gauge", "gauge", gauge).value * work.applied["A"] ** 1.85
    work.by_energy(work.figure("Ea"), own_rise=rise)
    band = work.band("πK", "matings per 1000 h", work.stated_number("matings per 1000 h"))
    work.factor("πK", band.value, "matings per 1000 h" + (f": up to {band.entry}" if band.entry != "inf" else ": many"))
    halves = work.stated_number("halves", 1)
    if halves not in (None, 1, 2):
        raise ValueError("A connector has 1 or 2 halves.")
    if halves == 1:
        work.factor("half", 0.5, "one half of a mated pair")


def _socket(work: Working) -> None:
    work.listed("λb")
    pins = work.number("pins")
    work.factor("πP", math.exp(((pins - 1) / 10) ** 0.39), f"{pins:g} pins")


def _crystal(work: Working) -> None:
    megahertz = work.value("Hz", 1e6, "megahertz")
    work.factor("λb", work.figure("λb") * megahertz ** work.figure("λb exponent"), f"{megahertz:g} MHz")


def _listed_factors(work: Working) -> None:
    """Also the model of a table that a project adds. A detail with a factor's name chooses its entry."""
    work.listed("λb")
    if work.handbook.entries(work.family, "Ea"):
        work.by_energy(work.figure("Ea"))
    for name in {spelt(one.name): one.name for one in work.handbook.figures(work.family)}.values():
        if spelt(name) in ("lambdab", "ea", "piq", "pie"):
            continue
        if work.handbook.find(work.family, name, work.style) or work.handbook.find(work.family, name):
            work.listed(name)
        else:
            work.option(name, name.casefold())


def _percent(stress: float) -> str:
    return f"{100 * stress:.3g} % of its rating"


# Each notes the factors that stand before πQ and πE in a product.
_PRODUCTS: dict[str, Callable[[Working], None]] = {
    "Diode": _diode,
    "Bipolar transistor": _bipolar_transistor,
    "MOSFET": _field_effect_transistor,
    "JFET": _field_effect_transistor,
    "Unijunction transistor": _junction_alone,
    "Thyristor": _thyristor,
    "Optoelectronic": _junction_alone,
    "Resistor": _resistor,
    "Capacitor": _capacitor,
    "Transformer": _wound,
    "Inductor": _wound,
    "Relay": _relay,
    "Switch": _switch,
    "Circuit breaker": _circuit_breaker,
    "Connector": _connector,
    "Socket": _socket,
    "Crystal": _crystal,
}


def product_of(work: Working) -> tuple[float, str]:
    return math.prod(one.value for one in work.factors), " × ".join(one.symbol for one in work.factors)


def by_part_stress(work: Working) -> tuple[float, str]:
    if work.family == "Microcircuit":
        return _microcircuit(work)
    _PRODUCTS.get(work.family, _listed_factors)(work)
    work.quality()
    if work.handbook.entries(work.family, "πE"):
        work.environment()
    return product_of(work)
