"""A scenario counts together with the failures that it leaves to occur. Flights are 5 h."""

import math
import random
from itertools import product

import pytest

from assessments.commoncause.pra.additions import scenarios_added
from assessments.commoncause.pra.bounds import Bounds, Strike, added_by
from assessments.documents.cases.dependents import verdicts_above
from assessments.documents.cases.live import LiveCase
from assessments.documents.cases.snapshots import FrozenCase
from assessments.documents.core.protocols import Inputs
from assessments.documents.core.variants import Variant
from assessments.systems.verdicts import verdict_of
from tests.lineage.building import Routes, rate_from
from tests.lineage.test_answers import verify
from tests.lineage.test_conditions_and_checks import component, model_of
from tests.lineage.test_other_documents import remembered
from tests.lineage.test_times_and_doubts import assert_not_shown
from tests.signing import release
from tests.steps import add, change, findings
from tests.systems.building import evident, fixed, latent
from tests.tolerance import approx

LINE = -math.expm1(-5e-5)
GREEN, BLUE = (evident(1e-5, item=f"{one} line") for one in ("Green", "Blue"))


@pytest.fixture
def routes(new_document):
    return Routes(new_document)


def scenario(routes, probability, *items, fails=()):
    """In a PRA of its own, which lists no condition."""
    pra = routes.new_document("pra")
    change(pra, pra.key, sources=[])
    hit = [add(pra, "equipment", item=one, fails=list(fails)) for one in items]
    risk = add(pra, "risk", risk="Tyre burst")
    return add(pra, "scenario", scenario="Debris", risk=risk, items=hit, probability=probability)


def added(routes, model=None):
    return math.fsum(scenarios_added(LiveCase(routes.project), Variant(document=model or routes.top.key)).values())


def test_a_scenario_that_fails_one_input_is_multiplied_with_the_other(routes):
    routes.assess(("and", GREEN, BLUE))
    burst = scenario(routes, 1e-5, "Green line")
    assert remembered(routes).verdict == "met"
    case = LiveCase(routes.project)
    assert [row.key for row in verdicts_above(case, case.row(burst))] == [routes.assessment]
    routes.change(burst, probability=1e-3)
    assert_not_shown(remembered(routes), burst, "5.25e-8")
    assert added(routes) == approx(1e-3 * LINE)


def test_a_scenario_that_an_event_holds_is_not_counted_again(routes):
    burst = scenario(routes, 4e-5, "Green line")
    assert routes.assess(("and", ("or", GREEN, rate_from(burst)), BLUE)).verdict == "met"
    assert added(routes) == 0
    third = evident(1e-5, item="Red line")
    routes.assess(("or", ("and", ("or", GREEN, rate_from(burst)), BLUE), ("and", GREEN, third)))
    assert added(routes) == approx(4e-5 * LINE)


def test_the_scenarios_of_two_analyses_add_up_with_the_model(routes):
    routes.assess(("and", GREEN, BLUE))
    first = scenario(routes, 2e-9, "Green line", "Blue line")
    assert remembered(routes).verdict == "met"
    second = scenario(routes, 1e-9, "Green line", "Blue line")
    assert_not_shown(remembered(routes), first, second, "5.5e-9")


def test_two_scenarios_can_meet_in_one_flight(routes):
    routes.assess(("and", fixed(1e-9, item="Green line"), fixed(1e-9, item="Blue line")))
    both = [scenario(routes, 1e-3, one) for one in ("Green line", "Blue line")]
    assert_not_shown(routes.judgement(), *both)
    assert added(routes) == approx(1e-6 + 2e-12)


def test_damage_to_a_latent_item_stays_until_its_check(routes):
    routes.assess(("and", latent(1e-8, 500, item="Monitor"), BLUE))
    burst = scenario(routes, 1e-5, "Monitor")
    assert_not_shown(routes.judgement(), burst)
    assert added(routes) == approx(100 * 1e-5 * LINE, rel=1e-4)


def test_an_event_with_the_scenarios_rate_must_stay_as_long_as_the_damage(routes):
    burst = scenario(routes, 1e-5, "Monitor")
    holder = routes.event(**rate_from(burst))
    assert_not_shown(routes.assess(("and", ("or", latent(1e-8, 500, item="Monitor"), holder), BLUE)), burst)
    assert added(routes) == approx(99 * 1e-5 * LINE, rel=1e-3)
    for cells, flights in (({"check_interval": 400}, 20), ({"coverage": 0.99}, 99), ({}, 0)):
        routes.change(holder, **{"model": "latent", "check_interval": 500, "coverage": None} | cells)
        routes.judgement()
        assert added(routes) == approx(flights * 1e-5 * LINE, rel=1e-3)


def test_damage_within_an_answer_stays_as_long_as_the_event_that_it_answers(routes):
    part = routes.event(**latent(1e-8, 500, budget=1e-5))
    routes.assess(("and", part, BLUE))
    verify(routes, part, ("or", evident(1e-9, item="Monitor"), evident(1e-9)))
    burst = scenario(routes, 1e-5, "Monitor")
    assert_not_shown(routes.judgement(), burst)
    assert added(routes) == approx(100 * 1e-5 * LINE, rel=1e-3)


def test_damage_to_a_repairable_item_does_not_stay_for_life(routes):
    scenario(routes, 1e-5, "Monitor")
    monitor = {"model": "repairable", "rate": 1e-8, "repair_time": 10, "item": "Monitor"}
    assert routes.assess(("and", monitor, BLUE)).verdict == "met"
    assert added(routes) == approx(4 * 1e-5 * LINE, rel=1e-3)


@pytest.mark.parametrize("way", ["share", "model"])
def test_an_event_with_a_part_of_a_scenario_does_not_stand_for_all_of_it(routes, way):
    burst = scenario(routes, 1e-3, "Green line")
    part = rate_from(burst, share=0.01)
    if way == "model":
        part = rate_from(routes.chain(("and", rate_from(burst), evident(1e-8))))
    assert_not_shown(routes.assess(("and", ("or", GREEN, part), BLUE)), burst)
    assert added(routes) == approx(1e-3 * LINE)


@pytest.mark.parametrize(("rate", "more"), [("0.01 * burst + 1e-5", 1e-5 * LINE), ("burst + 1e-5", 0)])
def test_nor_does_a_component_with_a_part_of_it_in_its_rate(routes, rate, more):
    parts = [component("a", "1e-6"), component("b", "1e-5")]
    model = model_of(routes, "(a or c) and b", component=parts)
    line = next(row.key for row in LiveCase(routes.project).all_rows(model) if row.values.get("name") == "a")
    burst, document = scenario(routes, 1e-5, "Green line", fails=[line]), routes.document_of(model)
    add(document, "markov_parameter", name="burst", value_from=[burst])
    add(document, "markov_component", **component("c", rate))
    routes.assess(model)
    assert added(routes, model) == approx(more, rel=1e-3)


def test_a_share_of_a_scenario_that_names_no_item_is_all_that_it_does(routes):
    burst = scenario(routes, 1e-3)
    assert routes.assess(("and", ("or", GREEN, rate_from(burst, share=0.01)), BLUE)).verdict == "met"
    assert added(routes) == 0


def test_a_model_that_lends_its_rate_says_what_a_scenario_does_within_it(routes):
    burst, third = scenario(routes, 1e-5, "Green line"), evident(1e-6, item="Red line")
    line = routes.event(**GREEN)
    for other, more in ((("and", third, evident(1e-6)), 0), (("and", line, third), 1e-5 * 5e-6)):
        chain = routes.chain(("or", ("and", ("or", line, rate_from(burst)), BLUE), other))
        assert routes.assess(("or", rate_from(chain), fixed(1e-12)), "hazardous").verdict == "met"
        assert added(routes) == approx(more, rel=1e-3)


def test_the_members_of_a_group_are_multiplied_beside_their_common_cause(routes):
    scenario(routes, 1e-3, "Green line")
    group = routes.group(0.01)
    pumps = (evident(1e-5, group=[group], item=f"Pump {number}") for number in (1, 2))
    assert routes.assess(("and", GREEN, *pumps)).verdict == "met"
    assert added(routes) == approx(1e-3 * (0.01 * LINE + LINE**2), rel=1e-3)


def test_a_copy_is_not_hit_with_its_original(routes):
    side = routes.gate(("or", GREEN))
    routes.assess(("and", side, routes.copy(side)))
    scenario(routes, 1e-5, "Green line")
    assert routes.judgement().verdict == "met"
    assert added(routes) == approx(1e-5 * LINE)


@pytest.mark.parametrize("way", ["components", "states", "tree"])
def test_a_markov_model_is_struck_as_a_tree_is(routes, way):
    if way == "tree":
        model = routes.chain(("and", GREEN, BLUE))
    elif way == "components":
        model = model_of(routes, "a and b", component=[component("a", "1e-5"), component("b", "1e-5")])
    else:
        states = [{"name": "ok", "initial": True}, {"name": "one"}, {"name": "lost", "failed": True}]
        arcs = [{"source": one, "target": other, "rate": "1e-5"} for one, other in (("ok", "one"), ("one", "lost"))]
        check = [{"every": "flight", "repairs": "one -> ok"}]
        model = model_of(routes, state=states, transition=arcs, check=check)
    rows = LiveCase(routes.project).all_rows(model)
    last = [row.key for row in rows if row.values.get("rate")][-1:]
    burst = scenario(routes, 1e-5, "Green line", fails=last)
    assert routes.assess(model).verdict == "met"
    routes.change(burst, probability=1e-3)
    assert_not_shown(routes.judgement(), burst)
    assert added(routes, model) == approx(1e-3 * LINE, rel=1e-4)


def test_a_scenario_reaches_a_tree_through_the_answer_to_a_budget(routes):
    part = routes.event(**fixed(1e-5, budget=1e-5))
    routes.assess(("and", part, fixed(1e-4)))
    verify(routes, part, ("and", fixed(1e-4, item="Green line"), fixed(0.1)))
    assert remembered(routes).verdict == "met"
    burst = scenario(routes, 1e-3, "Green line")
    assert_not_shown(remembered(routes), burst)
    assert added(routes) == approx(1e-3 * 0.1 * 1e-4)


def test_a_signed_assessment_keeps_what_the_scenarios_added(build):
    case = build(classification="major")
    case.zonal(**{"Green line": "141", "Blue line": "142"})
    case.tyre_burst(probability=1e-6, zones=["ZN-001", "ZN-002"], classification="major")
    assert not [one for one in findings(case.ssa) if one.blocks]
    signed = release(case.ssa).case
    case.edit(case.pra, "SCN-001", probability=1e-3)
    assert case.judgement.verdict == "not shown"
    kept = FrozenCase(signed.snapshot)
    assert verdict_of(kept, kept.row("AS-001")).verdict == "met"


def test_many_scenarios_on_one_side_are_not_taken_to_defeat_both():
    bounds = Bounds("top", {"top": Inputs(("a", "b"), 2)}, {"a": 1e-6, "b": 1e-6}, {"a": (), "b": ()})
    strikes = [Strike(f"s{number}", 1e-5) for number in range(300)]
    found = added_by(strikes, lambda _: bounds.added({"a"}, (), {}), lambda _: "a")
    assert math.fsum(found.values()) == approx(300 * 1e-5 * 1e-6)


def test_units_on_one_supply_are_multiplied_beside_it():
    units = [f"unit{number}" for number in range(8)]
    figures = {f"own {one}": 1e-4 for one in units} | {"left": 1e-4, "right": 1e-4}
    gates = {"supply": Inputs(("left", "right"), 2)} | {one: Inputs((f"own {one}", "supply"), 1) for one in units}
    bounds = Bounds("top", gates | {"top": Inputs(tuple(units), 3)}, figures, dict.fromkeys(figures, ()))
    # Two more of seven, or the supply; then one more of six.
    assert bounds.added({"own unit0"}, (), {}) == approx(21 * 1e-8 + 1e-8, rel=1e-3)
    assert bounds.added({"own unit0", "own unit1"}, (), {}) == approx(6e-4, rel=1e-3)


@pytest.mark.parametrize("widest", [3, 5])
def test_the_bound_is_never_below_brute_force(widest):
    for seed in range(200):
        bound, true = bound_and_truth(random.Random(seed), widest)
        assert bound >= true * (1 - 1e-9), seed


def bound_and_truth(draw, widest):
    figures = {f"e{number}": draw.choice([0.01, 0.1, 0.5]) for number in range(5)}
    events, gates = list(figures), {}
    for number in range(4):
        inputs = draw.sample([*events, *gates], draw.randint(2, widest))
        gates[f"g{number}"] = Inputs(tuple(inputs), draw.randint(1, len(inputs)))
    hits = {f"s{number}": draw.sample(events, draw.randint(1, 2)) for number in range(3)}
    chances = figures | {name: draw.choice([0.001, 0.2]) for name in hits}
    # A group's common cause, and an item that is carried in some flights.
    members, lost = draw.sample(events, draw.choice([0, 2, 3])), draw.sample([*events, *gates], draw.choice([0, 2]))
    chances |= {"group": 0.05} if members else {}
    chances |= {"item": 0.3} if lost else {}
    figures |= {name: 1 - (1 - figures[name]) * 0.95 for name in members} | {"group": 0.05}

    def occurs(failed):
        failed = failed.union(members * ("group" in failed), lost * ("item" in failed))
        for name, gate in gates.items():
            failed = failed | {name} if len(failed.intersection(gate.keys)) >= gate.needed else failed
        return "g3" in failed

    true = 0.0
    for state in product([False, True], repeat=len(chances)):
        present = {name for name, one in zip(chances, state, strict=True) if one}
        if not occurs(present) and occurs(present.union(*(hits.get(name, ()) for name in present))):
            true += math.prod(value if name in present else 1 - value for name, value in chances.items())
    bounds = Bounds("g3", gates, figures, {name: ("group",) * (name in members) for name in events})
    bounds = bounds.carrying({"item": (0.3, lost)}) if lost else bounds
    found = added_by(
        [Strike(name, chances[name]) for name in hits],
        lambda strikes: bounds.added({name for one in strikes for name in hits[one.scenario]}, (), {}),
        lambda strike: frozenset(hits[strike.scenario]),
    )
    return math.fsum(found.values()), true
