"""What an emptied cell, a second effect or another event's task must not hide. Flights are 5 h."""

import pytest

from tests.lineage.building import rate_from
from tests.steps import add, delete
from tests.systems.building import confirm, evident
from tests.tolerance import approx


def never_met(judged, truth):
    assert judged.verdict != "met", f"The truth is {truth}"


def met(judged, truth=None):
    assert judged.verdict == "met", judged.reasons
    assert truth is None or judged.per_flight == approx(truth, rel=0.02)


def test_a_doubt_does_not_go_with_a_sibling_modes_rate(routes):
    item = routes.item(rate=1e-4)
    mode, other = (routes.mode(1e-9, part=item, item="Valve", failure_mode=one) for one in ("Open", "Shut"))
    assert routes.assess(("or", rate_from(mode)), "hazardous").verdict == "not shown"
    routes.change(other, rate="")
    never_met(routes.judgement(), "not shown, as before")


def test_a_doubt_does_not_go_with_a_sibling_modes_ratio(routes):
    item = routes.item(rate=1e-6)
    mode, other = (routes.mode(part=item, mode_ratio=0.05, item="Valve", failure_mode=one) for one in ("Open", "Shut"))
    assert routes.assess(("or", rate_from(mode)), "hazardous").verdict == "not shown"
    routes.change(other, mode_ratio="")
    never_met(routes.judgement(), "not shown, as before")


def test_a_doubt_does_not_go_with_the_source_of_an_items_rate(routes):
    source = routes.mode(1e-4, routes.new_document("fmea"))
    mode = routes.mode(1e-9, part=routes.item(rate_from=source))
    assert routes.assess(("or", rate_from(mode)), "hazardous").verdict == "not shown"
    routes.change(source, rate="")
    never_met(routes.judgement(), "not shown, as before")


def test_a_doubt_does_not_go_with_an_items_service_hours(routes):
    item = routes.item(service_failures=10, service_hours=1e5)
    mode = routes.mode(1e-9, part=item)
    assert routes.assess(("or", rate_from(mode)), "hazardous").verdict == "not shown"
    routes.change(item, service_hours="")
    never_met(routes.judgement(), "ten failures with no hours: half of a way to a rate")


def test_a_doubt_does_not_go_with_an_items_base_rate(routes):
    item = routes.item(base_rate=1e-5, factors="πE = 10")
    mode = routes.mode(1e-9, part=item)
    assert routes.assess(("or", rate_from(mode)), "hazardous").verdict == "not shown"
    routes.change(item, base_rate="")
    never_met(routes.judgement(), "factors with no base rate: half of a way to a rate")


def test_an_argument_is_not_met_once_its_causes_item_has_no_rate(routes):
    routes.assess(("or", evident(1e-6)), "major")
    routes.change("FC-001", complexity="simple", novelty="conventional")
    confirm(routes.ssa, routes.assessment, "failure_condition", "FC-001")
    routes.change(routes.assessment, evidence=[], argument="Like before", conclusion="holds_without_single_failure")
    met(routes.judgement())
    item = routes.item(rate=1e-3)
    routes.mode_of(item, failure_condition="FC-001")
    assert routes.judgement().verdict == "not shown"
    routes.change(item, rate="")
    never_met(routes.judgement(), "not shown, as before")


def two_effects(routes, **cells):
    assembly = routes.item()
    words = {"item": "Chip", "failure_mode": "Fails"}
    first = routes.mode(part=routes.item(parent=assembly, rate=1e-6), mode_ratio=1, end_effect="No command", **words)
    routes.mode(continues=first, end_effect="No monitoring", **words | cells)
    return assembly, first


def test_a_parts_mode_with_two_effects_is_in_both_modes_of_its_assembly(routes):
    assembly, _ = two_effects(routes)
    modes = [routes.mode(1e-6, part=assembly, item="Board", failure_mode=one, end_effect=one) for one in EFFECTS]
    never_met(routes.assess(("and", *map(rate_from, modes))), "5e-6, and one failure")


EFFECTS = ("No command", "No monitoring")


def test_an_assemblys_mode_is_held_against_a_parts_second_effect(routes):
    assembly, _ = two_effects(routes)
    routes.mode(1e-6, part=assembly, item="Board", failure_mode="Dead", end_effect=EFFECTS[0])
    mode = routes.mode(1e-9, part=assembly, item="Board", failure_mode="Blind", end_effect=EFFECTS[1])
    never_met(routes.assess(("or", rate_from(mode)), "hazardous"), 5e-6)


def test_a_late_task_on_one_event_of_a_mode_counts_for_another(routes):
    mode = routes.mode(1e-6, check_interval=100)
    here, there = (routes.event(**rate_from(mode, model="latent", check_interval=100)) for _ in range(2))
    met(routes.assess(("and", here, evident(1e-5))))
    add(routes.ssa, "maintenance_task", task="Test", finds=there, published_interval=5000)
    never_met(routes.judgement(), 1.25e-7)


def test_honest_assembly_with_two_modes_of_one_effect(routes):
    assembly = routes.item()
    for _ in range(2):
        routes.mode_of(routes.item(parent=assembly, rate=1e-8))
    modes = [routes.mode(part=assembly, mode_ratio=0.5, item="Board", failure_mode=one) for one in ("High", "Low")]
    met(routes.assess(("or", rate_from(*modes)), "hazardous"), 1e-7)


@pytest.mark.parametrize("cells", [{"published_interval": 5000}, {"status": "rejected"}], ids=["late", "rejected"])
def test_a_task_on_one_named_units_mode_counts_in_another_systems_tree(routes, cells):
    mode = routes.mode(1e-6, item="Monitor 1", check_interval=100)
    same = rate_from(mode, model="latent", check_interval=100, item="Monitor 1", description="Monitor 1 is stuck")
    there = routes.event(**same)
    met(routes.assess(("and", there, evident(1e-5))))
    add(routes.ssa, "maintenance_task", task="Test", finds=there, **cells)
    assert routes.judgement().verdict == "not shown"
    never_met(routes.assess(("and", same, evident(1e-5))), "1.25e-7 or more")


def test_a_common_cause_counts_where_the_tree_has_one_redundant_member(routes):
    group = routes.group(0.1)
    units = [routes.chain(("and", evident(1e-5), evident(1e-5))) for _ in range(2)]
    here, _ = (routes.event(**rate_from(one, group=group)) for one in units)
    never_met(routes.assess(("or", here)), "the common cause is one failure, and fails this member")


def test_a_sum_is_not_met_because_a_mode_of_another_effect_becomes_unknown(routes):
    item = routes.item(rate=1e-4)
    routes.mode(1e-9, part=item, item="Valve", failure_mode="Open")
    other = routes.mode(1e-9, part=item, item="Valve", failure_mode="Shut", end_effect="Drag")
    loss, _ = routes.summary(routes.fmea, "Loss", "Drag")
    assert routes.assess(("or", rate_from(loss)), "hazardous").verdict == "not shown"
    routes.change(other, rate="")
    never_met(routes.judgement(), "not shown, as before")


def test_a_doubt_does_not_go_with_a_siblings_deleted_source(routes):
    item, source = routes.item(rate=1e-4), routes.mode(1e-9, routes.new_document("fmea"))
    mode = routes.mode(1e-9, part=item, item="Valve", failure_mode="Open")
    routes.mode(rate_from=source, part=item, item="Valve", failure_mode="Shut")
    assert routes.assess(("or", rate_from(mode)), "hazardous").verdict == "not shown"
    delete(routes.document_of(source), source)
    never_met(routes.judgement(), "not shown, as before")


def test_an_assemblys_second_effect_holds_the_parts_that_have_it(routes):
    assembly = routes.item()
    for one, rate in zip(EFFECTS, (1e-9, 1e-6), strict=True):
        routes.mode(rate, part=routes.item(parent=assembly), end_effect=one)
    routes.mode(1e-9, part=assembly, item="Board", failure_mode="Noisy", end_effect="Noise")
    mode = routes.mode(1e-9, part=assembly, item="Board", failure_mode="Dead", end_effect=EFFECTS[0])
    line = routes.mode(continues=mode, item="Board", failure_mode="Dead", end_effect=EFFECTS[1])
    never_met(routes.assess(("or", rate_from(line)), "hazardous"), 5e-6)


def test_two_effects_of_one_part_with_ratios_and_a_second_part(routes):
    assembly, _ = two_effects(routes)
    routes.mode_of(routes.item(parent=assembly, rate=1e-6), end_effect=EFFECTS[1])
    modes = [routes.mode(part=assembly, mode_ratio=0.5, item="Board", failure_mode=e, end_effect=e) for e in EFFECTS]
    never_met(routes.assess(("and", *map(rate_from, modes))), "5e-6, and one failure")
