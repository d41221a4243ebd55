"""A cell is read as it is shown, in every kind of workbook."""

from pathlib import Path
from struct import pack

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from tests.sheets.reading import column, read, repacked, warns, workbook
from tests.tolerance import approx

FILES = Path(__file__).parent / "files"
PLAIN = InlineFont()


def one_cell(header, value, code="General", font=None):
    def finish(book):
        book.active["B2"].number_format = code
        book.active["B2"].font = font or Font()

    return workbook([["Failure mode", header], ["Open", value]], finish=finish)


@pytest.mark.parametrize(
    ("header", "stored", "code", "name", "meant"),
    [
        ("Check interval (h)", 500 / 24, "[h]:mm", "check_interval", 500),
        ("Check interval (days)", 500 / 24, "[h]", "check_interval", 500),
        ("Check interval", 20 / 1440, "mm:ss", "check_interval", 1 / 3),
        ("Check interval", 1.5, 'd "d" hh:mm', "check_interval", 36),
        ("Check interval (h)", 30, '0" min"', "check_interval", 0.5),
        ("Check interval (h)", 30, '[>=100]0" h";General" days"', "check_interval", 720),
        ("MTBF (years)", 50000 / 24, "[h]:mm", "rate", 2e-5),
        ("MTBF (kh)", 50000, "#,##0,", "rate", 2e-5),
        ("Failure rate (per hour)", 20, '0.0" FIT"', "rate", 2e-8),
        ("Failure rate (per hour)", 2, '0.0"E-06"', "rate", 2e-6),
        ("Mode ratio", 0.5, "0.0\\%", "mode_ratio", 0.005),
        ("Quantity", 2, '0" pcs"', "quantity", 2),
    ],
)
def test_a_number_format_gives_its_unit_and_a_warning_says_so(header, stored, code, name, meant):
    sheet = read(one_cell(header, stored, code))
    assert column(sheet, name) == [approx(meant)]
    assert warns(sheet, "as its number format shows it, on line 2")


@pytest.mark.parametrize("code", ["0.00E+00", "#,##0.00_);[Red](#,##0.00)", "[$€-407] 0", '0,"k"', "0"])
def test_rounding_and_ornaments_change_nothing(code):
    sheet = read(one_cell("Failure rate (FIT)", 1234.567, code))
    assert (column(sheet, "rate"), sheet.warnings) == ([approx(1.234567e-6)], [])


def test_an_elapsed_time_in_text_follows_its_heading():
    assert column(read("Failure mode,Check interval (h)\nOpen,500:30"), "check_interval") == [500.5]
    assert column(read("Failure mode,Check interval (min)\nOpen,7:30"), "check_interval") == [0.125]
    assert [doubt.asks for doubt in read("Failure mode,Check interval\nOpen,7:30").doubts] == ["unit"]


def test_the_first_words_of_a_cell_are_struck_out_by_the_cells_own_font():
    text = CellRichText("No ", TextBlock(PLAIN, "loss of braking"))
    sheet = read(one_cell("End effect", text, font=Font(strike=True)))
    assert column(sheet, "end_effect") == ["loss of braking"]
    assert warns(sheet, "without the words that are struck out")


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_each_kind_of_workbook_shows_the_same(suffix):
    """One sheet, as LibreOffice saves it in three formats."""
    sheet = read((FILES / f"shown.{suffix}").read_bytes())
    assert column(sheet, "check_interval") == [approx(500), 0.5, None]
    assert column(sheet, "rate") == [approx(1e-6), approx(2e-5), None]
    assert column(sheet, "mode_ratio") == [approx(0.005), approx(0.4), None]
    assert column(sheet, "end_effect") == ["loss of braking", "None", "Old"]
    assert column(sheet, "extra:Failure rate (as written)") == [None, None, "#DIV/0!"]
    assert warns(sheet, "struck through is imported like any other: line 4")
    assert warns(sheet, "Hidden rows are imported like the others: line 3")


@pytest.mark.parametrize(("asks_for_calculation", "other"), [(True, 5), (False, 0)])
def test_a_formula_that_was_never_calculated_is_unknown(asks_for_calculation, other):
    sheet = read(with_results(asks_for_calculation, other))
    assert column(sheet, "rate")[0] is None
    assert warns(sheet, "never calculated")


def test_a_formula_that_gives_no_rate_is_pointed_out():
    sheet = read(with_results(False, 5))
    assert column(sheet, "rate") == [0, 5e-9]
    assert warns(sheet, "formulas that give 0")


def with_results(asks_for_calculation, other):
    def finish(book):
        book.calculation.fullCalcOnLoad = asks_for_calculation

    def store(name, xml):
        return xml.replace(b"C2</f><v></v>", b"C2</f><v>0</v>").replace(b"C3</f><v></v>", b"C3</f><v>%d</v>" % other)

    return repacked(workbook([["Failure mode", "FIT"], ["Open", "=C2"], ["Short", "=C3"]], finish=finish), store)


EMPTY_TEXT = b"\3\0\0\0\0\0\xff\xff"


@pytest.mark.parametrize(
    ("results", "rates", "said"),
    [
        ([(EMPTY_TEXT, 0), (EMPTY_TEXT, 0)], [None, None], "never calculated"),
        ([(bytes(8), 2), (bytes(8), 2)], [None, None], "never calculated"),
        ([(pack("<d", 2e-6), 0), (bytes(8), 2)], [2e-6, None], "never calculated"),
        ([(pack("<d", 2e-6), 0), (bytes(8), 0)], [2e-6, 0], "formulas that give 0"),
    ],
)
def test_a_formula_of_an_xls_that_was_never_calculated_is_unknown(results, rates, said):
    """Each formula's record is given a stored result and its flags."""
    content = (FILES / "uncalculated.xls").read_bytes()
    first, *rest = content.split(EMPTY_TEXT + b"\0\0")
    sheet = read(first + b"".join(pack("<8sH", *one) + part for one, part in zip(results, rest, strict=True)))
    assert [entry.values.get("rate") for entry in sheet.entries] == rates
    assert any(said in warning for warning in sheet.warnings)
