"""What the example's reports say of their inputs, and of what they lack."""

from assessments.documents.cases.live import LiveCase
from assessments.reports.chapters.citations import cite
from tests.steps import change, delete
from tests.systems.test_report_contents import Report


def report(example, key):
    return Report.of(example.documents.get(key=key))


def test_the_ssa_has_what_the_standard_asks_for(example):
    ssa = report(example, "SSA-1")
    assert "FT-4" not in [row[0] for row in ssa.rows("References", "Revisions")]
    assert [row[2] for row in ssa.rows("Open items")] == ["Shown in part"]
    assert "Received from Hydraulic power" in ssa["Functions and design"]
    assert "Three braking modes on two supplies" in ssa["Functions and design"]
    _, _, reasons, material = ssa.rows("Validation of the classes")[0]
    assert "milder than FC-001, which is catastrophic.\nMilder than the aircraft's condition" in reasons
    assert material.startswith("Landing distance calculation")
    resolution = LiveCase(example).row("QS-001")["resolution"]
    assert f"causes the condition. QS-001 settles that: {resolution}" in ssa["Failure conditions"]
    assert ssa.compliance["ARP4754A 5.2"] == "Shown in part"
    assert "FC-004 (level B), FC-006 (level A)" in ssa["Compliance"]
    assert {row[0]: row[-1] for row in ssa.rows("Assumptions")}["ASM-001"] == "FC-004"
    assert [row[-1] for row in ssa.rows("Failure conditions", "Rates in FT-2") if "not quantified" in row] == ["", ""]
    assert ssa.rows("Failure conditions", "Leading cut sets of FT-2")[-1][3:] == ["—"] * 3
    assert "e-3 %" not in ssa["Failure conditions"]


def test_what_the_fha_leaves_open_is_open_in_it_and_in_the_ssa(example):
    fha = example.documents.get(key="FHA-2")
    whole = report(example, "FHA-2")
    assert "Empty" not in whole["Completeness"]
    assert "Slippery runway" in whole["Situations of the level above"]
    assert "None shall result from a single failure" in whole["Derived safety requirements"]
    delete(fha, next(row.key for row in LiveCase(example).all_rows("FHA-2") if row.type_name == "exclusion"))
    change(fha, "FC-004", supporting_material="")
    own, ssa = report(example, "FHA-2"), report(example, "SSA-1")
    assert "Coverage is open in 1 of 24 cells" in own["Conclusion"]
    assert "Reference to supporting material Empty for FC-004" in own["Completeness"]
    assert "Coverage is open in 1 of 24 cells" in ssa["Open items"]
    assert "It is hazardous, but FC-001" in ssa["Open items"]


def test_a_refuted_assumption_puts_only_the_figures_above_it_in_doubt(example):
    case = LiveCase(example)
    change(example.documents.get(key=case.row("ASM-002").document), "ASM-002", status="refuted")
    cited = ("G-001.result", "FC-004.result", "G-004.result", "FC-006.result")
    assert [cite(LiveCase(example), "SSA-1", one).tone for one in cited] == ["doubt", "doubt", "", ""]
