"""Forms that teams commonly use, and what in each could be misread."""

import pytest

from tests.sheets.reading import column, read, targets, warns, workbook

EXTRA = "(extra)"


def mapped(headers, *cells):
    return targets(read(workbook([headers, *cells])))


def test_headers_that_go_on_after_their_subject_and_keep_before_and_after_apart():
    headers = {
        "1. Next Higher Level": ("Motor", "subsystem"),
        "2. Focus Element": ("Commutator", "item"),
        "Severity (S) of FE": (6, "severity"),
        "2. Failure Mode (FM) of the Process Step": ("Bends", "failure_mode"),
        "Causas del modo de fallo": ("Heat", "cause"),
        "Occurrence (O) of FC": (2, "occurrence"),
        "Detection (D) of FC/FM": (3, "detection"),
        "DFMEA Detection Action": ("Add a test", EXTRA),
        "Severity (S)": (6, "severity_after"),
        "Occurrence (O)": (1, "occurrence_after"),
    }
    cells, meant = zip(*headers.values(), strict=True)
    assert mapped(list(headers), cells) == list(meant)


@pytest.mark.parametrize(
    ("header", "cell", "meant"),
    [
        ("O\nc\nc\nu\nr", 3, "occurrence"),
        ("Entdeckungs-\nmaßnahmen", "Test", "detection_controls"),
        ("λs (FIT)", 2, EXTRA),
        ("S/O/D", "9/3/6", EXTRA),
        ("Consequence", 4, "severity"),
        ("Criticality", "Major", "severity"),
        ("Criticality", 0.25, EXTRA),
        ("Detectability", "Very low", EXTRA),
        ("Effect on LRU", "Trips", "local_effect"),
        ("Ursache / Cause", "Wear", "cause"),
        ("严重度 S", 4, "severity"),
        ("O1", 4, "occurrence"),
        ("pDet", 4, "detection_after"),
        ("LRU", "Pump", "isolated_to"),
    ],
)
def test_a_header_is_judged_with_its_cells(header, cell, meant):
    assert mapped(["Item", "Failure mode", header], ["Pump", "Stops", cell])[-1] == meant


def test_a_replaceable_unit_before_the_mode_is_its_item_and_a_plain_id_its_reference():
    assert mapped(["Hazard ID", "ID", "LRU", "Failure mode"], ["H1", 1, "Pump", "Stops"])[:3] == [
        EXTRA,
        "reference",
        "item",
    ]


def test_initials_under_a_group_are_ranks():
    rows = [["Défaillance", "Criticité", None, None, None, "Residual risk"], [None, *"FGNCS"], ["Fuit", 2, 3, 2, 12, 1]]
    meant = ["failure_mode", "occurrence", "severity", "detection", "stated_rpn", "severity_after"]
    assert targets(read(workbook(rows, ["B1:E1"]))) == meant


def test_a_unit_after_a_slash_and_a_sum_in_one_cell():
    sheet = read("Part;Failure mode;Failure rate/FIT\nR3;Open;3\n;Short;1\n;;Σ 4\n")
    assert column(sheet, "rate") == [3e-9, 1e-9]
    assert warns(sheet, "is a total")


def test_a_templates_questions_are_no_row():
    sheet = read("Step;Failure mode;Effect\nWhat is the step?;How can it go wrong?;What follows then?\nFill;Spills;Wet")
    assert column(sheet, "failure_mode") == ["Spills"]
    assert warns(sheet, "explains the columns")


def test_a_table_on_its_side_is_refused():
    assert "transposed" in str(read("Failure mode;Stops\nCause;Wear\nEffect;No flow\nSeverity;5\n").fault)


def test_a_rank_is_read_beside_its_word_and_text_without_what_cannot_be_seen():
    sheet = read("Failure mode;Severity;Occurrence\nNo\xa0de\u0301bit;8.0;Low (2)\n")
    assert sheet.entries[0].values == {"failure_mode": "No d\xe9bit", "severity": "8", "occurrence": 2}


@pytest.mark.parametrize(
    ("other", "meant"),
    [("30/04/2031", "2031-04-03"), ("04/30/2031", "2031-03-04"), ("05/04/2031", None), ("47968", None)],
)
def test_a_dates_order_follows_the_rest_of_its_column(other, meant):
    due = column(read(f"Failure mode;Due date\nOpen;03/04/2031\nShort;{other}\n"), "action_due")
    assert due == [meant, None if other == "05/04/2031" else "2031-04-30"]


@pytest.mark.parametrize(
    "headers",
    ["Lower failure rate (FIT);Mean failure rate (FIT)", "Base failure rate (FIT);Part failure rate (FIT)"],
)
def test_of_two_rates_a_lower_bound_or_a_base_rate_is_not_the_one(headers):
    assert targets(read(f"Item;{headers};Failure mode\nR1;1;8;Open\n"))[1] == EXTRA


def test_a_named_subtotal_never_counts_again_unremarked():
    text = "Failure mode;Rate (FIT)\nOpen;1\nShort;2\n{} supply;3\nTotal loss;7\n"
    assert column(read(text.format("Subtotal")), "failure_mode") == ["Open", "Short", "Total loss"]
    assert warns(read(text.format("Total")), "rate on line 4 is the sum of the rows above")
