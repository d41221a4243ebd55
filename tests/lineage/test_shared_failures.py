"""Two inputs that hold one failure are not independent, by whatever routes they came. Flights are 5 h."""

from math import expm1

import pytest

from tests.lineage.building import rate_from, stands_for
from tests.steps import add, change, findings
from tests.systems.building import evident, latent
from tests.tolerance import approx

RATE = evident(1e-6)
ONE = -expm1(-5e-6)


def two_chains(r):
    p = r.event(**RATE)
    return ("and", stands_for(r.chain(("or", p, RATE))), stands_for(r.chain(("or", p, RATE)))), p


def two_chains_called_left_and_right(r):
    p = r.event(**RATE)
    left, right = (r.chain(("or", p, RATE)) for _ in range(2))
    return ("and", stands_for(left, item="Left channel"), stands_for(right, item="Right channel")), p


def rate_from_a_chain(r):
    p = r.event(**RATE)
    return ("and", p, rate_from(r.chain(("or", p, RATE)))), p


def a_chain_through_a_mode_and_a_summary(r):
    p, fmea = r.event(**RATE), r.new_document("fmea")
    r.mode(fmea=fmea, rate_from=r.chain(("or", p, RATE)))
    return ("and", p, rate_from(*r.summary(fmea, "Loss"))), p


def a_copied_chain_with_a_part_that_is_not_copied(r):
    p = r.event(**RATE)
    channel = r.event(**stands_for(r.chain(("or", p, RATE))))
    return ("and", channel, r.copy(channel, [p])), p


def a_copied_sum_with_a_mode_that_is_not_copied(r):
    supply = r.mode(1e-6)
    channel = r.event(**rate_from(supply, r.mode(1e-6)))
    return ("and", channel, r.copy(channel, [r.event(**rate_from(supply))])), supply


def a_group_split_by_a_chain(r):
    group = r.group(0.1)
    inside, outside = (r.event(**RATE, group=group) for _ in range(2))
    return ("and", stands_for(r.chain(("or", inside))), outside), group


def a_mode_through_an_item(r):
    mode = r.mode(1e-6)
    return ("and", rate_from(mode), rate_from(r.mode_of(r.item(rate_from=mode)))), mode


def a_part_and_its_assembly(r):
    assembly = r.item()
    part = r.item(parent=assembly, rate=1e-6)
    return ("and", rate_from(r.mode_of(part)), rate_from(r.mode_of(assembly))), part


def a_supply_and_the_computer_that_holds_it(r):
    mode = r.mode(1e-6)
    holder = r.mode_of(r.item(rate_from=mode))
    return ("and", rate_from(mode, item="Supply"), rate_from(holder, item="Computer")), mode


def two_named_sums_that_overlap(r):
    supply = r.mode(1e-6)
    return ("and", *(rate_from(supply, r.mode(1e-6), item=f"Channel {n}") for n in (1, 2))), supply


def an_item_and_one_of_its_instances(r):
    mode = r.mode(1e-6)
    return ("and", rate_from(mode, item="Motor"), rate_from(mode, item="Motor 5")), mode


def an_item_called_none(r):
    mode = r.mode(1e-6)
    return ("and", rate_from(mode, item="none"), rate_from(mode, item="Pump")), mode


def an_and_spelled_with_nots(r):
    mode = r.mode(1e-6)
    return ("not", ("or", ("not", rate_from(mode)), ("not", rate_from(mode)))), mode


def an_event_and_one_with_its_rate(r):
    p = r.event(**RATE)
    return ("and", p, rate_from(p)), p


def one_share_by_two_routes(r):
    share = r.event(**rate_from(mode := r.mode(1e-5), share=0.1))
    return ("and", share, rate_from(share)), mode


def three_halves(r):
    mode = r.mode(1e-6)
    return ("and", *(rate_from(mode, share=0.5) for _ in range(3))), mode


def a_chain_of_a_doubted_tree(r):
    mode = r.mode(1e-6)
    return ("or", stands_for(r.chain(("and", rate_from(mode), rate_from(mode))))), mode


def the_weather_in_two_copies_of_a_chain(r):
    icing = r.event(type="external", model="fixed", probability=1e-3)
    channel = r.event(**stands_for(r.chain(("and", icing, evident(1e-3)))))
    return ("and", channel, r.copy(channel)), icing


def one_particular_risk_on_two_items(r):
    scenario = add(r.new_document("pra"), "scenario", scenario="Bird strike", probability=1e-6)
    return ("and", rate_from(scenario, item="Left probe"), rate_from(scenario, item="Right probe")), scenario


@pytest.mark.parametrize(
    "route",
    [
        two_chains,
        two_chains_called_left_and_right,
        rate_from_a_chain,
        a_chain_through_a_mode_and_a_summary,
        a_copied_chain_with_a_part_that_is_not_copied,
        a_copied_sum_with_a_mode_that_is_not_copied,
        a_group_split_by_a_chain,
        a_mode_through_an_item,
        a_part_and_its_assembly,
        a_supply_and_the_computer_that_holds_it,
        two_named_sums_that_overlap,
        an_item_and_one_of_its_instances,
        an_item_called_none,
        an_and_spelled_with_nots,
        an_event_and_one_with_its_rate,
        one_share_by_two_routes,
        three_halves,
        a_chain_of_a_doubted_tree,
        the_weather_in_two_copies_of_a_chain,
        one_particular_risk_on_two_items,
    ],
)
def test_a_failure_in_both_inputs_is_not_shown_and_is_named(routes, route):
    shape, shared = route(routes)
    judged = routes.assess(shape, "hazardous")
    assert judged.verdict == "not shown"
    assert shared in " ".join(judged.reasons)
    assert [one for one in findings(routes.top) if one.blocks and shared in one.message]


def test_a_chain_is_no_better_evidence_than_the_tree_that_it_comes_from(routes):
    mode = routes.mode(1e-6)
    chain = routes.chain(("and", rate_from(mode), rate_from(mode)))
    judged = routes.assess(chain)
    assert (judged.verdict, mode in judged.reasons[0]) == ("not shown", True)
    assert [one.blocks for one in findings(routes.document_of(chain), "source_in_doubt")] == [True]


def test_a_failure_mode_does_not_pass_as_the_weather(routes):
    mode = routes.mode(1e-10)
    judged = routes.assess(("or", rate_from(mode, type="external")))
    assert (judged.verdict, mode in judged.reasons[0]) == ("not shown", True)


def pair_of_components(routes, first, second, checked_every="flight"):
    model = routes.new_document("markov")
    for name, sources in (("a", first), ("b", second)):
        add(model, "markov_parameter", name=f"rate_{name}", value_from=sources)
        add(model, "markov_component", name=name, rate=f"rate_{name}", checked_every=checked_every)
    change(model, model.key, criterion="a and b", evident_top=True)
    return model.key


def test_two_sums_that_overlap_in_a_markov_model_are_not_shown(routes):
    supply = routes.mode(1e-6)
    judged = routes.assess(pair_of_components(routes, [supply, routes.mode(1e-6)], [supply, routes.mode(1e-6)]))
    assert (judged.verdict, supply in judged.reasons[0]) == ("not shown", True)


def test_the_average_of_a_chain_is_not_multiplied_by_a_latent_failure(routes):
    chain = routes.chain(("and", evident(1e-4), latent(1e-5, 500)))
    judged = routes.assess(("and", rate_from(chain), latent(1e-6, 500)))
    assert (judged.verdict, "peak together" in judged.reasons[0]) == ("not shown", True)


def separate_chains(r):
    return "and", stands_for(r.chain(("or", RATE))), stands_for(r.chain(("or", RATE)))


def one_chain_for_two_items(r):
    chain = r.chain(("or", evident(5e-7), evident(5e-7)))
    return "and", stands_for(chain, item="Left"), stands_for(chain, item="Right")


def two_chains_of_like_units(r):
    mode = r.mode(1e-6)
    return "and", *(stands_for(r.chain(("or", rate_from(mode, item=f"Pump {n}")))) for n in (1, 2))


def a_copied_chain(r):
    channel = r.event(**stands_for(r.chain(("or", RATE))))
    return "and", channel, r.copy(channel)


def a_copied_event(r):
    channel = r.event(**rate_from(r.mode(1e-6)))
    return "and", channel, r.copy(channel)


def like_typed_rates(r):
    return "and", rate_from(r.mode(1e-6)), rate_from(r.mode(1e-6))


def like_units(r):
    mode = r.mode(1e-6)
    return "and", rate_from(mode, item="Left pump"), rate_from(mode, item="Right pump")


def like_units_with_modes_of_their_own(r):
    lower = r.mode(1e-6)
    return "and", *(rate_from(r.mode_of(r.item(rate_from=lower)), item=f"Pump {n}") for n in (1, 2))


def a_unit_with_the_rate_of_its_twin(r):
    left = r.event(**RATE, item="Left pump")
    return "and", left, rate_from(left, item="Right pump")


def two_modes_of_one_item(r):
    item = r.item(rate=2e-6)
    return "and", *(rate_from(r.mode_of(item, mode_ratio=0.5, failure_mode=name)) for name in ("Open", "Short"))


def two_parts_of_one_list(r):
    item = r.item(rate=1e-6, quantity=2)
    return "and", *(rate_from(r.mode_of(item, designator=name, quantity=1)) for name in ("R1", "R2"))


@pytest.mark.parametrize(
    "route",
    [
        separate_chains,
        one_chain_for_two_items,
        two_chains_of_like_units,
        a_copied_chain,
        a_copied_event,
        like_typed_rates,
        like_units,
        like_units_with_modes_of_their_own,
        a_unit_with_the_rate_of_its_twin,
        two_modes_of_one_item,
        two_parts_of_one_list,
    ],
)
def test_two_failures_that_only_look_alike_are_met_with_no_doubt(routes, route):
    judged = routes.assess(route(routes))
    assert (judged.verdict, judged.evidence.doubts, judged.evidence.multiplies) == ("met", (), True)
    assert judged.per_flight == approx(ONE**2, rel=1e-6)
    assert not [one for one in findings(routes.top) if one.blocks]


def test_like_components_of_a_markov_model_share_a_rate(routes):
    mode = routes.mode(1e-6)
    judged = routes.assess(pair_of_components(routes, [mode], [mode]))
    assert (judged.verdict, judged.per_flight) == ("met", approx(ONE**2, rel=1e-6))


def test_a_failure_that_is_counted_twice_under_an_or_errs_on_the_safe_side(routes):
    p = routes.event(**RATE)
    judged = routes.assess(("or", p, stands_for(routes.chain(("or", p)))), "major")
    assert (judged.verdict, judged.evidence.multiplies) == ("met", False)
    assert [one.blocks for one in findings(routes.top, "mode_counted_twice")] == [False]


def test_units_that_only_their_unlike_names_tell_apart_are_questioned(routes):
    mode = routes.mode(1e-6)
    judged = routes.assess(("and", rate_from(mode, item="Autopilot"), rate_from(mode, item="Display")))
    assert (judged.verdict, mode in judged.reasons[0]) == ("not shown", True)
    routes.assess(("and", rate_from(mode, item="Nose display"), rate_from(mode, item="Cabin display")))
    assert [mode in one.message for one in findings(routes.top, "like_units_assumed")] == [True]


def test_a_model_within_a_tree_multiplies_for_it(routes):
    judged = routes.assess(("or", stands_for(routes.chain(("and", RATE, RATE)))))
    assert (judged.verdict, judged.evidence.multiplies) == ("met", True)
