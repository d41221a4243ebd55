import json

import pytest

from assessments.projects.errors import BadFile
from config.commands.main import main
from fmea.prediction.amounts import read_amounts, read_value
from fmea.prediction.bills import read_bill
from fmea.prediction.designators import read_designators, write_designators
from fmea.prediction.handbook import published
from tests.tolerance import approx


def read(text):
    return read_bill("bill.csv", text.encode(), published())


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("100 nF", "F", 1e-7),
        ("0.1UF", "F", 1e-7),
        ("4u7", "F", 4.7e-6),
        ("4,7 µF", "F", 4.7e-6),
        ("50V 100n X7R", "F", 1e-7),
        ("4k7", "Ω", 4700),
        ("2R2", "Ω", 2.2),
        ("1M", "Ω", 1e6),
        ("10 mOhm", "Ω", 0.01),
        ("32.768kHz", "Hz", 32768),
        ("0603", "F", None),
    ],
)
def test_values(text, unit, value):
    assert read_value(text, unit) == value


def test_ratings():
    assert read_amounts("1/8W, 3V3", "W") == {"W": 0.125, "V": 3.3}
    assert read_amounts("250MW", "V") == {"W": 0.25}
    with pytest.raises(ValueError, match="could mean"):
        read_amounts("1,000 V", "V")


def test_designators():
    names = read_designators("c1 – C3, C7-9;D1 D2 R08..R10")
    assert names == ["C1", "C2", "C3", "C7", "C8", "C9", "D1", "D2", "R08", "R09", "R10"]
    assert read_designators(write_designators(names)) == names


@pytest.mark.parametrize(
    ("line", "cells"),
    [
        ("C1,CAP CER 0.1UF 50V X7R 0603", "Capacitor|CDR|0.1UF|50V"),
        ("C1,CAP TANT 10UF 10% 16V 1206", "Capacitor|CWR|10UF|16V"),
        ("C1,22uF 25V", "Capacitor|22uF|25V"),
        ("R1,RES SMD 4.7K OHM 1% 1/10W 0603", "Resistor|RM|4.7K OHM|1/10W"),
        ("D1,DIODE ZENER 5.1V 500MW SOD123", "Diode|zener"),
        ("Q1,TRANS NPN 40V 0.2A 350MW SOT23", "Bipolar transistor|40V, 350MW"),
        (
            "U1,IC MCU 32BIT 256KB FLASH 64LQFP",
            "Microcircuit|MOS microprocessor|pins = 64; package = nonhermetic; bits = 32",
        ),
        ("U2,XYZ123", ""),
        ("U3,LED driver", ""),
        ("P1,Pump", ""),
        ("R2,10k thick film", "Resistor|RM"),
    ],
)
def test_a_description_proposes_what_it_is_sure_of(line, cells):
    assert "|".join(read(f"Designator,Description\n{line}").lines[0].proposed.values()) == cells


def test_titles_totals_and_parts_that_are_not_fitted_are_left_out_with_a_word():
    bill = read(
        "Power board;;;;\nReference;Value;Footprint;Qty;DNP\nR1 R2;4k7;Resistor_SMD:R_0603_1608Metric;2;\n"
        "R3;DNP;;1;\nR4;1k;;1;DNP\nC1;100n;C_0402;0;\nTotal;;;4;"
    )
    assert [(one.name, one.quantity, one.part.style, one.part.rated) for one in bill.lines] == [
        ("R1, R2", 2, "RM", "0.1 W")
    ]
    assert "R3; R4; C1" in bill.warnings[0] and "line 7" in bill.warnings[1]


def test_a_header_gives_its_unit_and_the_higher_count_holds():
    bill = read("Ref Des,Qty,Type,Applied (mW),Rated power,Temperature（°F）\nR1-R3,2,Resistor,50,0.1,158")
    line = bill.lines[0]
    assert (line.quantity, line.part.applied, line.part.rated, line.stated["temperature"]) == (
        3,
        "50 mW",
        "0.1 W",
        "70",
    )


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("R9,Resistor,0.5 W,0.1 W", "line 2: R9 is past its rating: 0.5 W of 0.1 W"),
        ("R1-R3,Resistor\nR2,Resistor", "line 3: R2 is also on line 2"),
        ("R1,Resistor,some", "line 2: “some” cannot be read"),
        ("R5-R1,Resistor", "line 2: “R5-R1” is not a range"),
    ],
)
def test_refusals_name_the_line_and_the_cause(lines, words):
    with pytest.raises(BadFile, match=words):
        read(f"Ref Des,Type,Applied,Rated\n{lines}")


def test_the_command_sums_the_lines_and_keeps_an_unknown_part_unknown(tmp_path, capsys):
    def answer(lines):
        (file := tmp_path / "bill.csv").write_text(f"Ref Des,Type\n{lines}")
        assert main(["predict", str(file), "--environment", "aic", "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    assert answer("F1-F3,Fuse")["total"] == approx(3 * 0.01e-6 * 9)
    found = answer("F1,Fuse\nR1,Motor")
    assert found["total"] is found["rows"][1]["rate"] is None and "R1: The rate is unknown" in found["warnings"][0]


def test_designators_are_found_under_part():
    assert read("Part;Value;Package\nR1;4k7;R0603\nC1;100n;C0402").lines[1].cells["style"] == "CDR"
