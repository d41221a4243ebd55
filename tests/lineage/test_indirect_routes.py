"""Lineage by way of items, assemblies, rests and expressions. Flights are 5 h."""

from math import expm1

import pytest

from tests.lineage.building import rate_from
from tests.lineage.test_conditions_and_checks import bird_strike, component, model_of
from tests.lineage.test_times_and_doubts import LANDING
from tests.steps import delete
from tests.systems.building import evident, latent
from tests.tolerance import approx

ONE = -expm1(-5e-6)


def refused(judged, truth):
    assert judged.verdict != "met", f"The truth is {truth}"


def honest(judged, figure):
    assert judged.verdict == "met", judged.reasons
    assert judged.per_flight == approx(figure, rel=0.02)


def pair(hidden, other, hours):
    """ARP4761 D.11.1.5, one latent."""
    return hidden * other * 5 * (hours + 5) / 2


def taking(source):
    return [{"name": "m", "value_from": source}]


@pytest.mark.parametrize("typed", [False, True])
@pytest.mark.parametrize("what", ["cycle", "latent", "shared", "contradicted"])
def test_a_typed_mode_has_its_items_lineage(routes, what, typed):
    def only_mode(rate, **cells):
        return routes.mode(rate, part=routes.item(**cells)) if typed else routes.mode_of(routes.item(**cells))

    if what == "cycle":
        shape, truth = ("or", rate_from(only_mode(2e-6, rate_per_cycle=1e-5), **LANDING)), 1e-5
        return refused(routes.assess(shape, "hazardous"), truth)
    cells = {"latent": {"check_interval": 5000}, "contradicted": {"test_result": "contradicted"}}.get(what, {})
    source = routes.mode(1e-6, routes.new_document("fmea"), **cells)
    other = rate_from(only_mode(1e-6, rate_from=source)) if what == "shared" else evident(1e-5)
    truth = {"latent": pair(1e-6, 1e-5, 5000), "shared": ONE}.get(what, "in doubt")
    return refused(routes.assess(("and", rate_from(only_mode(1e-6, rate_from=source)), other)), truth)


@pytest.mark.parametrize("summed", [False, True])
def test_a_summary_by_detection_keeps_what_the_same_monitor_misses(routes, summed):
    lower = routes.mode(1e-5, detection_method="BIT", coverage=0.9)
    upper = routes.new_document("fmea")
    source = routes.mode(fmea=upper, rate_from=lower, detection_method="BIT")
    if summed:
        [source] = routes.summary(upper, {"effect": "Loss", "detection_method": "BIT"}, by_detection=True)
    refused(routes.assess(("and", rate_from(source), evident(1e-5))), f"up to {pair(1e-6, 1e-5, 1e5)}")


@pytest.mark.parametrize("cells", [{"check_interval": 5000}, {}], ids=["latent", "undetected"])
@pytest.mark.parametrize("twin", ["flight", "5000"])
def test_one_components_check_does_not_stand_for_its_twins(routes, cells, twin):
    mode = routes.mode(1e-5, detection_method="BIT", coverage=0.9, **cells)
    parts = [component("a", "m", twin), component("b", "m"), component("c", "1e-9"), component("d", "1e-5")]
    model = model_of(routes, "(a and c) or (b and d)", parameter=taking(mode), component=parts)
    refused(routes.assess(model), pair(1e-6, 1e-5, 5000))


@pytest.mark.parametrize("column", ["rate_from", "rest_of"])
def test_the_rest_of_one_battery_is_one_failure(routes, column):
    battery = routes.event(**evident(2e-6, share=0.5, item="Battery 1"))
    sides = ({column: [battery], "item": f"{side} computer"} for side in ("Left", "Right"))
    refused(routes.assess(("and", *sides)), ONE)


def assembly(routes, rate, direct, **cells):
    whole = routes.item()
    part = routes.mode_of(routes.item(parent=whole, rate=rate), **cells)
    return part if direct else routes.mode_of(whole)


@pytest.mark.parametrize("direct", [True, False])
def test_an_assembly_that_the_weather_fails_hides_no_single_failure(routes, direct):
    mode = assembly(routes, 2e-6, direct, rate_from=bird_strike(routes))
    refused(routes.assess(("and", rate_from(mode), evident(1e-6))), "one failure beside a bird strike")


@pytest.mark.parametrize("direct", [True, False])
def test_an_assembly_keeps_the_average_of_its_parts_model(routes, direct):
    chain = routes.chain(("and", latent(1e-5, 1000), evident(1e-4)))
    mode = assembly(routes, 5.05e-7, direct, rate_from=chain)
    # Mean of k² against the mean of k, squared: 4/3.
    truth = sum(1e-5 * 5 * k * 5e-4 * 3.6e-6 * 5 * k for k in range(1, 201)) / 200
    assert truth > 5e-9
    refused(routes.assess(("and", rate_from(mode), latent(3.6e-6, 1000))), truth)


@pytest.mark.parametrize("way", ["direct", "summary", "part", "parts_mode"])
def test_a_suspect_link_reaches_through_what_is_no_link(routes, way):
    source = routes.mode(1e-8, routes.new_document("fmea"))
    if way == "part":
        routes.item(parent=(whole := routes.item()), rate_from=source)
        mode = routes.mode_of(whole)
    elif way == "parts_mode":
        mode = assembly(routes, 1e-8, False, rate_from=source)
    else:
        mode = routes.mode(rate_from=source)
        mode = routes.summary(routes.fmea, "Loss")[0] if way == "summary" else mode
    assert routes.assess(("or", rate_from(mode)), "hazardous").verdict == "met"
    routes.change(source, failure_mode="Something else", end_effect="Other")
    refused(routes.judgement(), "behind a suspect link")


def test_a_higher_rate_does_not_meet_an_ordered_model(routes):
    mode = routes.mode(1e-5)
    parts = [component("a", "1e-8", ""), component("b", "m", "")]
    model = model_of(routes, "pand(a, b)", parameter=taking(mode), component=parts)
    routes.change(model, evident_top=False)
    assert routes.assess(model, "hazardous").verdict == "not met"
    routes.change(mode, rate=0.05)
    refused(routes.judgement(), "not met at the lower rate")


def test_a_higher_rate_does_not_meet_an_ordered_tree(routes):
    mode = routes.mode(1e-5)
    shape = ("priority_and", {"model": "latent", "rate": 1e-8}, rate_from(mode, model="latent"))
    assert routes.assess(shape, "hazardous").verdict == "not met"
    routes.change(mode, rate=0.05)
    refused(routes.judgement(), "not met at the lower rate")


def test_a_latent_cause_is_not_switched_off(routes):
    mode = routes.mode(1e-6, check_interval=500)
    hidden = rate_from(mode, model="latent", check_interval=500)
    routes.assess(("or", evident(1e-9), ("and", hidden, {"type": "house", "occurs": False})), "hazardous")
    routes.change(mode, failure_condition="FC-001")
    refused(routes.judgement(), "at least 5e-6; it is in no cut set")


def test_honest_typed_modes_of_two_items(routes):
    modes = [routes.mode(1e-6, part=routes.item(rate=1e-6)) for _ in range(2)]
    honest(routes.assess(("and", *map(rate_from, modes))), ONE**2)


def test_a_cause_counts_in_full_in_a_model_that_has_other_failures(routes):
    mode = routes.mode(8e-8)
    parts = [component("a", "0.001 * m"), component("b", "8e-8")]
    routes.assess(model_of(routes, "a or b", parameter=taking(mode), component=parts), "hazardous")
    routes.change(mode, failure_condition="FC-001")
    refused(routes.judgement(), -expm1(-1.6e-7 * 5))


@pytest.mark.parametrize("both", [False, True])
def test_a_typed_mode_of_a_part_is_as_hidden_as_its_item(routes, both):
    source = routes.mode(1e-6, routes.new_document("fmea"), check_interval=5000)
    item = routes.item(parent=routes.item(), rate_from=source)
    mode = routes.mode(1e-6, part=item, **{"mode_ratio": 1} if both else {})
    refused(routes.assess(("and", rate_from(mode), evident(1e-5))), pair(1e-6, 1e-5, 5000))


@pytest.mark.parametrize("ratio", [1, None])
def test_a_typed_mode_is_not_met_because_its_item_becomes_unknown(routes, ratio):
    source = routes.mode(1e-4, other := routes.new_document("fmea"))
    mode = routes.mode(1e-9, part=routes.item(rate_from=source), mode_ratio=ratio)
    assert routes.assess(("or", rate_from(mode)), "hazardous").verdict != "met"
    routes.change(source, rate="")
    refused(routes.judgement(), f"unknown in {other.key}, and not shown before")


def test_a_typed_mode_of_an_assembly_is_not_met_because_a_part_has_no_rate(routes):
    whole = routes.item()
    part = routes.item(parent=whole, rate=1e-4)
    assert routes.assess(("or", rate_from(routes.mode(1e-9, part=whole))), "hazardous").verdict != "met"
    routes.change(part, rate="")
    refused(routes.judgement(), "unknown, and not shown before")


def test_a_typed_mode_of_an_assembly_is_not_met_because_a_part_is_deleted(routes):
    whole = routes.item(rate=1e-9)
    part = routes.item(parent=whole, rate=1e-4)
    assert routes.assess(("or", rate_from(routes.mode(1e-9, part=whole))), "hazardous").verdict != "met"
    delete(routes.fmea, part)
    refused(routes.judgement(), "not shown before")


@pytest.mark.parametrize("direct", [True, False])
def test_an_assembly_multiplies_as_its_parts_model_does(routes, direct):
    mode = assembly(routes, 5e-8, direct, rate_from=routes.chain(("and", evident(1e-4), evident(1e-4))))
    assert routes.assess(("or", rate_from(mode)), "hazardous").label == "Met if independent"


def test_an_assembly_whose_parts_are_rated_by_their_modes_is_met(routes):
    whole = routes.item()
    routes.mode(1e-8, part=routes.item(parent=whole))
    honest(routes.assess(("or", rate_from(routes.mode(1e-8, part=whole))), "hazardous"), 5e-8)
