"""The engine against enumeration and closed forms."""

import math
import random
from itertools import combinations, product

import pytest

from assessments.commoncause.logic import Logic
from assessments.projects.errors import Refused
from faulttrees.dispatch.engine.intervals import category_for, longest_hours
from faulttrees.dispatch.engine.study import Degraded, Held, Question, study
from faulttrees.dispatch.engine.trees import DegradedTree
from faulttrees.engine.laws import Evident, Latent
from faulttrees.engine.model import CommonCauseGroup, Event, Gate, Mission, Model
from markov.engine import model as chains
from markov.engine.flights import Life
from markov.engine.inoperative import DegradedComponents, DegradedStates
from tests.tolerance import approx

HOURS, FLIGHTS = 2.0, 6
MISSION = Mission(HOURS, HOURS * FLIGHTS, evident_top=True)
NAMES = "abcde"


def random_tree(seed, kinds=("and", "or", "vote")):
    chance = random.Random(seed)
    events = tuple(Event(name, Latent(chance.uniform(1e-3, 5e-2), HOURS * chance.choice((1, 2, 4)))) for name in NAMES)
    gates = []
    for number in range(4):
        kind = chance.choice(kinds)
        inputs = [*chance.sample(NAMES, 2), *(gate.name for gate in gates[-1:])]
        gates.append(Gate(f"g{number}", kind, tuple(inputs), 2 * (kind == "vote")))
    return Model(tuple(gates), events, "g3").under("g3")


def occurs(model, true):
    def value(name):
        if name not in model.gate:
            return name in true
        gate = model.gate[name]
        count = sum(map(value, gate.inputs))
        return {"and": count == len(gate.inputs), "or": count > 0, "vote": count > 1, "xor": count % 2}[gate.kind]

    return bool(value(model.top))


def enumerated(model, failed):
    total = 0.0
    for flight, states in product(range(FLIGHTS), product((False, True), repeat=len(model.events))):
        chance = 1.0
        for event, state in zip(model.events, states, strict=True):
            hours = HOURS * (flight % round(event.law.check_hours / HOURS) + 1)
            down = 1.0 if event.name in failed else -math.expm1(-event.law.rate_per_hour * hours)
            chance *= down if state else 1 - down
        total += chance * occurs(model, {one.name for one, state in zip(model.events, states, strict=True) if state})
    return total / FLIGHTS


@pytest.mark.parametrize("seed", range(12))
def test_figures_and_further_failures_are_those_of_enumeration(seed):
    model = random_tree(seed, ("and", "or", "vote", *["xor"] * (seed % 3 == 0)))
    tree, names = DegradedTree(model, MISSION), list(model.event)
    for failed in map(frozenset, (*combinations(names, 1), *combinations(names, 2))):
        expected = enumerated(model, failed)
        assert tree.figure(failed) == approx((expected, expected))
        assert tree.at_most(failed) >= expected * (1 - 1e-12)
        now = occurs(model, failed)
        further = tuple(sorted(name for name in set(names) - failed if not now and occurs(model, failed | {name})))
        assert tree.further(failed) == (further, now)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("forbidden", [[], [("x", "y")]])
def test_intervals_together_are_a_mixture_over_all_that_can_be_carried(seed, forbidden):
    model = random_tree(seed)
    a, b, c, *_ = model.event
    items = {"x": (0.1, frozenset(a)), "y": (0.2, frozenset(b)), "z": (0.05, frozenset([b, c]))}
    sets = (some for size in range(4) for some in combinations(items, size))
    allowed = [some for some in sets if not (forbidden and {"x", "y"} <= set(some))]
    chances = [math.prod(share if key in some else 1 - share for key, (share, _) in items.items()) for some in allowed]
    figures = [enumerated(model, {name for key in some for name in items[key][1]}) for some in allowed]
    expected = sum(map(math.prod, zip(chances, figures, strict=True))) / sum(chances)
    tree = DegradedTree(model, MISSION)
    for rest, added in (tree.carried(items, forbidden), Degraded.carried(tree, items, forbidden)):
        assert rest * figures[0] + added == approx(expected)


def two(kind, **more):
    events = (Event("a", Evident(1e-4)), Event("b", Evident(1e-4)))
    return DegradedTree(Model((Gate("top", kind, ("a", "b")),), events, "top", **more), MISSION)


def test_the_other_member_of_a_group_keeps_its_common_cause():
    tree = two("and", groups=(CommonCauseGroup("both", "beta", ("a", "b"), (0.1,)),))
    whole = -math.expm1(-2e-4)
    assert tree.figure(frozenset("a")).upper == approx(1 - (1 - 0.9 * whole) * (1 - 0.1 * whole))


def test_what_is_failed_from_the_start_has_come_first_and_a_later_input_gives_a_bound():
    other = -math.expm1(-2e-4)
    assert two("priority").figure(frozenset("a")) == approx((other, other))
    assert two("priority").figure(frozenset("b")) == approx((other, 0))


def test_with_xor_several_failed_events_give_no_figure():
    both = frozenset("ab")
    found = study({"tree": Question(two("xor"), {"item": Held(both, both)}, 1.0, False)}, ["item"], {})
    assert "NOT or XOR" in found["alone"]["tree"]["item"]["gap"]


def test_the_longest_interval_spends_the_margin_and_has_a_category():
    assert longest_hours(1e-4, 1.1e-8, 1e-9, 2e-9) == approx(1000)
    assert (longest_hours(1e-4, 2e-9, 1e-9, 2e-9), longest_hours(1e-4, 1e-8, 3e-9, 2e-9)) == (math.inf, 0)
    hours = (4, 29.9, 30, 99, 100, 1199, 1200, math.inf)
    assert [category_for(one, 10, 5) for one in hours] == ["", "a", "b", "b", "c", "c", "d", "d"]


# A unit with a backup that is checked every fourth flight: the backup may be gone before the flight begins.
BACKUP = sum(-math.expm1(-1e-6 * HOURS * age) for age in (1, 2, 3, 4)) / 4


def test_a_generated_chain_keeps_the_component_failed_through_its_checks():
    unit = chains.Component("unit", "1e-4", checked_every="flight", place="U")
    backup = chains.Component("backup", "1e-6", checked_every="8", place="B")
    logic = Logic("top", [("top", 2, ["U", "B"])], ["U", "B"])
    model = chains.Model(components=(unit, backup), criterion="unit and backup")
    chain = DegradedComponents(model, Life(HOURS, 80, evident_top=True), logic)
    assert chain.figure(frozenset("U")) == approx((BACKUP, BACKUP))
    assert chain.further(frozenset("U")) == (("B",), False)


def drawn():
    arcs = (("ok", "no unit", "1e-4", "U1"), ("no backup", "lost", "1e-4", "U2"))
    arcs += (("ok", "no backup", "1e-6", "B1"), ("no unit", "lost", "1e-6", "B2"))
    model = chains.Model(
        states=(*map(chains.State, ("ok", "no unit", "no backup")), chains.State("lost", failed=True)),
        initial="ok",
        transitions=tuple(chains.Transition(*arc, place=place) for *arc, place in arcs),
        checks=(chains.Check("flight", {"no unit": "ok"}), chains.Check("8", {"no backup": "ok"})),
    )
    return DegradedStates(model, Life(HOURS, 80, evident_top=True))


def test_a_drawn_chain_counts_what_was_hidden_before_the_flight():
    assert drawn().figure(frozenset(["U1", "U2"])).upper == approx(BACKUP, rel=1e-3)
    assert drawn().further(frozenset(["U1", "U2"])) == (("B2",), False)


def test_a_drawn_chain_that_is_silent_on_a_state_gives_no_figure():
    with pytest.raises(Refused, match="no backup, where a flight can begin"):
        drawn().figure(frozenset(["U1"]))
