"""What no means finds within the flight is not evident, whether or not anyone ticked Latent. Flights are 5 h."""

import pytest

from tests.lineage.building import rate_from, stands_for
from tests.lineage.test_conditions_and_checks import component, model_of
from tests.lineage.test_hidden_in_words import set_profile
from tests.lineage.test_times_and_doubts import assert_not_shown
from tests.steps import add
from tests.systems.building import evident, fixed, latent
from tests.tolerance import approx

COVERED = {"model": "latent", "check_interval": 5000, "coverage": 0.99}


def beside_another(routes, events):
    return routes.assess(("and", ("or", *events), evident(1e-5)), "major")


def suppliers_row(routes, **cells):
    return add(routes.new_document("fmes"), "fmes_row", effect="Stuck", rate=1e-6, **cells)


@pytest.mark.parametrize("model", [{}, COVERED])
def test_no_event_finds_more_than_its_source_says(routes, model):
    add(routes.fmea, "term", term_kind="monitor", wording="Watchdog", availability=0.5)
    sources = [
        routes.mode(1e-6, detection_method="Monitor", coverage=0.5),
        routes.mode(1e-6, detection_method="Watchdog", coverage=0.99),
        routes.mode(1e-6, detection_method="None"),
        routes.mode(1e-6, detection_method="C-check", redundancy_lost=True),
        routes.mode(1e-6, detection_method="Test every 6,000 FH"),
        routes.mode(1e-6, detection_method="Initiated BIT every 6000 FH"),
        routes.mode(1e-6, detection_method="Test every 24 months"),
        routes.mode(1e-6, detection_method="Test every 1200 flights"),
        routes.mode(1e-6, detection_method="Dormant, no indication"),
        suppliers_row(routes, detection_method="BIT", coverage=0.5),
        suppliers_row(routes, detection_method="Dormant"),
    ]
    assert_not_shown(beside_another(routes, [rate_from(one, **model) for one in sources]), *sources)


def test_a_sum_may_have_the_coverage_that_its_modes_give_together(routes):
    routes.mode(9e-7, detection_method="Monitor")
    hidden = routes.mode(1e-7, detection_method="None")
    routes.mode(0, detection_method="Pre-flight inspection")
    event = routes.event(**rate_from(*routes.summary(routes.fmea, "Loss"), **COVERED | {"coverage": 0.9}))
    judged = beside_another(routes, [event])
    assert (judged.verdict, judged.per_flight) == ("met", approx(5e-5 * (9e-7 * 5 + 1e-7 * 5005 / 2), rel=1e-3))
    routes.change(event, coverage=0.95)
    assert_not_shown(routes.judgement(), hidden)


def test_a_share_that_is_found_and_a_latent_rest_are_met(routes):
    found = routes.event(**rate_from(routes.mode(1e-6, detection_method="Monitor", coverage=0.9), share=0.9))
    rest = {"rest_of": [found], "model": "latent", "check_interval": 500}
    assert beside_another(routes, [found, rest]).verdict == "met"
    assert_not_shown(beside_another(routes, [found]), found)


def test_hours_on_the_ground_do_not_stand_for_a_modes_check_interval(routes, team):
    set_profile(routes.project, team, operating_hours_per_flight=100.0)
    mode = routes.mode(1e-7, check_interval=1000)
    assert_not_shown(beside_another(routes, [rate_from(mode, model="latent", check_interval=50, powered=True)]), mode)


def test_a_task_with_an_interval_says_that_its_event_is_latent(routes):
    beside_another(routes, [event := routes.event(**evident(1e-6))])
    task = add(routes.ssa, "maintenance_task", task="Test", finds=event, published_interval=5000)
    assert_not_shown(routes.judgement(), task, event)


def test_an_undetected_mode_that_needs_no_other_is_as_evident_as_its_effect(routes):
    mode = routes.mode(1e-6, detection_method="None")
    assert routes.assess(("or", rate_from(mode)), "major").verdict == "met"
    parameters = [{"name": "m", "value_from": mode}]
    by_hand = model_of(routes, "a", parameter=parameters, component=[component("a", "m")])
    paired = model_of(routes, "a and b", parameter=parameters, component=[component("a", "m"), component("b", "1e-5")])
    for model in (routes.chain(("or", rate_from(mode))), by_hand, paired):
        assert_not_shown(beside_another(routes, [stands_for(model)]), mode)


def test_the_undetected_share_is_missed_whatever_other_modes_its_item_has(routes):
    item, words = routes.item(rate=1e-6), {"detection_method": "Monitor"}
    mode = routes.mode_of(item, mode_ratio=0.99, failure_mode="Open", coverage=0.05, **words)
    routes.mode_of(item, mode_ratio=0.01, failure_mode="Short", **words)
    rows = [{"effect": "Loss", "detection_method": means} for means in ("Monitor", "Undetected")]
    found, _ = routes.summary(routes.fmea, *rows, by_detection=True)
    assert_not_shown(routes.assess(("or", rate_from(found)), "hazardous"), mode)


def test_what_borrows_a_latent_events_rate_is_hidden_too(routes, team):
    set_profile(routes.project, team, operating_hours_per_flight=100.0)
    powered = routes.event(**latent(1e-6, 1000, powered=True, coverage=0.9))
    twin, part = (routes.event(**latent(1e-6, 5000, item=name)) for name in ("Left monitor", "Monitor unit"))
    borrowers = [
        routes.event(**rate_from(powered, model="latent", check_interval=1000, coverage=0.9)),
        routes.event(**rate_from(twin, item="Right monitor")),
        routes.event(**rate_from(part, item="Brake control unit")),
    ]
    assert_not_shown(beside_another(routes, borrowers), powered, twin, part)
    routes.change(borrowers[0], powered=True)
    routes.change(borrowers[1], model="latent", check_interval=100)
    routes.change(borrowers[2], model="latent", check_interval=5000)
    assert routes.judgement().verdict == "met"


@pytest.mark.parametrize(("phase", "verdict"), [("Cruise", "not shown"), ("Landing", "not met")])
def test_a_summary_for_one_phase_is_no_evidence_for_another(routes, phase, verdict):
    routes.mode(1e-8, end_effect="Overrun", severity="Hazardous")
    mode = routes.mode(1e-5, phase="Cruise", end_effect="Drag", severity="Minor", item="Valve")
    routes.mode(continues=mode, phase="Landing", end_effect="Overrun", severity="Hazardous", item="Valve")
    overrun, _ = routes.summary(routes.fmea, "Overrun", "Drag", phase=phase)
    assert routes.assess(routes.chain(("or", rate_from(overrun))), "hazardous").verdict == verdict


def test_a_latent_part_and_a_lender_that_is_never_checked_keep_their_hours(routes, team):
    set_profile(routes.project, team, operating_hours_per_flight=100.0)
    lender = routes.event(**latent(1e-9, None, powered=True))
    assert_not_shown(beside_another(routes, [rate_from(lender, model="latent")]), lender)
    assembly = routes.item()
    hidden = routes.mode_of(routes.item(parent=assembly, rate=1e-6), check_interval=5000)
    assert_not_shown(beside_another(routes, [rate_from(routes.mode_of(assembly))]), hidden)


def test_an_assemblys_mode_is_as_hidden_as_its_parts_modes(routes):
    def assembly_mode(part, whole):
        assembly = routes.item()
        return routes.mode_of(routes.item(parent=assembly, rate=1e-6), **part), routes.mode_of(assembly, **whole)

    late, checked = assembly_mode({"check_interval": 5000}, {"check_interval": 100})
    unseen, silent = assembly_mode({"detection_method": "None"}, {})
    events = [rate_from(checked, model="latent", check_interval=100), rate_from(silent)]
    assert_not_shown(beside_another(routes, events), late, unseen)


def test_only_another_detection_means_finds_what_the_level_below_misses(routes):
    lower = routes.mode(1e-6, detection_method="Monitor", coverage=0.5)
    higher = routes.mode(fmea=routes.new_document("fmea"), rate_from=lower, detection_method="Monitor")
    event = routes.event(**rate_from(higher))
    assert_not_shown(beside_another(routes, [event]), lower)
    routes.change(higher, detection_method="Crew alert")
    routes.change(event, rate_from=[])
    routes.change(event, rate_from=higher)
    assert routes.judgement().verdict == "met"


def test_a_repair_time_counts_as_a_check_at_twice_that_time(routes):
    lender = routes.event(model="repairable", rate=1e-6, repair_time=150)
    borrower = routes.event(**rate_from(lender, model="latent", check_interval=150))
    assert_not_shown(beside_another(routes, [borrower]), lender)
    routes.change(borrower, check_interval=300)
    assert routes.judgement().verdict == "met"


def test_a_task_counts_for_a_covered_share_a_chain_and_a_twin_in_another_tree(routes):
    mode = routes.mode(1e-6)
    covered, twin = routes.event(**latent(1e-6, 5000, coverage=0.99)), routes.event(**rate_from(mode, item="Valve"))
    modelled = routes.event(**stands_for(routes.chain(("or", latent(1e-6, 100)), evident=False)))
    assert beside_another(routes, [covered, modelled, twin]).verdict == "met"
    checked = routes.event(**rate_from(mode, item="Valve", model="latent", check_interval=500))
    for key in (covered, modelled, checked):
        add(
            routes.ssa, "maintenance_task", task="Test", finds=key, published_interval=500, shorter_check=key == covered
        )
    assert_not_shown(routes.judgement(), covered, modelled, f"finds {twin}")


def test_a_cycle_time_needs_a_failure_beside_it_and_a_rate_per_cycle_has_no_order(routes):
    cycle, cyclic = routes.event(model="monitor_cycle", rate=1e-4, exposure=0.003), routes.mode(rate_per_cycle=1e-4)
    shape = "or", ("inhibit", cycle, fixed(0.1)), ("priority_and", rate_from(cyclic), evident(1e-5))
    assert_not_shown(routes.assess(shape, "hazardous"), cycle, cyclic)
