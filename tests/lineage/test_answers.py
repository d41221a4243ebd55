"""A gate or event is made of whatever answers its budget. Flights are 5 h."""

import pytest

from tests.lineage.building import rate_from, stands_for
from tests.lineage.test_conditions_and_checks import component, model_of
from tests.lineage.test_other_documents import remembered, requirement_for, verdict
from tests.lineage.test_times_and_doubts import assert_not_shown
from tests.steps import add, delete, derived
from tests.systems.building import confirm, error, evident, fixed, latent
from tests.tolerance import approx


def verify(routes, part, shape):
    return add(routes.ssa, "verification", requirement=requirement_for(routes, part), evidence=routes.tree(shape).key)


def in_a_model(routes, parts):
    parameters = [{"name": name, "value_from": one} for name, one in zip("mn", parts, strict=True)]
    return model_of(routes, "a and b", parameter=parameters, component=[component("a", "m"), component("b", "n")])


WAYS = {
    "gates": lambda routes, parts: ("and", *parts),
    "chains": lambda routes, parts: ("and", *(stands_for(routes.chain(("or", one))) for one in parts)),
    "borrowers": lambda routes, parts: ("and", *map(rate_from, parts)),
    "components": in_a_model,
}


@pytest.mark.parametrize("way", WAYS)
def test_two_answers_that_hold_one_supply_are_not_independent(routes, way):
    supply, other = (routes.event(**evident(1e-6)) for _ in range(2))
    if way == "gates":
        parts = [routes.gate(("or", evident(2e-6)), budget=2e-5) for _ in range(2)]
    else:
        parts = [routes.event(**evident(2e-6, budget=2e-5)) for _ in range(2)]
    routes.assess(WAYS[way](routes, parts))
    for part, held in zip(parts, (supply, other), strict=True):
        verify(routes, part, ("or", held))
    assert remembered(routes).verdict == "met"
    routes.change(other, rate="", rate_from=supply)
    assert_not_shown(remembered(routes), supply)


def test_answers_count_at_every_level(routes):
    parts = [routes.event(**evident(2e-6, budget=2e-5)) for _ in range(2)]
    routes.assess(("and", *parts))
    mode = routes.mode(1e-6)
    for part in parts:
        verify(routes, part, ("or", inner := routes.event(**evident(1e-6, budget=6e-6))))
        add(routes.fmea, "budget_answer", requirement=requirement_for(routes, inner), rate_from=mode)
    assert_not_shown(remembered(routes), mode)


def test_a_single_failure_in_the_answer_to_a_redundant_gate_counts(routes):
    gate = routes.gate(("and", evident(1e-5), evident(1e-5)), budget=3e-9)
    routes.assess(("or", gate))
    pair = routes.gate(("and", evident(1e-10), evident(1e-10)))
    verify(routes, gate, ("or", pair))
    assert remembered(routes).verdict == "met"
    routes.change(pair, type="or")
    assert_not_shown(remembered(routes), "single failure", gate)


def test_a_verdict_counts_on_all_that_an_answering_model_does(routes):
    event, hidden = routes.event(**fixed(1e-7, budget=1e-7)), routes.event(**latent(1e-5, 100))
    assert routes.assess(("or", event), "hazardous").label == "Met"
    verify(routes, event, ("or", ("and", hidden, evident(1e-5)), error()))
    assert remembered(routes).label == "Met if independent and assured"
    task = add(routes.ssa, "maintenance_task", task="Test", finds=hidden, published_interval=10000)
    assert_not_shown(remembered(routes), task)


def test_an_argument_does_not_overrule_a_tree_or_a_latent_cause(routes):
    routes.assess(("or", evident(1e-6)))
    routes.change("FC-001", complexity="simple", novelty="conventional")
    confirm(routes.ssa, routes.assessment, "failure_condition", "FC-001")
    routes.change(routes.assessment, evidence=[], argument="Two cables", conclusion="holds_without_single_failure")
    assert remembered(routes).verdict == "met"
    add(routes.new_document("pssa"), "design_objective", source="FC-001", evidence=routes.top.key)
    mode = routes.mode(1e-6, failure_condition="FC-001", latent=True)
    assert_not_shown(routes.judgement(), routes.top.key, mode)


def test_a_cause_needs_no_second_failure_that_is_not_applicable_and_counts_in_full(routes):
    mode = routes.mode(1e-5)
    parameters, parts = [{"name": "m", "value_from": mode}], [component("a", "0.001 * m")]
    routes.assess(model_of(routes, "a", parameter=parameters, component=parts), "hazardous")
    routes.change(mode, failure_condition="FC-001", second_failure="N/A")
    assert_not_shown(routes.judgement(), mode)


def test_ratios_that_leave_a_rest_are_a_doubt_without_a_summary_too(routes):
    mode = routes.mode_of(routes.item(rate=1e-6), mode_ratio=0.05)
    assert_not_shown(routes.assess(("or", rate_from(mode)), "hazardous"), mode, "0.05")


def test_an_average_is_not_multiplied_through_a_second_chain(routes):
    inner = routes.chain(("and", evident(1e-4), latent(1e-5, 500)))
    judged = routes.assess(("and", stands_for(routes.chain(("or", rate_from(inner)))), latent(1.4e-5, 500)))
    assert_not_shown(judged, "peak together")


PARTS = {
    "event": lambda routes: routes.event(**evident(1e-6, budget=1e-5)),
    "probability": lambda routes: routes.event(**fixed(1e-5, budget=1e-5)),
    "gate": lambda routes: routes.gate(("or", evident(1e-6)), budget=1e-5),
}


@pytest.mark.parametrize("part", PARTS)
def test_an_answering_tree_passes_on_what_a_transfer_would(routes, part):
    routes.assess(("and", key := PARTS[part](routes), evident(1e-5)))
    event = routes.event(**rate_from(mode := routes.mode(1e-6)))
    tree = routes.tree(("or", event), evident_top=True)
    add(routes.ssa, "verification", requirement=requirement_for(routes, key), evidence=tree.key)
    assert remembered(routes).verdict == "met"
    routes.change(mode, detection_method="None")
    assert_not_shown(routes.judgement(), key)
    routes.change(event, model="latent", check_interval=5000)
    assert_not_shown(routes.judgement(), key)
    routes.change(event, rate_from=[], type="external", model="fixed", probability=1e-6, check_interval="")
    assert_not_shown(routes.judgement(), "single failure")


def test_the_answer_to_a_latent_gate_gathers_until_its_check(routes):
    gate = routes.gate(("or", latent(5e-8, 1000), latent(5e-8, 1000)), budget=6e-5)
    routes.assess(("and", gate, evident(1e-5)))
    mode = routes.mode(1e-7, check_interval=1000)
    add(routes.fmea, "budget_answer", requirement=requirement_for(routes, gate), rate_from=mode)
    assert routes.judgement().verdict == "met"
    routes.change(mode, rate=1.1e-7)
    assert_not_shown(routes.judgement(), gate)


def test_answers_that_peak_together_are_not_multiplied(routes):
    parts = [routes.event(**fixed(6.6e-5, budget=7e-5)) for _ in range(2)]
    routes.assess(("and", *parts))
    for part in parts:
        verify(routes, part, ("or", latent(1.3e-7, 1000)))
    assert_not_shown(routes.judgement(), "peak together")


def test_the_gates_of_like_units_may_have_one_answer(routes):
    parts = [routes.gate(("or", evident(1e-6, item=f"{side} pump")), budget=1e-5) for side in ("Left", "Right")]
    routes.assess(("and", *parts))
    tree = routes.tree(("or", evident(1e-6, item="Pump")))
    for part in parts:
        add(routes.ssa, "verification", requirement=requirement_for(routes, part), evidence=tree.key)
    assert routes.judgement().verdict == "met"


def test_an_answer_is_not_silenced_by_deleting_its_requirement(routes):
    routes.assess(("or", event := routes.event(**evident(1e-8, budget=1e-7))), "hazardous")
    requirement = requirement_for(routes, event)
    answer = add(routes.fmea, "budget_answer", requirement=requirement, rate_from=routes.mode(1e-5))
    delete(routes.document_of(requirement), requirement)
    assert_not_shown(remembered(routes), answer, requirement)


def test_an_argument_is_not_met_because_what_speaks_against_it_becomes_unknown(routes):
    mode = routes.mode(1e-5)
    routes.assess(("or", rate_from(mode)), "hazardous")
    routes.change("FC-001", complexity="simple", novelty="conventional")
    confirm(routes.ssa, routes.assessment, "failure_condition", "FC-001")
    routes.change(routes.assessment, evidence=[], argument="Two cables", conclusion="holds")
    add(routes.new_document("pssa"), "design_objective", source="FC-001", evidence=routes.top.key)
    routes.change(mode, rate="", failure_condition="FC-001")
    assert_not_shown(routes.judgement(), routes.top.key, mode)


def test_a_refuted_assumption_and_a_periodic_task_reach_every_user_of_a_model(routes):
    lender = routes.event(**evident(1e-6))
    system = routes.tree(("and", rate_from(lender), evident(1e-6)))
    routes.assess(("or", "G-001"), "hazardous")
    assumption = add(routes.fha, "assumption", assumption="The crew reacts", status="confirmed")
    add(routes.new_document("pssa"), "design_objective", source="FC-001", evidence=system.key, assumptions=assumption)
    assert remembered(routes).verdict == "met"
    routes.change(assumption, status="refuted")
    task = add(routes.new_document("ssa"), "maintenance_task", task="Test", finds=lender, published_interval=5000)
    assert_not_shown(remembered(routes), assumption, task)


def test_a_rate_is_not_lost_in_an_error_a_phase_a_twin_or_an_assembly(routes):
    mode = routes.mode(1e-5)
    phases = [{"name": name, "parameters": "m = 1e-8"} for name in ("Take-off", "Cruise", "Landing")]
    parameters = [{"name": "m", "value_from": mode}]
    model = model_of(routes, "a", parameter=parameters, component=[component("a", "m")], phase=phases)
    twins = [routes.event(**evident(1e-6, item="Battery 1")) for _ in range(2)]
    wrong = routes.event(**rate_from(mode, type="development_error"))
    assert_not_shown(
        routes.assess(("or", stands_for(model), ("and", *twins), wrong), "major"), "PAR-001", *twins, wrong
    )
    assembly = routes.item()
    part = routes.mode_of(routes.item(parent=assembly, rate=1e-8), rate=1e-5)
    assert_not_shown(routes.assess(("or", rate_from(routes.mode_of(assembly))), "hazardous"), part)


def test_the_answer_to_a_gate_reaches_a_tree_that_holds_only_its_copies(routes):
    gate, mode = routes.gate(("or", evident(1e-6)), budget=1e-2), routes.mode(1e-6)
    routes.assess(("and", *(routes.copy(gate, item=f"Channel {number}") for number in (1, 2))))
    add(routes.fmea, "budget_answer", requirement=requirement_for(routes, gate), rate_from=mode)
    assert routes.judgement().verdict == "met"
    routes.change(mode, rate=1e-3)
    assert_not_shown(routes.judgement(), gate)


def test_a_verification_takes_its_model_over_the_time_that_the_budget_is_for(routes):
    gate, event = routes.gate(("or", latent(1e-6, 100)), budget=1e-4), routes.event(**evident(1e-6, budget=1e-5))
    routes.assess(("and", gate, event))
    judged = verdict(routes, verify(routes, gate, ("or", evident(1e-5))))
    assert (judged.verdict, judged.per_flight) == ("not met", approx(1e-5 * 105 / 2, rel=1e-3))
    mode = routes.mode(1e-6, detection_method="None")
    assert_not_shown(verdict(routes, verify(routes, event, ("or", rate_from(mode)))), mode)


def test_a_gate_with_a_short_exposure_is_answered_by_its_own_mode(routes):
    mode = routes.mode(1e-6)
    gate = routes.gate(("or", rate_from(mode, model="exposed", exposure=0.05)), budget=1e-7)
    routes.assess(("or", gate), "hazardous")
    add(routes.fmea, "budget_answer", requirement=requirement_for(routes, gate), rate_from=mode)
    assert routes.judgement().verdict == "met"


def test_two_answers_to_one_budget_add_up(routes):
    routes.assess(("or", event := routes.event(**evident(9e-8, budget=5e-7))), "hazardous")
    requirement = requirement_for(routes, event)
    answers = [add(routes.fmea, "budget_answer", requirement=requirement, rate_from=routes.mode(8e-8)) for _ in "ab"]
    assert_not_shown(routes.judgement(), "1.6e-7")
    assert [derived(routes.fmea, key, "standing") for key in answers] == [None, None]


def test_the_answer_to_any_event_that_lasts_gathers(routes):
    repaired = routes.event(model="repairable", rate=1e-6, repair_time=90, budget=1e-3)
    modelled = routes.event(**stands_for(routes.chain(("or", latent(1e-6, 175)), evident=False), budget=1e-3))
    routes.assess(("and", ("or", repaired, modelled), evident(1e-6)))
    for part in (repaired, modelled):
        verify(routes, part, ("or", evident(1.5e-5)))
    assert_not_shown(routes.judgement(), repaired, modelled)
