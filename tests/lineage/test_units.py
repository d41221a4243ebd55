"""When names make two units of one source, and when they do not. Flights are 5 h."""

from math import expm1

from assessments.documents.cases.live import LiveCase
from assessments.items.names import are_different, are_of_one_sort, is_one_of_several
from tests.lineage.building import rate_from, stands_for
from tests.lineage.test_conditions_and_checks import component, model_of
from tests.lineage.test_hidden_in_words import drawn
from tests.lineage.test_times_and_doubts import assert_not_shown
from tests.steps import findings
from tests.systems.building import evident, fixed
from tests.tolerance import approx

TWO = approx(expm1(-5e-6) ** 2, rel=1e-5)


def sides(source, sort):
    return "and", *(rate_from(source, item=f"{side} {sort}") for side in ("Left", "Right"))


def test_units_that_hold_one_named_item_share_it(routes):
    supply, battery = routes.event(**evident(1e-6, item="Power supply unit")), routes.mode(1e-6, item="Battery 1")
    low = routes.mode(1e-5, item="Supply")
    twice = [rate_from(low, share=0.3, description="The supply fails low")] * 2
    shape = ("or", sides(supply, "brake control unit"), sides(battery, "computer"), ("and", *twice))
    assert_not_shown(routes.assess(shape, "major"), supply, battery, low)


def test_a_named_item_stays_one_through_a_summary_and_a_chain(routes):
    routes.change(routes.fmea.key, item="DC bus 1")
    feeder, battery = routes.mode(1e-6, item="Feeder"), routes.event(**evident(1e-6, item="Battery 1"))
    sources = (*routes.summary(routes.fmea, "Loss"), routes.chain(("or", battery)))
    assert_not_shown(routes.assess(("or", *(sides(one, "computer") for one in sources)), "major"), feeder, battery)


def test_a_summary_of_another_sort_of_item_is_questioned(routes):
    routes.mode(1e-6, item="+5 V supply")
    judged = routes.assess(sides(*routes.summary(routes.fmea, "Loss", item="Supply"), "computer"))
    assert (judged.verdict, len(findings(routes.top, "like_units_assumed"))) == ("met", 1)


def test_a_drawn_model_counts_a_common_cause_and_a_rate_per_cycle_in_full(routes):
    group, cyclic = routes.group(0.1), routes.mode(rate_per_cycle=1e-5)
    member = routes.event(**evident(1e-5, group=group))
    models = [drawn(routes, member, "2 * m", "m", ("ok", "lost", "0.001 * m")), drawn(routes, cyclic, "1e-4", "m")]
    assert_not_shown(routes.assess(("or", *map(stands_for, models)), "major"), group, cyclic)
    routes.change("TR-003", rate="0.1 * m")
    assert routes.assess(models[0], "major").verdict == "met"


def test_a_part_is_of_each_unit_once_its_fmea_says_what_it_analyses(routes):
    routes.assess(sides(battery := routes.mode(1e-6, item="Battery"), "computer"))
    assert [battery in one.message for one in findings(routes.top, "like_units_assumed")] == [True]
    routes.change(routes.fmea.key, item="Computer")
    judged = routes.assess(sides(routes.mode(1e-6, item="Battery 1"), "computer"))
    assert (judged.verdict, judged.per_flight, findings(routes.top, "like_units_assumed")) == ("met", TWO, [])


def test_a_system_fmea_names_like_units(routes):
    routes.mode(1e-6, item="Coil 2")
    [lower], system = routes.summary(routes.fmea, "Loss"), routes.new_document("fmea")
    left, right = (routes.mode(fmea=system, item=name, rate_from=lower) for name in ("Left pump", "Right pump"))
    copied = routes.event(**rate_from(left))
    for shape in (("and", rate_from(left), rate_from(right)), ("and", copied, routes.copy(copied))):
        judged = routes.assess(shape)
        assert (judged.verdict, judged.per_flight) == ("met", TWO)


def test_two_models_with_one_source_are_like_units_unless_they_add_rates_of_their_own(routes):
    mode = routes.mode(1e-6, item="Pump")
    parameters = [{"name": "m", "value_from": mode}]
    models = [model_of(routes, "a", parameter=parameters, component=[component("a", "m")]) for _ in range(2)]
    judged = routes.assess(("and", stands_for(models[0], item="Left pump"), stands_for(models[1], item="Right pump")))
    assert (judged.verdict, judged.per_flight) == ("met", TWO)
    for key in ("CMP-001", "CMP-002"):
        routes.change(key, rate="m + 1e-6")
    assert_not_shown(routes.judgement(), mode)


def test_a_model_does_not_make_two_of_one_item_or_of_one_common_cause(routes):
    battery, group = routes.event(**evident(1e-6, item="Battery")), routes.group(0.1)
    parts = [component(name, "1e-6 + m") for name in "ab"]
    models = [
        model_of(routes, "a and b", parameter=[{"name": "m", "value_from": battery}], component=parts),
        drawn(routes, routes.event(**evident(1e-5, group=group)), "2 * m", "m", ("ok", "lost", "1e-9")),
    ]
    assert_not_shown(routes.assess(("or", *map(stands_for, models)), "major"), battery, group)


def test_a_copy_squares_no_condition_and_no_unknown_share(routes):
    icing, marker = routes.event(**fixed(1e-3)), routes.event()
    side = routes.gate(("inhibit", evident(1e-3), icing))
    assert_not_shown(routes.assess(("and", side, routes.copy(side, [marker]))), icing, marker)


def test_the_rate_of_a_redundant_model_is_no_single_failure(routes):
    judged = routes.assess(("or", rate_from(routes.chain(("and", evident(1e-6), evident(1e-6))))))
    assert (judged.label, judged.per_flight) == ("Met if independent", TWO)


def test_numbers_and_roles_tell_names_apart(routes):
    case = LiveCase(routes.project)
    assert are_different(case, "Engine 1 pump 2", "Engine 2 pump 1")
    assert are_different(case, "Hydraulic pump", "Standby hydraulic pump")
    assert not are_different(case, "Engine 1 pump 2", "Pump 2, engine 1")
    assert not are_different(case, "Pumps", "Standby pump")
    assert are_of_one_sort(case, "Hydraulic pump, green", "Blue hydraulic pump")
    assert all(map(is_one_of_several, ("Battery 1", "LH pump", "Channel II", "Engine 2 generator")))
    assert not any(map(is_one_of_several, ("+5 V supply", "I/O board", "ARINC 429 receiver", "O-ring", "C12")))


def test_one_failure_by_an_assembly_a_model_a_bus_or_a_copy(routes):
    part = routes.mode(1e-6, part=routes.item(parent=(assembly := routes.item()), rate=1e-6))
    battery, cpu = (routes.event(**evident(1e-6, item=name)) for name in ("Battery 1", "CPU"))
    bus = routes.new_document("fmea")
    routes.change(bus.key, item="DC bus 1")
    feeder = routes.mode(1e-6, bus, item="Feeder")
    pairs = [
        ("and", rate_from(part), rate_from(routes.mode_of(assembly))),
        sides(routes.chain(("or", battery, evident(1e-6))), "computer"),
        sides(*routes.summary(bus, "Loss", item="Computer"), "computer"),
        ("and", routes.copy(cpu, item="Channel 2"), rate_from(cpu, item="Channel 2")),
    ]
    assert_not_shown(routes.assess(("or", *pairs), "major"), part, battery, feeder, cpu)


def test_no_criterion_or_repair_halves_a_rate_per_cycle(routes):
    modes = [routes.mode(rate_per_cycle=1e-4) for _ in range(2)]
    models = [
        model_of(
            routes,
            criterion,
            parameter=[{"name": "m", "value_from": mode}],
            component=[component("a", "1e-5"), component("b", "m", **more)],
        )
        for mode, criterion, more in zip(modes, ("pand(a, b)", "a and b"), ({}, {"repair_rate": "1"}), strict=True)
    ]
    assert_not_shown(routes.assess(("or", *map(stands_for, models)), "major"), *modes)


def test_a_component_with_the_rate_of_a_redundant_model_is_no_single_failure(routes):
    parameters = [{"name": "m", "value_from": routes.chain(("and", evident(1e-6), evident(1e-6)))}]
    judged = routes.assess(model_of(routes, "a", parameter=parameters, component=[component("a", "m")]))
    assert (judged.verdict, judged.per_flight) == ("met", TWO)


def test_a_failure_that_is_typed_twice_is_one_by_any_route(routes):
    twins = [routes.event(**evident(1e-6, item="Battery 1", description="It fails")) for _ in range(2)]
    first, second = (
        routes.event(**evident(1e-6, item=f"Motor {number}", description=f"Motor {number} stops")) for number in (1, 2)
    )
    pairs = (
        ("and", stands_for(routes.chain(("or", twins[0]))), rate_from(twins[1])),
        ("and", routes.copy(first, item="Motor 2"), second),
    )
    assert_not_shown(routes.assess(("or", *pairs), "major"), *twins, second)


def test_like_components_share_a_named_item_within_their_one_source(routes):
    battery = routes.event(**evident(1e-6, item="Battery 1"))
    parameters = [{"name": "m", "value_from": routes.chain(("or", battery, evident(1e-6)))}]
    model = model_of(routes, "a and b", parameter=parameters, component=[component(name, "m") for name in "ab"])
    assert_not_shown(routes.assess(model), battery)
