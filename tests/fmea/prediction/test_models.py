import hashlib
import math
from importlib.resources import files

import pytest

from fmea.prediction.families import styles_of
from fmea.prediction.handbook import EDITION, EDITIONS, ENVIRONMENTS, OWN, Figure, corrected, published
from fmea.prediction.mode_shares import device_of, devices, shares_of
from fmea.prediction.predicting import predict
from fmea.prediction.working import Conditions, Part
from tests.tolerance import approx

BOOK = published()
KINDS = [(family, style) for family in BOOK.families for style in styles_of(BOOK, family) or [""]]


def per_million(part, environment, temperature=None, book=BOOK, **more):
    found = predict(book, part, Conditions(environment, temperature=temperature, **more))
    assert not found.fault
    return found.per_hour * 1e6


def heat(energy, celsius):
    return math.exp(-energy / 8.617e-5 * (1 / (celsius + 273) - 1 / 298))


def test_the_handbooks_gate_array():
    details = "gates = 250; pins = 24; package = glass DIP; screening points = 80; years in production = 2"
    assert per_million(Part("Microcircuit", "MOS digital", details=details), "AIC", 50) == approx(0.153, rel=0.006)


def test_the_handbooks_eeprom():
    details = "bits = 131072; pins = 28; package = glass DIP; cell = Flotox; write cycles = 10000"
    part = Part("Microcircuit", "EEPROM", "B-1", details=f"{details}; years in production = 3; error correction = none")
    assert per_million(part, "AUC", 80) == approx(0.934, rel=0.001)


def test_the_handbooks_dual_transistor():
    sides = [(Part("NPN", "linear", "JAN", "", stress, "0.35 W"), hot) for stress, hot in (("50 %", 62), ("30 %", 59))]
    assert sum(per_million(side, "NS", hot) for side, hot in sides) == approx(0.0114, rel=0.005)


def test_the_handbooks_capacitor():
    part = Part("Capacitor", "CQ", "non-ER", "0.015 uF", "200 Vdc + 50 Vrms", "400 V")
    assert per_million(part, "GF", 50) == approx(0.0466, rel=0.002)


@pytest.mark.parametrize(
    ("part", "expected"),
    [
        (
            Part("Resistor", "RM", "M", "100", "2 V", "0.1 W"),
            0.0037 * heat(0.08, 60) * 0.04**0.39 * 0.71 * math.exp(0.44) * 4,
        ),
        (
            Part("Thyristor", "", "JANTX", "", "200 V", "400 V, 4 A"),
            0.0022 * heat(3082 * 8.617e-5, 60) * 4**0.4 * 0.5**1.9 * 6,
        ),
        (Part("UJT", "", "JAN"), 0.0083 * heat(2483 * 8.617e-5, 60) * 2.4 * 6),
        (Part("JFET", "linear", "JANTX"), 0.0045 * heat(1925 * 8.617e-5, 60) * 1.5 * 6),
        (Part("LED", "", "commercial"), 0.00023 * heat(2790 * 8.617e-5, 60) * 8 * 2),
        (Part("Transformer", "flyback", "lower"), 0.0054 * heat(0.11, 60) * 3 * 6),
        (Part("Coil", "fixed", "P"), 3e-5 * heat(0.11, 60) * 0.3 * 6),
        (
            Part(
                "Relay",
                "0-5 A general, solenoid",
                "M",
                "",
                "1 A",
                "5 A",
                "load = inductive; contact form = DPDT; cycles per hour = 5",
            ),
            0.0059 * heat(0.19, 60) * math.exp(0.25) * 3 * 0.5 * 6 * 2,
        ),
        (Part("SSR", "", "commercial"), 0.029 * 1.9 * 3),
        (
            Part("Switch", "toggle", "MIL-SPEC", "", "40 %", "", "load = resistive; contacts = 2"),
            0.1 * math.exp(0.25) * 2**0.33 * 3,
        ),
        (Part("Circuit breaker", "", "MIL-SPEC", details="poles = 3; use = normal"), 0.34 * 3 * 2),
        (Part("Connector", "circular", "lower", details="matings per 1000 h = 1"), 0.001 * heat(0.14, 60) * 2 * 2),
        (Part("Socket", "IC", "MIL-SPEC", details="pins = 11"), 0.00064 * math.e * 0.3 * 3),
        (Part("Crystal", "", "lower", "16MHZ"), 0.013 * 16**0.23 * 2.1 * 3),
        (Part("Fuse"), 0.01 * 2),
    ],
    ids=lambda one: getattr(one, "part_type", ""),
)
def test_each_family_follows_its_formula(part, expected):
    assert per_million(part, "GF", 60) == approx(expected)


def test_every_style_has_a_rate_by_default_and_modes_that_sum_to_one():
    for family, style in KINDS:
        assert per_million(Part(family, style), "GB") > 0
        assert math.fsum(one.ratio for one in shares_of(device_of(family, style))) == approx(1, rel=1e-5)
    assert len(devices()) == 88


@pytest.mark.parametrize("environment", ENVIRONMENTS)
def test_the_parts_count_agrees_with_the_stress_model_at_the_appendixs_defaults(environment):
    ambient = {"GB": 30, "SF": 30, "GF": 40, "NS": 40, "CL": 40, "GM": 45, "NU": 45, "MF": 45, "AUC": 70, "AUF": 70}
    part = Part("Capacitor", "CDR", "R", "2 uF", "40 %")
    by_stress = per_million(part, environment, ambient.get(environment, 55))
    assert per_million(part, environment, by_count=True) == approx(by_stress, rel=0.05)


def test_the_parts_count_has_each_family_but_sockets_and_is_marked():
    found = [predict(BOOK, Part(*kind), Conditions("AIC", by_count=True)) for kind in KINDS]
    assert {one.family for one in found if one.per_hour} == set(BOOK.families) - {"Socket"}
    assert all({"derived", "disputed"} & set(one.marks) for one in found if one.per_hour)


@pytest.mark.parametrize(
    "part",
    [
        Part("Resistor", "RM", "M", "", "0.1 W", "0.25 W"),
        Part("Capacitor", "CWR", "M", "10 uF", "8 V", "16 V", "ohms per volt = 1"),
        Part("Diode", "general", "JAN", "", "50 V", "100 V", "contact = bonded"),
        Part("MOSFET", "power", "JANTX", "", "", "60 W"),
        Part("Microcircuit", "linear", "B", details="transistors = 200; pins = 14; package = can"),
        Part("Switch", "toggle", "MIL-SPEC", "", "1 A", "5 A", "load = resistive; contacts = 2"),
    ],
    ids=lambda part: part.part_type,
)
def test_leaving_a_cell_out_never_lowers_the_rate_and_is_marked(part):
    for name in (name for name in Part._fields[1:7] if getattr(part, name)):
        found = predict(BOOK, part._replace(**{name: ""}), Conditions("AIC", 50))
        if found.per_hour is not None:
            assert found.per_hour * 1e6 >= per_million(part, "AIC", ambient=50) and "default" in found.marks, name


def test_a_part_is_hotter_than_its_assembly():
    def temperature(stated=None, **cells):
        return predict(BOOK, Part("MOSFET", "linear", **cells), Conditions("AIC", 55, stated)).temperature

    assert temperature(rise=12) == 67
    assert temperature(rise=0) == 55
    assert temperature(power=2, thermal_resistance=20) == 95
    assert temperature() == 105
    assert temperature(80, rise=12) == 80
    assert predict(BOOK, Part("MOSFET", "linear"), Conditions("AIC", 55, 40)).doubts


@pytest.mark.parametrize(
    ("part", "environment", "words"),
    [
        (Part("Motor"), "AIC", "no model"),
        (Part("Capacitor"), "AIC", "needs a style"),
        (Part("Resistor", "RX"), "AIC", "“RX” is none of"),
        (Part("Resistor", "RM", "good"), "AIC", "“good” is none of"),
        (Part("Relay"), "CL", "no πE"),
        (Part("Capacitor", "CDR", value="100"), "AIC", "with its unit"),
        (Part("Microcircuit", "MOS SRAM", details="bits = 4e6"), "AIC", "ends at 1048576"),
        (Part("Diode", "general", rise=90, details="max temperature = 125"), "AIC", "145 °C of 125 °C"),
    ],
)
def test_what_cannot_be_rated_is_unknown_and_says_why(part, environment, words):
    found = predict(BOOK, part, Conditions(environment, 55))
    assert found.per_hour is None and words in found.fault


def test_a_project_corrects_a_figure_and_adds_a_model():
    rows = [("fuse", "lambda b", "", 0.02), ("Fan", "λb", "axial", 3), ("Fan", "πE", "GF", 2), ("Fan", "πB", "ball", 1)]
    book = corrected(EDITION, tuple(Figure(*row, "Test", OWN) for row in [*rows, ("Fan", "πB", "sleeve", 4)]))
    assert per_million(Part("Fuse"), "GF", book=book) == approx(0.04)
    assert per_million(Part("fan", "Axial"), "GF", book=book) == approx(24)
    assert per_million(Part("fan", "Axial", details="πB = ball"), "GF", book=book) == approx(6)
    assert predict(book, Part("Fuse"), Conditions("GF")).marks == [OWN]


def test_an_edition_of_the_tables_never_changes():
    texts = ((files("fmea.prediction") / "data" / name).read_text("utf-8") for name in EDITIONS.values())
    assert [hashlib.sha256(text.encode()).hexdigest()[:12] for text in texts] == ["f69efe782a39"]


def test_a_share_of_a_resistors_rating_heats_it_as_its_watts_do():
    part = Part("Resistor", "RL", applied="80 %", rated="2 W", thermal_resistance=60)
    assert predict(BOOK, part, Conditions("GB", 40)).temperature == approx(40 + 1.6 * 60)


@pytest.mark.parametrize(
    ("part", "lower"),
    [
        (Part("Resistor", "RL", applied="90 %", rated="2 W"), {"power": 0.1}),
        (Part("Capacitor", "CDR", value="100 nF", applied="90 %", rated="50 V"), {"applied": "90 %, 5 V"}),
    ],
)
def test_of_two_stresses_the_higher_counts(part, lower):
    assert per_million(part._replace(**lower), "GB", 50) == approx(per_million(part, "GB", 50))


@pytest.mark.parametrize(("stated", "doubted"), [(45, True), (140, False)])
def test_a_temperature_below_what_the_parts_power_gives_is_a_doubt(stated, doubted):
    part = Part("Unijunction transistor", power=1, thermal_resistance=100)
    assert bool(predict(BOOK, part, Conditions("GB", 40, stated)).doubts) == doubted
