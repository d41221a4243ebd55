"""A gate or event is made of whatever answers its budget. Flights are 5 h."""

import pytest

from tests.lineage.building import rate_from, stands_for
from tests.lineage.test_conditions_and_checks import component, model_of
from tests.lineage.test_other_documents import remembered, requirement_for
from tests.lineage.test_times_and_doubts import assert_not_shown
from tests.steps import add
from tests.systems.building import confirm, error, evident, fixed, latent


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
