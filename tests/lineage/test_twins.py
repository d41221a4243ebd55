"""What one model says of a failure or a condition holds in the others. Flights are 5 h."""

from math import expm1

import pytest

from assessments.documents.caching.memory import use_memory
from assessments.documents.calculation.calculations import calculate_now
from assessments.documents.cases.dependents import verdicts_above
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.case import Case
from assessments.signoff.recomputing import recompute
from assessments.systems.verdicts import judge_assessment
from tests.lineage.building import rate_from, stands_for
from tests.lineage.test_conditions_and_checks import component, model_of
from tests.lineage.test_seams import as_signed, frozen
from tests.lineage.test_times_and_doubts import assert_not_shown
from tests.steps import add
from tests.systems.building import evident, fixed, latent
from tests.tolerance import approx


@pytest.fixture
def pump(routes):
    return routes.mode(1e-6, item="Pump")


def pumps(mode, numbers=(1, 2), **more):
    return [rate_from(mode, item=f"Pump {number}", **more) for number in numbers]


def hidden(mode, hours=5000, **more):
    return rate_from(mode, model="latent", check_interval=hours, **more)


def by_hand(routes, mode, *components, criterion="a and b"):
    return model_of(routes, criterion, parameter=[{"name": "m", "value_from": mode}], component=components)


def test_a_group_in_one_tree_counts_in_every_model_of_its_members(routes, pump):
    group = routes.group(0.1)
    first, _ = (routes.event(**one) for one in pumps(pump, group=[group]))
    new, other = pumps(pump)
    copied = routes.event(**new)
    for evidence in (
        ("and", new, other),
        ("and", first, other),
        ("and", copied, routes.copy(copied, item="Pump 2")),
        ("and", stands_for(routes.chain(("or", new))), other),
        by_hand(routes, pump, component("a", "m"), component("b", "m")),
    ):
        assert_not_shown(routes.assess(evidence), group)
    assert_not_shown(routes.assess(("and", *pumps(pump, group=[routes.group(0.001)])), "hazardous"), group)


def test_a_group_is_kept_by_an_equal_one_and_says_nothing_of_other_units(routes, pump):
    routes.tree(("and", *pumps(pump, group=[routes.group(0.1)])))
    own = routes.assess(("and", *pumps(pump, group=[routes.group(0.1)])), "major")
    assert (own.verdict, own.per_flight) == ("met", approx(5e-7, rel=1e-3))
    assert routes.assess(("and", *pumps(pump, (3, 4)))).verdict == "met"
    assert routes.assess(("and", ("or", *pumps(pump)), evident(1e-6))).verdict == "met"
    shares = (component("a", "0.9 * m"), component("b", "0.9 * m"), component("c", "0.1 * m"))
    assert routes.assess(by_hand(routes, pump, *shares, criterion="(a and b) or c"), "major").verdict == "met"


def test_a_latency_in_one_tree_counts_in_every_model_of_that_failure(routes, pump):
    twin = routes.event(**hidden(pump, item="Pump 1"))
    [row] = routes.summary(routes.fmea, "Loss")
    for evidence in (
        ("and", rate_from(pump, item="Pump 1"), evident(1e-5)),
        ("and", hidden(pump, 100, item="Pump 1"), evident(1e-5)),
        ("and", rate_from(row, item="Pump 1"), evident(1e-5)),
        routes.chain(("and", rate_from(pump, item="Pump No. 1"), evident(1e-5))),
        by_hand(routes, pump, component("a", "m"), component("b", "m")),
    ):
        assert_not_shown(routes.assess(evidence), twin)


def test_a_latency_in_a_markov_model_counts_in_a_tree(routes, pump):
    by_hand(routes, pump, component("a", "m", "5000"), component("b", "1e-5"))
    assert_not_shown(routes.assess(("and", rate_from(pump), evident(1e-5))), "CMP-001")
    assert routes.assess(("and", rate_from(pump, item="Main pump"), evident(1e-5))).verdict == "met"


def test_a_latency_says_nothing_of_another_unit_or_share_and_denies_no_check(routes, pump):
    routes.event(**hidden(pump, None, item="Pump 1"))
    routes.event(**hidden(pump, 100, item="Pump 3", share=0.1))
    for event in (
        rate_from(pump, item="Pump 2"),
        hidden(pump, 100, item="Pump 1"),
        hidden(pump, 100, item="Pump 3", coverage=0.9),
    ):
        assert routes.assess(("and", event, evident(1e-6))).verdict == "met"
    assert routes.assess(by_hand(routes, pump, component("a", "m"), component("b", "1e-6"))).verdict == "met"


def test_a_twin_reaches_a_remembered_verdict_the_trace_and_a_snapshot(routes, pump, monkeypatch):
    def remembered():
        calculate_now(routes.project)
        use_memory(case := LiveCase(routes.project))
        return judge_assessment(case, case.row(routes.assessment)).verdict

    twin = routes.event(**rate_from(pump, item="Pump 1"))
    routes.assess(("and", rate_from(pump, item="Pump 1"), evident(1e-5)))
    assert remembered() == "met"
    routes.change(twin, model="latent", check_interval=5000)
    assert remembered() == "not shown"
    case = LiveCase(routes.project)
    assert [row.key for row in verdicts_above(case, case.row(twin))] == [routes.assessment]
    snapshot = frozen(routes)
    assert_not_shown(as_signed(routes, snapshot), twin)
    assert list(recompute(snapshot, {}, lambda *_: None)) == []
    with monkeypatch.context() as earlier:
        earlier.setattr(Case, "edition", 3)
        assert routes.judgement().verdict == "met"
    routes.change(twin, item="Pump 2")
    assert remembered() == "met"


def with_evident_top(routes, shape):
    return routes.assess(routes.tree(shape, evident_top=True).key, "hazardous")


def test_a_top_event_that_a_latent_failure_causes_alone_is_not_evident(routes):
    event = routes.event(**hidden(routes.mode(5e-8, latent=True, check_interval=5000)))
    shape = ("or", event, evident(1e-9))
    true = -sum(expm1(-5e-8 * 5 * flight - 5e-9) for flight in range(1, 1001)) / 1000
    assert_not_shown(with_evident_top(routes, shape), event, f"{true:.2e}".replace("-0", "-"))
    assert_not_shown(routes.assess(routes.chain(shape), "hazardous"), event)
    assert_not_shown(with_evident_top(routes, ("and", event, {"type": "house", "occurs": True})), event)
    assert_not_shown(with_evident_top(routes, ("or", stands_for(routes.chain(shape, evident=False)))), "evident")
    assert_not_shown(
        routes.assess(model_of(routes, "a", component=[component("a", "5e-8", "5000")]), "hazardous"), "CMP"
    )


def test_an_evident_top_is_met_where_the_latent_failure_needs_another_or_the_margin_covers_it(routes):
    wear = {"model": "weibull", "weibull_shape": 2, "weibull_scale": 3e6}
    for shape in (
        ("and", latent(1e-6, 1000), latent(1e-6, 1000)),
        ("and", latent(5e-8, 5000), fixed(1e-3, type="external")),
        ("or", latent(1e-10, 5000), evident(1e-8)),
        ("or", wear),
    ):
        assert with_evident_top(routes, shape).verdict == "met"


def test_a_condition_that_one_ssa_misses_is_not_met_in_another(routes):
    routes.assess(("or", evident(1e-8)), "hazardous")
    other = routes.new_document("ssa")
    rival = add(other, "assessment", failure_condition="FC-001", evidence=routes.tree(("or", evident(2e-8))).key)
    assert routes.judgement().verdict == "met"
    routes.change("E-002", rate=1e-5)
    assert_not_shown(routes.judgement(), rival, other.key)
    routes.change(rival, evidence=[], argument="One supply feeds both.", conclusion="fails")
    assert_not_shown(routes.judgement(), rival)


def test_an_argument_does_not_overrule_that_of_another_ssa(routes):
    routes.assess(("or", evident(1e-8)), "minor")
    routes.change(routes.assessment, evidence=[], argument="As on the earlier type.", conclusion="holds")
    assert routes.judgement().verdict == "met"
    rival = add(routes.new_document("ssa"), "assessment", failure_condition="FC-001", conclusion="fails")
    assert_not_shown(routes.judgement(), rival)


def test_a_class_is_in_doubt_while_a_linked_mode_has_a_worse_one(routes, pump):
    routes.assess(("or", rate_from(pump)), "major")
    routes.change(pump, failure_condition="FC-001")
    cause = routes.mode(1e-9, failure_condition="FC-001", second_failure="The other pump", severity="Major")
    assert routes.judgement().verdict == "met"
    routes.change(cause, severity="Catastrophic")
    assert_not_shown(routes.judgement(), cause, "catastrophic")
