import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.styles import Font

from assessments.projects.errors import BadFile
from assessments.sheets.columns import Text
from assessments.sheets.worksheet import read_worksheet
from assessments.sheets.writing import write_table
from tests.sheets.reading import column, read, warns, workbook


def test_a_blank_repeats_only_what_stands_above_it_in_the_same_group():
    sheet = read("""
        Item,Part no,Function,Failure mode,Effect,Rate (FIT)
        Pump,P-1,Feed,Stops,No flow,5
        ,,,Leaks,,
        Valve,,,Sticks,No flow,2
        """)
    assert column(sheet, "item") == ["Pump", "Pump", "Valve"]
    assert column(sheet, "extra:Part no") == ["P-1", "P-1", None]
    assert column(sheet, "function") == ["Feed", "Feed", None]
    assert column(sheet, "end_effect") == ["No flow", None, "No flow"]
    assert column(sheet, "rate") == [5e-9, None, 2e-9]


CAUSES = [["Item", "Failure mode", "FIT", "Effect", "Cause"], ["Pump", "Stops", 5, "No flow", "Wear"]]


@pytest.mark.parametrize(
    "content",
    [
        workbook([*CAUSES, [None] * 4 + ["Ice"]], ["A2:A3", "B2:B3", "C2:C3", "D2:D3"]),
        workbook([*CAUSES, [None] * 4 + ["Ice"]]),
        workbook([*CAUSES, ['"', '"', '"', "ditto", "Ice"]]),
        workbook([*CAUSES, ["Pump", "Stops", None, "No flow", "Ice"]]),
    ],
    ids=["merged", "blank", "ditto", "typed again"],
)
def test_a_further_cause_continues_its_mode_and_the_rate_counts_once(content):
    second = read(content).entries[1]
    assert second.values == {"item": "Pump", "failure_mode": "Stops", "end_effect": "No flow", "cause": "Ice"}
    assert second.continues == 2


def test_a_dash_for_a_further_causes_rate_makes_no_second_mode():
    assert read(workbook([*CAUSES, [None, None, "-", None, "Ice"]])).entries[1].continues == 2


def test_a_rate_that_may_count_twice_is_pointed_out():
    assert warns(read(workbook([*CAUSES, ["Pump", "Stops", 5, "No flow", "Ice"]])), "Each row's rate counts")
    merged = read(workbook([*CAUSES, ["Pump", "Leaks", None, "Drips", "Ice"]], ["C2:C3"]))
    assert column(merged, "rate") == [5e-9, None]
    assert warns(merged, "covers other modes")
    assert warns(read("Item,FIT,Failure mode\nPump,5,Stops\n,,Leaks"), "rate of the whole part")


def test_blanks_can_be_told_to_stay():
    assert column(read("Item,Failure mode\nPump,Stops\n,Leaks", fill_blanks=False), "item") == ["Pump", None]


PAGES = """
    No,Item,Failure mode,Rate (FIT),Effect
    Hydraulics,,,,
    1,Pump,Total loss of flow,5,No brakes
    2,Total pressure probe,Blocked,3,
    Subtotal,,,8,
    No,Item,Failure mode,Rate (FIT),Effect
    Electrics,,,,
    ,Relay,,,
    3,,Open,2,None
    4,Diode,,,
    5,Fuse,Open,1,None
    ,,Total,12,

    Legend,,,,
    FIT,failures in time,per 1e9 h,,
    Prepared by:,the analyst,,,
    """


def test_sections_totals_page_headers_and_notes_are_no_rows_and_each_is_named():
    sheet = read(PAGES)
    assert column(sheet, "item") == ["Pump", "Total pressure probe", "Relay", "Diode", "Fuse"]
    assert column(sheet, "subsystem") == ["Hydraulics"] * 2 + ["Electrics"] * 3
    assert [one.line for one in sheet.left_out] == [2, 5, 6, 7, 8, 12, 14, 15, 16]
    assert warns(sheet, "Line 12 states a total of 1.2e-8 per hour")
    assert not warns(sheet, "Line 5 states")


def test_a_line_that_was_left_out_can_be_kept():
    assert "Total" in column(read(PAGES, kept_lines=frozenset({12})), "failure_mode")


@pytest.mark.parametrize(
    "last", ["Total,,7,", "TOTAL:,,7,", ",Total failure rate,7,", "Gesamt,,7,", "Pump total,,7,", ",,7,", "Total,2,7,"]
)
def test_a_total_never_adds_to_the_rates(last):
    sheet = read(f"Item,Failure mode,FIT,Effect\nPump,Stops,5,a\n,Leaks,2,b\n{last}")
    assert (column(sheet, "rate"), len(sheet.left_out)) == ([5e-9, 2e-9], 1)


@pytest.mark.parametrize(
    "last",
    ["Sum,Overflows,1,c", "Pump,Total loss,1,", "#2 pump,Stops,,", "Key,Sticks,,", "Source,Dry,,", ",Total failure,1,"],
)
def test_a_mode_that_sounds_like_a_total_or_a_note_is_a_row(last):
    sheet = read(f"Item,Failure mode,FIT,Effect\nPump,Stops,5,a\n,Leaks,2,b\n{last}")
    assert (len(sheet.entries), sheet.left_out) == (3, [])


def test_a_second_table_with_its_columns_in_another_order_is_refused():
    with pytest.raises(BadFile, match="line 3: a second table"):
        read("Item,Failure mode,Effect\nPump,Stops,None\nFailure mode,Item,Effect\nLeaks,Valve,None")


def test_hidden_and_struck_rows_are_read_and_pointed_out():
    def hide(book):
        book.active.row_dimensions[2].hidden = True
        book.active["A3"].font = Font(strike=True)

    sheet = read(workbook([["Failure mode"], ["Open"], ["Short"]], finish=hide))
    assert column(sheet, "failure_mode") == ["Open", "Short"]
    assert warns(sheet, "Hidden rows are imported like the others: line 2")
    assert warns(sheet, "struck through is imported like any other: line 3")


def test_in_a_plain_list_a_blank_stays_blank():
    columns = (Text("name", "Name"), Text("item", "Item"), Text("description", "Description"))
    sheet = read_worksheet("a.csv", b"Name,Item,Description\nE1,Pump,Stops\nE2,,\nE3,,Leaks", columns, "description")
    assert column(sheet, "item") == ["Pump", None, None]
    assert column(sheet, "description") == ["Stops", None, "Leaks"]


HEADERS = ["Item", "Function", "FIT", "MTBF", "Ratio", "Qty", "Effect", "Detection", "RPN", "Unit", "Key", "Colour", ""]
CELLS = ["", "", "", "Pump", "Open", "Total", "Note: x", "Legend", "0", "5", "1,234", "40%", "-", '"', "FIT", "#REF!"]


@given(
    st.permutations(HEADERS),
    st.integers(0, 5),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=8), min_size=1, max_size=8),
)
def test_every_line_is_a_row_or_is_named(headers, place, table):
    sheet = read(write_table("csv", [*headers[:place], "Failure mode", *headers[place:5]], table))
    below = [line.number for line in sheet.sheet.lines[sheet.header.end :]]
    assert sorted(one.line for one in (*sheet.entries, *sheet.left_out)) == below
