"""A plain Met has to be earned, and is lost again with whatever earned it."""

import pytest

from assessments.commoncause.cma import resolving
from assessments.commoncause.decisions import confirm_decision
from assessments.commoncause.filling import take_in_conditions
from assessments.commoncause.pra.records import SCENARIO
from assessments.commoncause.zsa.kind import raise_queries
from assessments.documents.cases.altered import AlteredCase
from assessments.documents.cases.live import LiveCase
from assessments.documents.cases.snapshots import FrozenCase
from assessments.documents.core.edits import Set
from assessments.documents.exchange.importing import edit_from_file
from assessments.documents.services.findings import waive
from assessments.signoff.recomputing import recompute
from assessments.signoff.releases import out_of_date
from assessments.systems.filling import take_in
from assessments.systems.home import views
from assessments.systems.verdicts import verdict_of
from tests.commoncause.building import LINES
from tests.signing import release
from tests.steps import add, change, derived, findings, row
from tests.systems.building import condition, confirm, evident, grow

RESERVED = "Met if independent"
APART = {"Green line": "FW 1", "Blue line": "FW 2"}


def judged(case, key="AS-001"):
    live = LiveCase(case.project)
    return verdict_of(live, live.row(key))


@pytest.fixture
def examined(build):
    case = build()
    case.common_modes(**APART)
    case.justify("G-001")
    assert judged(case).label == "Met"
    return case


def second_tree(case, shape, classification="catastrophic"):
    """FT-2, as the evidence of AS-002 in an SSA that cites nothing."""
    fha, tree, case.other_ssa = map(case.new_document, ("fha", "fault_tree", "ssa"))
    condition(fha, classification)
    change(tree, tree.key, top=grow(tree, shape))
    take_in(case.other_ssa, fha.key, by=case.owner)
    case.edit(case.other_ssa, "AS-002", evidence=tree.key)
    return tree


@pytest.mark.parametrize(
    ("classification", "label"), [("catastrophic", RESERVED), ("hazardous", RESERVED), ("major", "Met")]
)
def test_three_like_computers_are_met_only_if_independent(build, classification, label):
    case = build(("and", *[evident(4e-6)] * 3), classification)
    assert (judged(case).verdict, judged(case).label) == ("met", label)
    assert case.found("independence_unexamined") == ["AS-001"] * (label == RESERVED)
    assert case.blocking() == []


def test_neither_a_zsa_nor_an_empty_or_unrelated_cma_has_examined_them(build):
    case = build()
    case.zonal(**{"Green line": "141", "Blue line": "142"})
    assert judged(case).label == RESERVED
    cma = case.new_document("cma")
    assert judged(case).label == RESERVED
    other = second_tree(case, ("and", evident(1e-5, item="none"), evident(1e-5, item="none")))
    add(cma, "covered", failure_condition="FC-002", model=other.key)
    # For a milder condition, a CMA derives no claim from the model.
    add(cma, "covered", failure_condition=condition(case.fha, "minor"), model="FT-1")
    case.cma = cma
    case.calculate()
    case.justify("G-002")
    assert (judged(case).label, judged(case, "AS-002").label) == (RESERVED, "Met")
    assert judged(case).unresolved == ("No CMA has examined the failures that FT-1 combines in G-001.",)


def test_a_budget_that_derives_from_a_severe_condition_needs_its_failures_examined_too(build):
    case = build()
    pssa, lower, tree = case.add_pssa(), case.new_document("pssa"), case.new_document("fault_tree")
    change(tree, tree.key, top=grow(tree, ("and", evident(1e-3, item="none"), evident(1e-3, item="none"))))
    for key, source in (("G-001", "FC-001"), ("E-001", "FC-001"), ("G-001", condition(case.fha, "minor"))):
        change(case.tree, key, budget=1e-3)
        add(pssa, "requirement", text="Within its budget", budget_of=key, derives_from=source)
    take_in(case.ssa, pssa.key, by=case.owner)
    objective = take_in(lower, pssa.key, by=case.owner).added[1]
    case.edit(lower, objective, evidence=tree.key)
    keys = ("VER-001", "VER-002", "VER-003", objective)
    assert [judged(case, key).label for key in keys] == [RESERVED, "Met", "Met", RESERVED]
    case.common_modes(**APART)
    case.justify("G-001")
    assert [judged(case, key).label for key in keys] == ["Met", "Met", "Met", RESERVED]
    add(case.cma, "covered", failure_condition="FC-001", model=tree.key)
    case.calculate()
    case.justify("G-002")
    assert judged(case, objective).label == "Met"


def test_a_snapshot_says_what_the_draft_said_of_an_analysis_that_it_does_not_cite(build):
    case = build()
    case.common_modes()
    change(case.ssa, "SSA-1", common_cause=[])
    waive(case.ssa, findings(case.ssa, "analysis_not_cited")[0].id, "It comes later", by=case.owner)
    signed = release(case.ssa).case
    assert "CMA-1" not in signed.inputs
    for one in (signed, AlteredCase(LiveCase(case.project), {})):
        assert verdict_of(one, one.row("AS-001")).unresolved == judged(case).unresolved != ()
    assert list(recompute(signed.snapshot, {}, lambda *_: None)) == []
    earlier = FrozenCase(signed.snapshot | {"edition": 2})
    assert verdict_of(earlier, earlier.row("AS-001")).label == "Met"


@pytest.fixture
def required(build):
    """REQ-001 resolves the common mode, and VER-001 has passed."""
    case = build()
    case.common_modes()
    case.pssa = case.add_pssa()
    resolving.derive_requirement(case.cma, "G-001", "Software: FW 2", "Dissimilar", case.pssa.key, by=case.owner)
    case.justify("G-001")
    take_in(case.ssa, case.pssa.key, by=case.owner)
    change(case.ssa, "VER-001", outcome="passed", reference="Report 1")
    assert judged(case).label == "Met"
    return case


def test_a_requirement_that_fails_or_is_rejected_resolves_no_common_mode(required, client):
    client.force_login(required.owner)
    assert RESERVED not in client.get("/p/brakes/").text
    change(required.ssa, "VER-001", outcome="failed")
    assert "counts on REQ-001, which is not met in VER-001" in judged(required).unresolved[0]
    assert RESERVED in client.get("/p/brakes/").text
    change(required.ssa, "VER-001", outcome="passed")
    change(required.pssa, "REQ-001", validation="rejected")
    assert "which validation rejected" in judged(required).unresolved[0]
    assert derived(required.cma, "CL-001", "standing") == "open"


def test_a_failed_verification_outdates_the_cma_without_being_its_input(required):
    change(required.pssa, "PSSA-1", common_cause="CMA-1")
    assert "SSA-1" not in release(required.cma).case.inputs
    assert out_of_date(LiveCase(required.project)) == set()
    change(required.ssa, "VER-001", outcome="failed")
    assert out_of_date(LiveCase(required.project)) == {"CMA-1"}


@pytest.fixture
def accepted(examined):
    examined.pra = examined.analysis("pra")
    change(examined.pra, "PRA-1", sources="CMA-1")
    risk = add(examined.pra, "risk", risk="Tyre burst", failure_model="Tread")
    decision = {"acceptability": "acceptable", "conditions": "FC-001", "rationale": "It is rare"}
    hit = {"items": ["EQ-001", "EQ-002"], "classification": "catastrophic", "probability": 1e-11}
    add(examined.pra, "scenario", scenario="Both lines are cut", risk=risk, **hit, **decision)
    examined.calculate()
    assert judged(examined).label == "Met"
    return examined


@pytest.mark.parametrize(
    ("probability", "label", "confirmed"),
    [(1e-3, "Not shown", "Not shown"), (1e-10, RESERVED, "Met"), (None, RESERVED, "Met"), (1e-12, "Met", "Met")],
)
def test_a_scenario_is_accepted_up_to_the_probability_that_it_had(accepted, probability, label, confirmed):
    """Above the objective of 5e-9 a flight, no acceptance gives a Met."""
    change(accepted.pra, "SCN-001", probability=probability)
    assert judged(accepted).label == label
    live = LiveCase(accepted.project)
    confirm_decision(accepted.pra, "SCN-001", seen_basis=SCENARIO.basis(live, live.row("SCN-001")), by=accepted.owner)
    assert judged(accepted).label == confirmed


@pytest.mark.parametrize("from_file", [False, True])
def test_an_acceptance_that_notes_no_probability_stands_until_that_rises(accepted, from_file):
    pra = accepted.pra
    change(pra, "SCN-001", examined=row(pra, "SCN-001")["examined"].split()[0])
    assert judged(accepted).label == "Met"
    if from_file:
        edit_from_file(pra, [Set("SCN-001", row(pra, "SCN-001").version, {"probability": 1e-10})], {}, by=pra.owner)
    else:
        change(pra, "SCN-001", probability=1e-10)
    assert "was accepted at 1e-11 per flight, and is now at 1e-10" in " ".join(judged(accepted).unresolved)


def test_a_risk_whose_requirement_is_rejected_is_open(accepted):
    requirement = add(pssa := accepted.add_pssa(), "requirement", text="A guard shall shield the lines.")
    change(accepted.pra, "PR-001", requirements=requirement)
    assert judged(accepted).label == "Met"
    change(pssa, requirement, validation="rejected")
    assert (judged(accepted).label, accepted.found("requirement_failed")) == (RESERVED, ["PR-001"])


@pytest.mark.parametrize(("blue_zone", "label"), [("141", RESERVED), ("142", "Met")])
def test_a_defeated_gate_is_defeated_in_a_tree_that_the_zsa_does_not_list(build, blue_zone, label, client, monkeypatch):
    # The third line keeps the ZSA's own tree from failing.
    case = build(("and", LINES, evident(1e-5, item="Red line")), "major")
    zsa = case.zonal(**{"Green line": "141", "Blue line": blue_zone, "Red line": "none"})
    second_tree(case, ("or", "G-001"))
    case.cma = case.new_document("cma")
    take_in_conditions(case.cma, by=case.owner)
    change(case.cma, "CMA-1", sources=[])
    for item in ("Green line", "Blue line", "Red line"):
        add(case.cma, "equipment", item=item, software=f"For the {item}")
    case.calculate()
    case.justify("G-001")
    assert judged(case, "AS-002").label == label
    if label == RESERVED:
        reason = "ZSA-1 does not examine FT-2 for FC-002, although ZN-001 (141 Left wheel well) defeats G-001."
        assert judged(case, "AS-002").unresolved == (reason,)
        client.force_login(case.owner)
        for most_rows in (0, 2, 5, 10, 20, 40, 1000):
            monkeypatch.setattr(views, "MOST_ROWS_AT_ONCE", most_rows)
            assert "objectives are met" not in client.get("/p/brakes/").text
        take_in_conditions(zsa, by=case.owner)
        case.calculate()
        [query] = raise_queries(zsa, by=case.owner).added
        change(zsa, query, status="closed", resolution="A guard lies between the lines")
        assert judged(case, "AS-002").label == "Met"


def test_a_claim_holds_or_fails_in_every_tree_that_transfers_into_its_gate(examined):
    second_tree(examined, ("or", "G-001"))
    assert judged(examined, "AS-002").label == "Met"
    change(examined.cma, "CL-001", conclusion="fails")
    assert judged(examined, "AS-002").label == RESERVED


def test_a_tree_answers_for_the_chain_that_gives_it_a_rate(examined):
    chain = examined.new_document("markov")
    change(examined.tree, "FT-1", evident_top=True)
    change(chain, chain.key, tree="FT-1")
    examined.calculate()
    second_tree(examined, ("or", {"rate_from": chain.key}), "hazardous")
    assert judged(examined, "AS-002").label == "Met"
    examined.zonal(**{"Green line": "141", "Blue line": "141"})
    assert "zone 141" in judged(examined, "AS-002").unresolved[-1]


def test_the_copy_of_an_examined_gate_is_not_examined(examined):
    second_tree(examined, ("or", ("similar", "G-001")))
    assert judged(examined, "AS-002").label == RESERVED


@pytest.mark.parametrize("levels", [1, 2])
def test_a_condition_above_that_is_raised_in_class_reopens_the_verdict(build, new_document, levels):
    case, aircraft = build(classification="major"), new_document("fha")
    above = top = condition(aircraft, "major")
    if levels == 2:
        above = condition(aircraft, "major", aircraft_conditions=top)
    change(case.fha, "FC-001", aircraft_conditions=above)
    assert judged(case).label == "Met"
    change(aircraft, top, classification="catastrophic")
    assert judged(case).verdict == "not shown" and top in judged(case).reasons[0]
    confirm(*((case.fha, "FC-001") if levels == 1 else (aircraft, above)), "aircraft_conditions", top)
    assert judged(case).label == "Met"
