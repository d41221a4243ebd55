"""Random models with tangled loops, against playing every set of failures as the method words it."""

import os
import random
from itertools import chain, combinations

import pytest

from faulttrees.engine.laws import Fixed
from faulttrees.engine.model import Event
from faulttrees.system import elimination, loops
from faulttrees.system.model import Block, BlockType, Condition, Connection, Mode, Rule, System
from faulttrees.system.network import Network
from faulttrees.system.playing import Play
from faulttrees.system.trees import tree_of

DEVIATIONS = ("lost", "erroneous")
# Each rule's text, and the same in Python over the connections' deviations and the mode `m`.
RULES = {
    None: None,
    "never": lambda lost, wrong, m: False,
    "all(i.lost)": lambda lost, wrong, m: all(lost),
    "all(i.lost) or i.erroneous": lambda lost, wrong, m: all(lost) or any(wrong),
    "atleast(2, i.lost, m)": lambda lost, wrong, m: sum(lost) + m >= 2,
    "atleast(2, i.erroneous, i.lost)": lambda lost, wrong, m: sum(lost) + sum(wrong) >= 2,
    "i.erroneous and m": lambda lost, wrong, m: any(wrong) and m,
    "i.lost and m or all(i.erroneous)": lambda lost, wrong, m: (any(lost) and m) or all(wrong),
}


def draw(chance):
    """Each block as its mode's deviation, its two rules, and what feeds it, with whether that is feedback."""
    count = chance.randint(3, 7)
    weights = [3, 0.3, 5, 2, 2, 1, 1, 1]
    return [
        (
            chance.choice([*DEVIATIONS, "lost", None]),
            chance.choices(list(RULES), weights, k=2) if at else (None, None),
            [(chance.randrange(count), chance.random() < 0.25) for _ in range(chance.randint(1, 3) * bool(at))],
        )
        for at in range(count)
    ]


def system_of(blocks):
    types = (
        BlockType(
            f"t{at}",
            ("i",) * bool(feeds),
            ("o",),
            (Mode(Event("m", Fixed(0.1)), (causes,) * bool(causes)),),
            tuple(Rule("o", deviation, text) for deviation, text in zip(DEVIATIONS, rules, strict=True) if text),
        )
        for at, (causes, rules, feeds) in enumerate(blocks)
    )
    wires = (Connection(f"b{one}.o", f"b{at}.i", back) for at, block in enumerate(blocks) for one, back in block[2])
    conditions = (Condition(f"{one}{at}", f"b{at}.o.{one}") for at in range(len(blocks)) for one in DEVIATIONS)
    named = (Block(f"b{at}", f"t{at}") for at in range(len(blocks)))
    return System(tuple(types), tuple(named), tuple(wires), tuple(conditions))


def play(blocks, failed):
    def step(which, lost, wrong, feedback_lost):
        def has(at, causes, rules, feeds):
            gone = [feedback_lost[one] if back else lost[one] for one, back in feeds]
            erring = [wrong[one] for one, _ in feeds]
            rule = RULES[rules[which]]
            passed = rule(gone, erring, at in failed) if rule else any((gone, erring)[which])
            return passed or (at in failed and causes == DEVIATIONS[which])

        return [has(at, *block) for at, block in enumerate(blocks)]

    wrong = feedback_lost = [False] * len(blocks)
    while True:
        lost = [True] * len(blocks)
        while lost != (lost := step(0, lost, wrong, feedback_lost)):
            pass
        found = (step(1, lost, wrong, feedback_lost), lost)
        if found == (wrong, feedback_lost):
            return {"lost": lost, "erroneous": wrong}
        wrong, feedback_lost = found


def occurs(model, failed):
    values = {one.name: one.name in failed or getattr(one.law, "occurred", False) for one in model.events}
    for gate in (model.gate[name] for name in model.below(model.top) if name in model.gate):
        needed = {"or": 1, "and": len(gate.inputs)}.get(gate.kind, gate.at_least)
        values[gate.name] = sum(values[one] for one in gate.inputs) >= needed
    return values[model.top]


@pytest.mark.parametrize("way", ["followed", "eliminated", "written out"])
def test_every_tree_is_true_for_exactly_the_sets_that_cause_its_condition(way, monkeypatch):
    if way != "followed":
        monkeypatch.setattr(loops, "MOST_FOLLOWED", 0)
    if way == "written out":
        monkeypatch.setattr(elimination, "MOST_TERMS", 0)
    for seed in range(int(os.environ.get("SYSTEMS", 30))):
        network = Network(system_of(blocks := draw(random.Random(seed))))
        places = range(len(blocks))
        sets = list(chain.from_iterable(combinations(places, size) for size in range(len(blocks) + 1)))
        named, truths = [{f"b{at}.m" for at in one} for one in sets], [play(blocks, one) for one in sets]
        played = Play(network, named)
        for at, deviation in ((at, one) for at in places for one in DEVIATIONS):
            name, truth = f"{deviation}{at}", [one[deviation][at] for one in truths]
            model = tree_of(network, name).model
            assert [occurs(model, one) for one in named] == truth, (seed, name)
            assert played.holds(network.conditions[name]) == truth, (seed, name)


def test_a_tree_that_is_past_its_limit_is_a_marked_bound():
    network = Network(system_of(blocks := draw(random.Random(4))))
    for at in range(len(blocks)):
        if not play(blocks, ())["lost"][at]:
            exact, bound = (tree_of(network, f"lost{at}", most_gates=most) for most in (10_000, 2))
            assert (exact.bound_reason, bool(bound.bound_reason)) == ("", True)
            assert {one.name for one in exact.model.events if one.kind == "basic"} <= bound.model.event.keys()
