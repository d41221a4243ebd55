"""Failures that stay longer than a model says. Flights are 5 h; hazardous allows 5e-7, and catastrophic 5e-9."""

import pytest

from assessments.documents.core.case import Case
from faulttrees.systemmodel.following import make_trees
from tests.lineage.building import rate_from, stands_for
from tests.lineage.test_conditions_and_checks import component, model_of
from tests.lineage.test_seams import as_signed, frozen
from tests.lineage.test_times_and_doubts import assert_not_shown
from tests.steps import add, change, row
from tests.systemmodel.building import PUMPS, imported, key_of
from tests.systems.building import confirm, evident, fixed, latent

ICING = component("icing", "2e-3", condition=True)
CYCLE = {"model": "monitor_cycle", "rate": 1e-4, "exposure": 0.001}


def undetected(routes, rate=1e-6):
    return routes.mode(rate, detection_method="None")


def generated(routes, mode, criterion, *components, **more):
    return model_of(routes, criterion, parameter=[{"name": "m", "value_from": mode}], component=components, **more)


def drawn(routes, mode, *transitions, **more):
    return model_of(
        routes,
        parameter=[{"name": "m", "value_from": mode}],
        state=[{"name": "ok", "initial": True}, {"name": "a"}, {"name": "lost", "failed": True}],
        transition=[{"source": one[0], "target": one[1], "rate": one[2], **dict(one[3:])} for one in transitions],
        check=[{"every": "flight", "repairs": "a -> ok"}],
        **more,
    )


def phases(name, **cells):
    return [{"name": one, **(cells if one == name else {})} for one in ("Take-off", "Cruise", "Landing")]


def beside_icing(routes, mode):
    return generated(routes, mode, "a and icing", component("a", "m"), ICING)


def with_an_uncovered_share(routes, mode):
    handling = {"name": "h", "reconfigured": "0.999", "single_point": "0.001", "loss_state": "lost"}
    return drawn(routes, mode, ("ok", "a", "m", ("handling", "h")), ("a", "lost", "1e-3"), handling=[handling])


def lost_in_take_off(routes, mode):
    return drawn(routes, mode, ("ok", "a", "m"), ("a", "lost", "1e-6"), phase=phases("Take-off", failed="a"))


def as_a_condition(routes, mode):
    return generated(routes, mode, "a and c", component("a", "1e-4"), component("c", "m", condition=True))


def as_a_conditions_transition(routes, mode):
    return drawn(routes, mode, ("ok", "a", "m", ("cause", "condition")), ("a", "lost", "1e-4"))


@pytest.mark.parametrize(
    "route", [beside_icing, with_an_uncovered_share, lost_in_take_off, as_a_condition, as_a_conditions_transition]
)
def test_a_model_does_not_mend_an_undetected_mode_that_waits_for_something(routes, route):
    """Each is above 4e-6 if the mode stays until the loss shows it."""
    judged = routes.assess(route(routes, mode := undetected(routes)), "hazardous")
    assert judged.per_flight < 5e-7
    assert_not_shown(judged, mode)


def test_an_undetected_mode_that_is_the_loss_is_as_evident_as_that(routes):
    mode = undetected(routes, 1e-8)
    parts = component("a", "m"), component("b", "1e-6"), ICING
    from_each_state = ("ok", "a", "1e-6"), ("a", "lost", "1e-6"), ("ok", "lost", "m"), ("a", "lost", "m")
    for model in (generated(routes, mode, "a or (b and icing)", *parts), drawn(routes, mode, *from_each_state)):
        assert routes.assess(model, "hazardous").verdict == "met"


def test_a_condition_and_a_component_that_hold_one_mode_are_not_independent(routes):
    mode = routes.mode(1e-6)  # 5e-6 alone
    parameters = [{"name": "m", "value_from": mode}, {"name": "n", "value_from": [mode, routes.mode(1e-6)]}]
    parts = [component("a", "n"), component("c", "m", condition=True)]
    assert_not_shown(
        routes.assess(model_of(routes, "a and c", parameter=parameters, component=parts), "hazardous"), mode
    )


def test_an_evident_failure_may_be_another_models_condition(routes):
    assert routes.assess(as_a_condition(routes, routes.mode(1e-6)), "hazardous").verdict == "met"


@pytest.mark.parametrize("route", ["tree", "chain", "components"])
def test_a_task_says_that_a_failure_beside_icing_is_latent(routes, route):
    key = routes.event(**evident(1e-6))
    evidence = ("and", key, fixed(1e-2, type="external"))
    if route == "chain":
        evidence = routes.chain(evidence)
    elif route == "components":
        key, evidence = "CMP-001", model_of(routes, "a and icing", component=[component("a", "1e-6"), ICING])
    assert routes.assess(evidence, "hazardous").verdict == "met"
    task = add(routes.ssa, "maintenance_task", task="Test", finds=key, published_interval=1000)
    assert_not_shown(routes.judgement(), task)  # 5e-4 × 1e-2 = 5e-6


def present_in(routes, evidence, phase):
    routes.assess(evidence, "hazardous")
    routes.change("FC-001", phase=phase, judged="present")
    confirm(routes.ssa, routes.assessment, "failure_condition", "FC-001")
    return routes.judgement()


@pytest.mark.parametrize("route", ["tree", "chain", "components"])
def test_an_undetected_mode_is_carried_into_the_next_take_off(routes, route):
    """One flight gathers 5e-6, and its take-off 1e-7."""
    evidence = ("or", rate_from(mode := undetected(routes)))
    if route == "chain":
        evidence = routes.chain(evidence, evident=False)
    elif route == "components":
        routes.change(evidence := generated(routes, mode, "a", component("a", "m")), evident_top=False)
    assert_not_shown(judged := present_in(routes, evidence, "Take-off"), mode)
    assert as_signed(routes, frozen(routes)).reasons == judged.reasons


def test_a_landing_shows_an_undetected_mode_within_its_flight(routes):
    assert present_in(routes, ("or", rate_from(undetected(routes, 1e-8))), "Landing").verdict == "met"


@pytest.mark.parametrize(
    ("cells", "phase", "typed", "verdict"),
    [
        ({"rate": 1e-4}, "Cruise", "1e-7", "not shown"),  # 5e-4 × 5e-5 = 2.5e-8
        ({"rate": 1e-7, "phase_rates": "Cruise: 1e-4"}, "Cruise", "1e-6", "not shown"),
        ({"rate": 1e-7, "phase_rates": "Landing: 1e-4"}, "Cruise", "1e-6", "met"),
        ({"rate": 1e-6}, "Take-off", "1e-5", "met"),
    ],
)
def test_a_phase_may_raise_a_linked_rate_and_not_lower_it(routes, cells, phase, typed, verdict):
    parts, own = (component("a", "m"), component("b", "1e-5")), phases(phase, parameters=f"m = {typed}")
    assert routes.assess(generated(routes, routes.mode(**cells), "a and b", *parts, phase=own)).verdict == verdict


def test_a_cycle_time_is_not_right_beside_a_latent_failure(routes):
    """The monitor is dead with 5e-4, and the function then fails with 5e-4: 2.5e-7."""
    monitor = latent(1e-6, 1000)
    for cells, other in (
        (CYCLE, monitor),
        (latent(1e-4, 1000, coverage=1, covered_interval=0.001), monitor),
        (CYCLE, stands_for(routes.chain(("or", monitor), evident=False))),
    ):
        assert_not_shown(routes.assess(("and", key := routes.event(**cells), other)), key)
    assert routes.assess(("and", evident(1e-6), ("or", CYCLE, monitor))).verdict == "met"


def test_each_wording_of_an_interval_counts(routes):
    """Each stays for 5,000 h: 2.5e-3 × 5e-5 = 1.25e-7."""
    wordings = [
        "5000-hour inspection",
        "5,000 hour check",
        "Test every 5000 flying hours",
        "Test every 5000 flight-hours",
        "Tested at 5k FH",
        "Ground test every 5000 FHs",
        "Test every 1000 sectors",
        "1000-cycle inspection",
        "Inspection every 1000 landings",
    ]
    modes = [routes.mode(1e-6, detection_method=words) for words in wordings]
    modes.append(routes.mode(1e-6, detection_method="Test every 5000 FH", check_interval=100))
    events = (rate_from(mode, model="latent", check_interval=100) for mode in modes)
    reasons = " ".join(routes.assess(("and", ("or", *events), evident(1e-5))).reasons)
    assert [mode for mode in modes if f"{mode} can stay hidden for 5000 h" not in reasons] == []


def test_each_wording_of_maintenance_counts(routes):
    wordings = ["Heavy maintenance", "Base check", "Found during maintenance", "24-month check"]
    modes = [routes.mode(1e-6, detection_method=words) for words in wordings]
    assert_not_shown(routes.assess(("and", ("or", *map(rate_from, modes)), evident(1e-5))), *modes)


def test_words_that_find_a_failure_within_the_flight_are_met(routes):
    wordings = ["Self-test every 1 h", "Vote of 3 flight computers", "2 landing gear sensors", "400 Hz monitor"]
    modes = [routes.mode(1e-6, detection_method=words) for words in wordings]
    assert routes.assess(("and", rate_from(*modes), evident(1e-5))).verdict == "met"


def test_a_blocks_mode_lends_its_common_cause_with_its_rate(routes, team):
    model, group = imported(routes.project, team.owner, PUMPS), routes.group(0.1)
    mode = key_of(model, "block_mode")
    change(model, mode, rate=None, rate_from=routes.mode(1e-6, item="Pump"), group=group)
    pumps = ("and", rate_from(mode, item="Pump 1"), rate_from(mode, item="Pump 2"))
    assert_not_shown(routes.assess(pumps, "hazardous"), group)
    [tree] = make_trees(model, by=team.owner)
    assert routes.assess(tree.key, "major").verdict == "met"


def test_a_cause_that_a_systems_chain_lacks_reaches_what_transfers_into_its_tree(routes):
    chain = routes.chain(("and", evident(1e-6), evident(1e-6)))
    routes.assess(chain)
    [tree] = row(routes.document_of(chain), chain)["tree"]
    assert routes.assess(("or", *row(routes.document_of(tree), tree)["top"])).verdict == "met"
    mode = routes.mode(1e-6, failure_condition="FC-001")
    assert_not_shown(routes.judgement(), mode)


def test_an_earlier_edition_is_read_as_it_was_signed(routes, monkeypatch):
    monkeypatch.setattr(Case, "edition", 3)
    worded = rate_from(routes.mode(1e-6, detection_method="500-hour check"))
    for evidence in (
        beside_icing(routes, undetected(routes)),
        ("and", worded, evident(1e-5)),
        ("and", CYCLE, latent(1e-6, 1000)),
    ):
        assert routes.assess(evidence, "hazardous").verdict == "met"
