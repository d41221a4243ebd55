import pytest

from assessments.documents.cases.dependents import verdicts_above
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.findings import ERROR, Finding
from assessments.documents.core.registry import RECORD_TYPES
from assessments.systems.assurance import levels_for, option_levels
from assessments.systems.commoncause import CommonCauseAnalysis
from assessments.systems.filling import add_proposed, take_in
from tests.steps import add, change, derived, findings, row
from tests.systems.building import SafetyCase, confirm, error, evident, fixed, other_findings
from tests.systems.test_report_contents import Report

FULL = {"catastrophic": "A", "hazardous": "B", "major": "C", "minor": "D"}


@pytest.mark.parametrize(
    ("classification", "assigned", "enough"),
    [
        *(("catastrophic", levels, True) for levels in ("AC", "ACC", "BB", "BBC", "AB")),
        *(("catastrophic", levels, False) for levels in ("AD", "BC", "BBD", "CC", "ACD")),
        *(("hazardous", levels, True) for levels in ("BD", "CC", "CCD")),
        *(("hazardous", levels, False) for levels in ("BE", "CD", "CCE")),
        *(("major", levels, True) for levels in ("CE", "DD", "DDE")),
        ("major", "DE", False),
        ("minor", "DE", True),
        ("minor", "EE", False),
    ],
)
def test_the_two_options_for_independent_members(classification, assigned, enough):
    needed, _ = levels_for(assigned, classification, FULL[classification])
    assert all(level <= need for level, need in zip(assigned, needed, strict=True)) == enough


def test_a_laxer_rule_set_caps_the_options_and_a_stricter_one_raises_them():
    assert option_levels("catastrophic", "C") == ("C", "C")
    assert option_levels("hazardous", "A") == ("B", "C")


@pytest.fixture
def case(build):
    """E-001 and E-002 together cause it, and E-003 alone."""
    case = build(("or", ("and", error(), error()), error(), ("and", evident(1e-6), evident(1e-6))))
    case.pssa = case.add_pssa()
    assert sorted(case.found("no_assurance_level", case.pssa)) == ["E-001", "E-002", "E-003"]
    assert add_proposed(case.pssa, "assignments", by=case.owner).added == ["DAL-001", "DAL-002", "DAL-003"]
    for key, level in (("DAL-001", "A"), ("DAL-002", "B"), ("DAL-003", "B")):
        change(case.pssa, key, level=level, independence="Other teams and other tools")
    return case


def test_independence_earns_credit_only_where_it_is_shown(case):
    assert [derived(case.pssa, f"DAL-00{number}", "proposed") for number in "123"] == ["A", "B", "B"]
    assert other_findings(case.pssa) == []
    change(case.pssa, "DAL-003", independence="")
    assert case.found("assurance_level_low", case.pssa) == ["DAL-002", "DAL-003"]


def test_the_ssa_needs_evidence_of_each_level(case):
    assert len(case.found("no_assurance_level")) == 3
    take_in(case.ssa, case.pssa.key, by=case.owner)
    assert case.found("assurance_not_shown") == ["ACH-001", "ACH-002", "ACH-003"]
    for key in ("ACH-001", "ACH-002", "ACH-003"):
        change(case.ssa, key, level="B", reference="Accomplishment summary")
    assert [(one.code, one.record) for one in other_findings(case.ssa)] == [("assurance_level_low", "ACH-001")]


def test_a_cited_common_cause_analysis_blocks_and_takes_the_credit_away(case, new_document, monkeypatch):
    class Doubting(type(RECORD_TYPES["fha"]), CommonCauseAnalysis):
        def summary(self, case, row):
            return "One claim is open."

        def findings_against(self, case, row, models):
            return [Finding("open_claim", ERROR, model, "A claim is open.", "Resolve it.") for model in models]

        def denies_independence(self, case, row, model, events):
            return "the same compiler"

    monkeypatch.setitem(RECORD_TYPES, "fha", Doubting())
    for document in (case.pssa, case.ssa):
        change(document, document.key, common_cause=case.fha.key)
    assert case.found("open_claim") == ["FT-1"]
    assert "the same compiler" in findings(case.pssa, "assurance_level_low")[0].message


def test_an_error_that_needs_only_icing_needs_the_full_level(new_document):
    icing = fixed(0.01, type="external")
    case = SafetyCase(new_document, ("or", ("and", error(), icing), ("and", error(), evident(1e-5))))
    found = findings(case.ssa, "no_assurance_level")
    assert [(one.record, "A is needed" in one.message) for one in found] == [("E-001", True), ("E-003", True)]


@pytest.fixture
def plain(build):
    """A catastrophic condition whose tree has no development error."""
    case = build(("and", evident(1e-6), evident(1e-6)))
    case.pssa = case.add_pssa()
    return case


def test_an_item_without_an_error_needs_the_full_level_of_what_it_can_cause(plain):
    key = add(plain.pssa, "assignment", item="Brake software", conditions="FC-001", level="B")
    take_in(plain.ssa, plain.pssa.key, by=plain.owner)
    assert derived(plain.pssa, key, "proposed") == "A"
    assert plain.found("assurance_level_low", plain.pssa) == plain.found("assurance_level_low") == [key]
    assert plain.judgement.unassured == ("“Brake software” needs level A, and DAL-001 assigns B.",)
    assert Report.of(plain.ssa).compliance["ARP4754A 5.2"] == "Not shown"
    change(plain.pssa, key, level="A")
    confirm(plain.ssa, "ACH-001", "assignment", key)
    assert "nothing shows that it was achieved" in plain.judgement.unassured[0]
    change(plain.ssa, "ACH-001", level="A", reference="Accomplishment summary")
    assert plain.judgement.unassured == ()
    report = Report.of(plain.ssa)
    assert report.compliance["ARP4754A 5.2"] == "Met"
    assert report.rows("Assurance levels achieved", "The levels as")[0][1:3] == ["IDAL A", "Brake software"]
    assert "Brake software" in Report.of(plain.pssa)["Assurance levels"]
    # The evidence was for another item.
    change(plain.pssa, key, item="Monitor software")
    assert "is suspect" in plain.judgement.unassured[0]


def test_a_function_needs_the_level_of_its_worst_condition_and_of_its_parts(plain):
    whole = add(plain.fha, "function", name="Stop")
    add(plain.fha, "function", name="Warn", parent=whole)
    key = add(plain.pssa, "assignment", function=whole, level="C")
    assert plain.found("assurance_unchecked", plain.pssa) == [key]
    later = add(plain.fha, "failure_condition", function="warn", failure_condition="Silent", classification="major")
    assert (derived(plain.pssa, key, "proposed"), plain.found("assurance_level_low", plain.pssa)) == ("C", [])
    change(plain.fha, later, classification="hazardous")
    assert (derived(plain.pssa, key, "proposed"), plain.found("assurance_level_low", plain.pssa)) == ("B", [key])
    take_in(plain.ssa, plain.pssa.key, by=plain.owner)
    assert plain.judgement.unassured == ()
    assert Report.of(plain.ssa).rows("Assurance levels achieved")[0][-1] == "Not met: DAL-001 assigns C."


def test_an_assignment_must_name_something(plain):
    key = add(plain.pssa, "assignment", level="A", conditions="FC-001")
    assert plain.found("empty_cell", plain.pssa) == [key]


def test_the_trace_leads_from_a_functions_level_to_the_verdicts_of_its_conditions(plain):
    named = row(plain.fha, "FC-001")["function"]
    key = add(plain.pssa, "assignment", function=add(plain.fha, "function", name=named), level="B")
    take_in(plain.ssa, plain.pssa.key, by=plain.owner)
    case = LiveCase(plain.project)
    assert [one.key for one in verdicts_above(case, case.row(key))] == ["AS-001", "OBJ-001"]
    assert plain.judgement.if_assured


def test_the_compliance_tab_shows_what_a_draft_would_print(plain, client):
    named = row(plain.fha, "FC-001")["function"]
    add(plain.pssa, "assignment", function=add(plain.fha, "function", name=named), level="A")
    client.force_login(plain.owner)
    address = f"/p/{plain.project.slug}/d/{plain.pssa.key}/compliance/"
    assert "Assigned: " in client.get(address).text
    # Only a finding says that this one's level is unchecked.
    add(plain.pssa, "assignment", item="Spare", level="A")
    assert "A level is missing, too low or not shown for" in client.get(address).text
    assert Report.of(plain.pssa).compliance["ARP4754A 5.2"] == "Not shown"
