"""One failure under two keys, and what is known of a gate or a task elsewhere. Flights are 5 h."""

from math import expm1

import pytest

from assessments.documents.cases.live import LiveCase
from tests.lineage.building import rate_from, stands_for
from tests.lineage.test_other_documents import recalled_standings
from tests.steps import add
from tests.systems.building import evident
from tests.tolerance import approx

BATTERY = {"description": "Battery 1 is empty", "item": "Battery 1"}
LATENT = {"model": "latent", "check_interval": 100}
TWO = expm1(-5e-6) ** 2


def never_met(judged, truth):
    assert judged.verdict != "met", f"The truth is {truth}"


def met(judged, truth=None):
    assert judged.verdict == "met", judged.reasons
    assert truth is None or judged.per_flight == approx(truth, rel=0.02)


def pair():
    return "and", evident(1e-6), evident(1e-6)


@pytest.mark.parametrize("way", ["typed", "one_linked", "both_linked", "chain"])
def test_same_words_and_instance(routes, way):
    def linked():
        return rate_from(routes.mode(1e-6, routes.new_document("fmea"), item="Battery 1"), **BATTERY)

    first = linked() if way == "both_linked" else evident(1e-6, **BATTERY)
    if way == "chain":
        second = stands_for(routes.chain(("or", evident(1e-6))), **BATTERY)
    else:
        second = evident(1e-6, **BATTERY) if way == "typed" else linked()
    never_met(routes.assess(("and", first, second)), "5e-6, one failure")


@pytest.mark.parametrize("way", ["typed", "one_linked"])
def test_same_name_in_two_trees(routes, way):
    first = routes.event(**evident(1e-6, name="BUS_FAIL"))
    second = evident(1e-6) if way == "typed" else rate_from(routes.mode(1e-6))
    never_met(routes.assess(("and", first, second | {"name": "BUS_FAIL"})), "5e-6, one failure")


@pytest.mark.parametrize("named", ["top_gate", "inner_gate"])
def test_a_refuted_assumption_of_a_gate_reaches_the_aircraft(routes, named):
    gate = routes.gate(pair())
    routes.change(routes.library.key, top=gate if named == "top_gate" else routes.gate(("or", gate, evident(1e-5))))
    met(routes.assess(gate))
    assumption = add(routes.fha, "assumption", assumption="The channels are apart", status="refuted")
    routes.change(routes.assessment, assumptions=assumption)
    assert routes.judgement().verdict == "not shown"
    never_met(routes.assess(("or", gate)), "not shown")


@pytest.mark.parametrize("way", ["member", "borrower", "mode"])
def test_a_common_cause_beneath_a_redundant_rate(routes, way):
    group = routes.group(0.1)
    here, _ = (routes.event(**rate_from(routes.chain(pair()), group=group)) for _ in range(2))
    used = {"member": here, "borrower": rate_from(here)}.get(way) or rate_from(routes.mode(rate_from=here))
    never_met(routes.assess(("or", used)), "the common cause is one failure")


@pytest.mark.parametrize("way", ["same", "other_order", "other_spelling", "borrower", "through_fmes"])
def test_a_late_task_on_the_same_failure(routes, way):
    modes = [routes.mode(5e-7, item="Left monitor", failure_mode=one, check_interval=100) for one in ("High", "Low")]
    here = routes.event(**rate_from(*modes, item="Left monitor", **LATENT))
    sources = {"other_order": modes[::-1], "borrower": [here]}.get(way, modes)
    if way == "through_fmes":
        sources = routes.summary(routes.fmea, "Loss")
    item = "LH monitor" if way == "other_spelling" else "Left monitor"
    there = routes.event(**rate_from(*sources, item=item, **LATENT))
    assert routes.assess(("and", here, there)).verdict == "not shown", "Wingspar itself holds them to be one failure"
    met(routes.assess(("and", here, evident(1e-5))), 0.5 * 1e-11 * 5 * 105)
    add(routes.ssa, "maintenance_task", task="Test", finds=there, published_interval=5000)
    never_met(routes.judgement(), 1.25e-7)


@pytest.mark.parametrize("designators", [("R1", "R1"), ("R1, R2", "R1"), ("R1-R2", "R2")], ids=str)
def test_designators_that_overlap(routes, designators):
    item = routes.item(rate=1e-6, quantity=2)
    first, second = (
        routes.mode(part=item, mode_ratio=1, item="Resistor", designator=one, quantity=1 + (len(one) > 2))
        for one in designators
    )
    never_met(routes.assess(("and", rate_from(first), rate_from(second))), "5e-6, one resistor")


def test_emptying_the_failures_in_service(routes):
    item = routes.item(rate=1e-9, service_failures=10, service_hours=1e5)
    assert routes.assess(("or", rate_from(routes.mode_of(item))), "hazardous").verdict == "not met"
    routes.change(item, service_failures="")
    never_met(routes.judgement(), "hours with an unknown count of failures")


def test_taking_a_rate_from_an_fmea_does_not_part_one_failure(routes):
    second = routes.event(**evident(1e-6, **BATTERY))
    assert routes.assess(("and", evident(1e-6, **BATTERY), second)).verdict == "not shown"
    routes.change(second, rate="", rate_from=routes.mode(1e-5, item="Battery 1"))
    never_met(routes.judgement(), "5e-5, one failure")


@pytest.mark.parametrize("named", ["tree", "top_gate"])
def test_a_missing_cause_reaches_a_chain_and_the_home(routes, named):
    gate = routes.gate(pair())
    routes.change(routes.library.key, top=gate, evident_top=True)
    routes.assess(routes.library.key if named == "tree" else gate)
    chain = routes.new_document("markov")
    routes.change(chain.key, tree=routes.library.key)
    met(routes.assess(("or", rate_from(chain.key))))
    routes.mode(1e-6, failure_condition="FC-001")
    for standing in recalled_standings(LiveCase(routes.project)).all:
        never_met(standing.judgement, "5e-6, one failure")


def test_a_rejected_task_on_the_same_failure_in_another_order(routes):
    modes = [routes.mode(5e-7, check_interval=100) for _ in range(2)]
    here, there = (routes.event(**rate_from(*some, **LATENT)) for some in (modes, modes[::-1]))
    met(routes.assess(("and", here, evident(1e-5))))
    add(routes.ssa, "maintenance_task", task="Test", finds=there, status="rejected")
    never_met(routes.judgement(), "about 2.4e-6 with no check")


def test_a_late_task_on_a_sum_that_holds_the_mode(routes):
    modes = [routes.mode(1e-6, item="Left monitor", failure_mode=one, check_interval=100) for one in ("High", "Low")]
    here, there = (routes.event(**rate_from(*some, item="Left monitor", **LATENT)) for some in (modes[:1], modes))
    met(routes.assess(("and", here, evident(1e-5))))
    add(routes.ssa, "maintenance_task", task="Test", finds=there, published_interval=5000)
    never_met(routes.judgement(), 1.25e-7)


def test_honest_gate_beside_a_doubted_branch(routes):
    gate, mode = routes.gate(pair()), routes.mode(1e-6)
    routes.change(routes.library.key, top=routes.gate(("or", gate, ("and", rate_from(mode), rate_from(mode)))))
    met(routes.assess(gate), TWO)


def test_honest_gate_beside_another_gates_refuted_assumption(routes):
    one, other = routes.gate(pair()), routes.gate(pair())
    routes.change(routes.library.key, top=routes.gate(("or", one, other)))
    routes.assess(other)
    routes.change(routes.assessment, assumptions=add(routes.fha, "assumption", assumption="Apart", status="refuted"))
    met(routes.assess(one), TWO)
