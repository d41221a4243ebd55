"""What the rest of the project knows against a model's inputs. Flights are 5 h."""

from math import expm1

import pytest

from assessments.documents.calculation.calculations import calculate_now
from assessments.documents.cases.dependents import verdicts_above
from assessments.documents.cases.live import LiveCase
from assessments.documents.services.lifecycle import add_extra_columns, delete_document
from assessments.signoff.pinning import PinnedCase
from assessments.signoff.releases import out_of_date
from assessments.systems.home.overview import recalled_standings
from assessments.systems.verdicts import verdict_of
from tests.commoncause.building import Aircraft
from tests.lineage.building import rate_from, stands_for
from tests.lineage.test_conditions_and_checks import component, model_of
from tests.lineage.test_times_and_doubts import assert_not_shown
from tests.signing import release
from tests.steps import add, change, delete, derived, findings
from tests.systems.building import SafetyCase, confirm, evident, fixed, latent
from tests.tolerance import approx


def requirement_for(routes, part):
    return add(routes.new_document("pssa"), "requirement", text="Rare", budget_of=part)


def remembered(routes):
    calculate_now(routes.project)
    [standing] = recalled_standings(LiveCase(routes.project)).all
    return standing.judgement


def test_a_typed_rate_does_not_stand_against_the_fmea_that_answers_its_budget(routes):
    event, mode = routes.event(**evident(1e-8, budget=1e-7)), routes.mode(1e-8)
    routes.assess(("or", event), "hazardous")
    answer = add(routes.fmea, "budget_answer", requirement=requirement_for(routes, event), rate_from=mode)
    assert remembered(routes).verdict == "met"
    case = LiveCase(routes.project)
    assert routes.assessment in {row.key for row in verdicts_above(case, case.row(mode))}
    for worse in ({"rate": 1e-5}, {"rate": ""}, {"rate": 1e-8, "check_interval": 5000}):
        routes.change(mode, **worse)
        assert_not_shown(remembered(routes), answer, event)
    routes.change(mode, rate=1e-5, check_interval="")
    routes.change(event, budget="")
    assert_not_shown(remembered(routes), answer)
    routes.change(event, rate="", rate_from=mode)
    assert (remembered(routes).verdict, remembered(routes).per_flight) == ("not met", approx(-expm1(-5e-5)))


def test_the_models_that_answer_two_budgets_must_be_low_enough_and_apart(routes):
    left, right = (routes.event(**fixed(1e-5, budget=1e-5, type="undeveloped")) for _ in range(2))
    routes.assess(("and", left, right))
    supply, other = routes.event(**evident(1e-6)), routes.event(**evident(1e-6))
    trees = [routes.tree(("or", one)) for one in (supply, other)]
    first, second = (
        add(routes.ssa, "verification", requirement=requirement_for(routes, event), evidence=tree.key)
        for event, tree in zip((left, right), trees, strict=True)
    )
    assert remembered(routes).verdict == "met"
    routes.change(other, rate=1e-4)
    assert_not_shown(remembered(routes), second, right)
    routes.change(other, rate="", rate_from=supply)
    assert_not_shown(remembered(routes), supply, left, right)
    routes.change(first, evidence=[], outcome="failed")
    assert_not_shown(remembered(routes), first, "failed")


def test_an_answer_that_comes_after_the_release_puts_it_out_of_date(new_document):
    case = SafetyCase(new_document, ("or", evident(1e-8, budget=1e-7)), "hazardous")
    release(case.ssa)
    assert out_of_date(LiveCase(case.project)) == set()
    fmea, requirement = new_document("fmea"), add(new_document("pssa"), "requirement", text="Rare", budget_of="E-001")
    mode = add(fmea, "failure_mode", failure_mode="Fails", rate=1e-5)
    add(fmea, "budget_answer", requirement=requirement, rate_from=mode)
    assert out_of_date(LiveCase(case.project)) == {case.ssa.key}


def test_a_pinned_fmea_names_its_causes_although_its_draft_no_longer_does(new_document):
    case, fmea = SafetyCase(new_document, ("or", evident(1e-9)), "hazardous"), new_document("fmea")
    words = {"item": "Valve", "failure_mode": "Fails", "end_effect": "Loss", "severity": "Hazardous"}
    mode = add(fmea, "failure_mode", rate=1e-5, failure_condition="FC-001", **words)
    revision = release(fmea)
    change(fmea, mode, failure_condition=[])
    pinned = PinnedCase(LiveCase(case.project), {fmea.key: revision}, ())
    assert case.judgement.verdict == "met"
    assert_not_shown(verdict_of(pinned, pinned.row("AS-001")), mode)


def test_a_late_check_counts_in_every_ssa_and_for_a_budget(new_document):
    case = SafetyCase(new_document, ("and", latent(1e-6, 100, budget=2e-4), evident(1e-5, budget=1e-4)))
    pssa = new_document("pssa")
    checked, other = (
        add(case.ssa, "verification", requirement=add(pssa, "requirement", text="Rare", budget_of=key))
        for key in ("E-001", "E-002")
    )
    task = add(new_document("ssa"), "maintenance_task", task="Test it", finds="E-001", published_interval=5000)
    assert_not_shown(case.judgement, task)
    assert [derived(case.ssa, key, "verdict") for key in (checked, other)] == ["not shown", "met"]


def test_a_class_or_an_interval_that_could_not_be_imported_is_a_doubt(new_document):
    case = SafetyCase(new_document, ("and", latent(1e-6, 100), evident(1e-5)), "major")
    add_extra_columns(case.ssa, "maintenance_task", ["Interval published (as written)"], by=case.owner)
    add(case.ssa, "maintenance_task", task="Test", finds="E-001", **{"extra:Interval published (as written)": "2C"})
    assert_not_shown(case.judgement, "2C")
    add_extra_columns(case.fha, "failure_condition", ["Class by phase (as written)"], by=case.owner)
    change(case.fha, "FC-001", **{"extra:Class by phase (as written)": "Catastrophic at take-off"})
    assert_not_shown(case.judgement, "Catastrophic at take-off")


@pytest.mark.parametrize("way", [stands_for, rate_from])
def test_a_mode_that_causes_a_condition_alone_must_be_a_single_failure_of_its_evidence(routes, way):
    alone, paired = routes.mode(1e-9), routes.mode(1e-6)
    chain = routes.chain(("or", rate_from(alone), ("and", rate_from(paired), evident(1e-6))))
    routes.assess(("or", way(chain)), "hazardous")
    routes.change(alone, failure_condition="FC-001")
    assert routes.judgement().verdict == "met"
    routes.change(paired, failure_condition="FC-001")
    assert_not_shown(routes.judgement(), f"that {paired} can")


@pytest.mark.parametrize(("classification", "verdict"), [("catastrophic", "not shown"), ("hazardous", "met")])
def test_an_argument_does_not_overrule_an_fmea(routes, classification, verdict):
    routes.assess(("or", evident(1e-6)), classification)
    routes.change("FC-001", complexity="simple", novelty="conventional")
    confirm(routes.ssa, routes.assessment, "failure_condition", "FC-001")
    routes.change(routes.assessment, evidence=[], argument="Two cables", conclusion="holds_without_single_failure")
    mode = routes.mode(1e-10, failure_condition="FC-001")
    assert routes.judgement().verdict == verdict
    routes.change(mode, rate=1e-6)
    assert_not_shown(routes.judgement(), mode)


def test_a_shared_zone_is_not_mended_by_deleting_its_row_or_its_analysis(new_document):
    case = Aircraft(new_document)
    case.common_modes(**{"Green line": "FW 1", "Blue line": "FW 2"})
    case.justify(case.top)
    assert case.judgement.label == "Met"
    zsa = case.zonal()
    [covered] = [row.key for row in LiveCase(case.project).all_rows(zsa.key) if row.type_name == "covered"]
    delete(zsa, covered)
    assert "defeats G-001" in case.judgement.unresolved[0]
    delete_document(zsa, by=case.owner, despite_dependents=True)
    assert case.judgement.unresolved == (f"SSA-1 cites {zsa.key}, which is deleted.",)


def test_a_scenario_above_its_objective_is_a_doubt_even_if_accepted(new_document):
    case = Aircraft(new_document, classification="major")
    case.zonal()
    pra = case.tyre_burst(probability=1e-3, classification="major")
    assert_not_shown(case.judgement, "SCN-001", "1e-3")
    case.edit(pra, "SCN-001", acceptability="acceptable", conditions="FC-001", rationale="It has its own rule")
    assert case.blocking(pra) == []
    assert_not_shown(case.judgement, "SCN-001", "1e-3")
    case.edit(pra, "SCN-001", probability=4e-5)
    assert case.judgement.label == "Met"
    case.edit(pra, "SCN-001", probability=5e-5)
    assert_not_shown(case.judgement, "SCN-001")
    assert "SCN-001, FT-1 each cause" in findings(pra, "above_objective")[0].message
    case.edit(pra, "SCN-001", probability=4e-5)
    other = add(pra, "scenario", scenario="Right tyre bursts", risk="PR-001", zones="ZN-001", classification="major")
    case.calculate()
    assert "has no probability" in case.judgement.unresolved[0]
    case.edit(pra, other, probability=4e-5)
    assert_not_shown(case.judgement, "SCN-001", other, "8e-5")
    assert "together at 1.6e-5" in findings(pra, "above_objective")[0].message


def test_a_rejected_check_of_a_lending_event_reaches_those_that_borrow(routes):
    lender = routes.event(**latent(1e-6, 100, item="Standby pump"))
    borrower = routes.event(**rate_from(lender, model="latent", check_interval=100))
    routes.assess(("and", borrower, evident(1e-5)), "major")
    task = add(routes.new_document("ssa"), "maintenance_task", task="Test it", finds=lender)
    assert remembered(routes).verdict == "met"
    routes.change(task, status="rejected")
    assert_not_shown(remembered(routes), task, lender)
    routes.change(borrower, item="Main pump")
    assert remembered(routes).verdict == "met"
    parts = [component("a", "m", "100"), component("b", "1e-5")]
    model = model_of(routes, "a and b", parameter=[{"name": "m", "value_from": lender}], component=parts)
    routes.change(routes.assessment, evidence=model)
    assert_not_shown(remembered(routes), task, lender)


def verdict(routes, key):
    calculate_now(routes.project)
    case = LiveCase(routes.project)
    return verdict_of(case, case.row(key))


def test_a_budget_is_not_kept_by_the_top_event_of_the_tree_around_it(routes):
    pump = routes.event(**evident(1e-4, budget=1e-5))
    routes.assess(("and", pump, evident(1e-6)))
    named = {"evidence": routes.top.key}
    rows = [
        add(routes.ssa, "verification", requirement=(requirement := requirement_for(routes, pump)), **named),
        add(routes.new_document("pssa"), "design_objective", source=requirement, **named),
    ]
    for judged in (verdict(routes, key) for key in rows):
        assert (judged.verdict, judged.per_flight) == ("not met", approx(-expm1(-5e-4)))


def test_an_answer_reaches_what_borrows_the_rate_and_the_other_answers(routes):
    lender = routes.event(**evident(1e-8, budget=1e-7))
    routes.assess(("or", rate_from(lender)), "hazardous")
    requirement, mode = requirement_for(routes, lender), routes.mode(1e-8)
    answer = add(routes.fmea, "budget_answer", requirement=requirement, rate_from=mode)
    rival = add(routes.ssa, "verification", requirement=requirement, evidence=routes.tree(("or", evident(1e-8))).key)
    assert (remembered(routes).verdict, verdict(routes, rival).verdict) == ("met", "met")
    routes.change(mode, rate=1e-5)
    assert_not_shown(remembered(routes), answer)
    assert_not_shown(verdict(routes, rival), answer)


def test_a_limit_in_a_requirements_text_is_held_against_its_model(routes):
    routes.assess(("or", evident(1e-4)), "minor")
    limits = dict.fromkeys(("not exceed 2e-4 per flight", "be at most 1 x 10^-7 per operating hour"), "not shown")
    limits |= {"be under 10⁻⁷/FH": "not shown", "be below 2e-4 per flight hour": "met"}
    for limit, expected in limits.items():
        requirement = add(routes.new_document("pssa"), "requirement", text=f"The probability shall {limit}.")
        key = add(routes.ssa, "verification", requirement=requirement, evidence=routes.top.key, outcome="passed")
        assert verdict(routes, key).verdict == expected


def test_a_candidate_task_does_not_lift_another_ssas_late_check(routes):
    hidden = routes.event(**latent(1e-6, 100))
    routes.assess(("and", hidden, evident(1e-5)))
    late = add(routes.new_document("ssa"), "maintenance_task", task="Test", finds=hidden, published_interval=5000)
    own = add(routes.ssa, "maintenance_task", task="Test", finds=hidden)
    assert_not_shown(routes.judgement(), late)
    routes.change(own, status="accepted")
    assert routes.judgement().verdict == "met"


def test_a_cause_counts_in_full_and_also_where_it_is_latent(routes):
    mode = routes.mode(1e-8)
    share = routes.event(**rate_from(mode, share=0.001))
    routes.assess(("or", share), "hazardous")
    routes.change(mode, failure_condition="FC-001")
    assert_not_shown(routes.judgement(), mode)
    routes.change("G-001", inputs=[share, routes.event(rest_of=[share])])
    assert routes.judgement().verdict == "met"
    hidden = routes.mode(1e-6, failure_condition="FC-001", latent=True)
    assert_not_shown(routes.judgement(), hidden)


def test_a_cause_that_a_systems_tree_lacks_reaches_the_tree_that_transfers_into_it(routes):
    routes.assess(("and", evident(1e-6), evident(1e-6)))
    routes.assess(("or", "G-001"))
    assert recalled_standings(LiveCase(routes.project)).met == 2
    mode = routes.mode(1e-6, failure_condition="FC-001")
    for standing in recalled_standings(LiveCase(routes.project)).all:
        assert_not_shown(standing.judgement, mode)


def test_a_typed_event_is_no_better_detected_than_the_mode_that_answers_its_budget(routes):
    event, mode = routes.event(**evident(1e-6, budget=1e-5)), routes.mode(1e-6, detection_method="Monitor")
    routes.assess(("and", event, evident(1e-5)))
    add(routes.fmea, "budget_answer", requirement=requirement_for(routes, event), rate_from=mode)
    assert remembered(routes).verdict == "met"
    routes.change(mode, coverage=0.5)
    assert_not_shown(remembered(routes), mode, event)


def test_a_verification_falls_with_the_grounds_of_its_requirement(routes):
    routes.assess(("or", evident(1e-9)), "major")
    requirement = add(routes.new_document("pssa"), "requirement", text="It is segregated", derives_from="FC-001")
    key = add(routes.ssa, "verification", requirement=requirement, outcome="passed", reference="Test report 4")
    assert verdict(routes, key).verdict == "met"
    routes.change("FC-001", classification="catastrophic")
    assert_not_shown(verdict(routes, key), "FC-001")
