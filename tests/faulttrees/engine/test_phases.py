"""Rates by phase and windows, against enumeration and against the chain that is generated from the tree."""

import json
import math
import random
from dataclasses import replace

import pytest

from assessments.projects.errors import Refused
from faulttrees.engine import laws, questions
from faulttrees.engine.model import CommonCauseGroup, Mission, Model
from faulttrees.engine.phases import PhaseWindow, with_phase_rates
from faulttrees.engine.results import Budget, Options
from faulttrees.engine.solving import solve
from markov.engine.flights import Life
from markov.engine.from_tree import model_from_tree
from markov.engine.solving import over_flights
from tests.faulttrees.engine.trees import chance, tangled, tree, true_sets
from tests.tolerance import approx

PHASES = (("out", 0.25), ("climb", 0.5), ("cruise", 1.0), ("in", 0.25))
NAMES, HOURS = zip(*PHASES, strict=True)
FLIGHTS = 7


def mission(way="", *names, evident=True, phases=PHASES, life=2.0 * FLIGHTS):
    flight = sum(hours for _, hours in phases)
    return Mission(flight, life, evident, phases=phases, window=PhaseWindow(way, names) if way else None)


def random_event(draw, scale):
    """A law, and its shares as the method defines them: the hazard in each phase, and the flights between checks."""
    plain = scale * draw.uniform(0.2, 1)
    own = {name: scale * draw.choice([0, 0.1, 3]) for name in draw.sample(NAMES, draw.randrange(3))}
    rates, place, every = [own.get(name, plain) for name in NAMES], draw.randrange(4), draw.choice([2, 3])
    hazards = [rate * hours for rate, hours in zip(rates, HOURS, strict=True)]

    def at_once(hazard):
        return [hazard * (number == place) for number in range(4)]

    if draw.random() < 0.15:
        return laws.Fixed(plain, phase=NAMES[place]), [(at_once(-math.log1p(-plain)), 1)]
    law, shares = draw.choice(
        [
            (laws.Evident(plain), [(hazards, 1)]),
            (laws.Latent(plain, 2.0 * every), [(hazards, every)]),
            (laws.Latent(plain, 2.0 * every, operating_hours=3), [([hazards[0] + plain, *hazards[1:]], every)]),
            (laws.exposed_through(plain, PHASES, "cruise", "climb"), [([0, *hazards[1:3], 0], 1)]),
            (laws.exposed_through(plain, PHASES, "in", "cruise"), [([0, 0, *hazards[2:]], 1)]),
            (laws.Exposed(plain, 0.1, phase=NAMES[place]), [(at_once(0.1 * rates[place]), 1)]),
            (
                laws.Monitored(plain, 0.75, None, 2.0 * every),
                [([0.75 * one for one in hazards], 1), ([0.25 * one for one in hazards], every)],
            ),
        ]
    )
    return (with_phase_rates(law, own, PHASES) if own else law), shares


def random_case(seed, scale=0.03):
    draw = random.Random(seed)
    events = {name: random_event(draw, scale) for name in "ABCD"}
    kinds = [draw.choice(["and", "or", "2"]) for _ in range(3)]
    gates = {"T": f"{kinds[0]} G H", "G": f"{kinds[1]} A B C", "H": f"{kinds[2]} {draw.choice('AB')} D"}
    names = sorted(draw.sample(NAMES, draw.randint(1, 3)))
    return tree(gates, {name: law for name, (law, _) in events.items()}), events, names


def enumerated(model, events, flight, flown):
    """P(top) after so many phases of this flight; of the last before every check where the flight is None."""

    def hazard(shares):
        ages = [every - 1 if flight is None else flight % every for _, every in shares]
        return sum(age * sum(each) + sum(each[:flown]) for age, (each, _) in zip(ages, shares, strict=True))

    return chance(true_sets(model), {name: -math.expm1(-hazard(shares)) for name, (_, shares) in events.items()})


@pytest.mark.parametrize("seed", range(40))
def test_every_flight_and_phase_is_as_enumeration_has_it(seed):
    model, events, names = random_case(seed)
    model = Model.from_json(json.loads(json.dumps(model.to_json())))
    at = [[enumerated(model, events, flight, flown) for flown in range(5)] for flight in range(FLIGHTS)]
    places = [NAMES.index(name) for name in names]
    last = max(places) + 1
    for asked, expected in [
        (mission(), [one[4] - one[0] for one in at]),
        (mission("present", *names, evident=False), [one[last] for one in at]),
        (mission("present", *names), [one[last] - one[0] for one in at]),
        (mission("arising", *names), [sum(one[n + 1] - one[n] for n in places) for one in at]),
    ]:
        result = solve(model, Mission.from_json(json.loads(json.dumps(asked.to_json()))))
        assert [value for _, value in result["curve"]] == approx(expected, rel=1e-9, abs=1e-16)
        assert result["per_flight_hour"] == approx(sum(expected) / FLIGHTS / 2, rel=1e-9, abs=1e-16)
        assert result["second_method"]["outcome"] == "agrees"
    assert solve(model, mission("present", *names))["probability"] == approx(enumerated(model, events, None, last))


@pytest.mark.parametrize("seed", range(12))
def test_what_arises_in_each_phase_adds_up_to_the_flight(seed):
    model, _, _ = random_case(seed)
    whole, parts = solve(model, mission()), [solve(model, mission("arising", name)) for name in NAMES]
    for key in ("probability", "average_flight"):
        assert sum(part[key] for part in parts) == approx(whole[key])
    for one in whole["cut_sets"]["listed"]:
        same = [other for part in parts for other in part["cut_sets"]["listed"] if other["events"] == one["events"]]
        assert sum(other["average_flight"] for other in same) == approx(one["average_flight"])
    assert parts[1]["events"] == whole["events"]
    assert parts[1]["gates"]["G"] == whole["gates"]["G"]
    assert parts[1]["whole_flight"]["average_flight"] == approx(whole["average_flight"])


def chain_figures(model, asked, **changes):
    chain = replace(model_from_tree(model, asked.flight_hours, asked.phases), **changes)
    return over_flights(
        chain, Life(asked.flight_hours, asked.life_hours, asked.evident_top, asked.phases, asked.window)
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_chain_of_a_tree_agrees_with_it_and_truncation_encloses_it(seed):
    model, _, names = random_case(seed, 1e-6)
    for way in ("present", "arising"):
        asked = mission(way, *names)
        exact = chain_figures(model, asked).upper
        assert exact.mean() == approx(solve(model, asked)["average_flight"], rel=1e-3, abs=1e-28)
        cut = chain_figures(model, asked, most_failures=1)
        assert (cut.lower <= exact * (1 + 1e-3)).all()
        assert (exact <= cut.upper * (1 + 1e-3)).all()


ROTOR_PHASES = (("hover_out", 0.03125), ("cruise", 0.40625), ("hover_in", 0.0625))


def rotors():
    rotor = with_phase_rates(laws.Evident(1e-5), {"hover_out": 6e-5, "hover_in": 6e-5}, ROTOR_PHASES)
    standby = with_phase_rates(laws.Latent(2e-7, 50), {"cruise": 1e-7}, ROTOR_PHASES)
    return tree({"T": "or G H", "G": "and L R", "H": "and L S"}, {"L": rotor, "R": rotor, "S": standby})


@pytest.mark.parametrize(
    ("window", "average", "worst"),
    [
        (("present", "hover_out"), 9.038052927235693e-12, 1.454875804077445e-11),
        (("present", "hover_out", "hover_in"), 1.228936305198051e-10, 1.5136527177328786e-10),
        (("arising", "cruise"), 4.394445482217873e-11, 5.588420885354712e-11),
        (("arising", "hover_out", "hover_in"), 7.894917569762635e-11, 9.548106291974074e-11),
    ],
)
def test_two_rotors_and_a_standby(window, average, worst):
    asked = mission(*window, evident=window[0] == "arising", phases=ROTOR_PHASES, life=1000)
    result = solve(rotors(), asked)
    assert (result["average_flight"], result["worst_flight"]) == approx((average, worst), rel=1e-9)
    assert result["per_flight_hour"] == approx(2 * average, rel=1e-9)
    assert chain_figures(rotors(), asked).upper.mean() == approx(average, rel=1e-4)


def test_order_follows_the_rates_of_the_phases():
    early, late = (with_phase_rates(laws.Evident(0.0), {name: 1e-3}, PHASES) for name in ("out", "in"))
    both = math.expm1(-0.25e-3) ** 2
    assert solve(tree({"T": "priority A B"}, {"A": early, "B": late}), mission())["average_flight"] == approx(both)
    assert solve(tree({"T": "priority B A"}, {"A": early, "B": late}), mission())["average_flight"] == 0


@pytest.mark.parametrize("window", [("present", "climb"), ("arising", "climb", "in"), ("arising", "out", "cruise")])
def test_order_in_a_window_is_exact_or_enclosed(window):
    uneven = with_phase_rates(laws.Evident(1e-6), {"climb": 9e-6}, PHASES)
    hidden, asked = laws.Latent(2e-6, 6), mission(*window)
    model = tree({"T": "priority A B"}, {"A": hidden, "B": uneven})
    result = solve(model, asked)
    assert (result["lower"], result["second_method"]["outcome"]) == (None, "agrees")
    assert result["average_flight"] == approx(chain_figures(model, asked).upper.mean(), rel=1e-4)
    model = model.with_laws({"A": with_phase_rates(hidden, {"in": 5e-5}, PHASES)})
    result = solve(model, asked)
    assert result["lower"]["average_flight"] <= chain_figures(model, asked).upper.mean() <= result["average_flight"]
    assert result["second_method"]["outcome"] != "disagrees"


def test_past_the_budget_a_window_has_bounds():
    model = tangled(random.Random(1), 40, 60, with_phase_rates(laws.Latent(1e-3, 6), {"out": 5e-3}, PHASES))
    asked = mission("arising", "out", "cruise")
    bounded, exact = solve(model, asked, Options(budget=Budget(nodes=5000))), solve(model, asked)
    assert bounded["lower"]["average_flight"] <= exact["average_flight"] <= bounded["average_flight"]
    assert bounded["second_method"]["outcome"] == "inconclusive"


@pytest.mark.parametrize(
    "law", [laws.Fixed(1e-3), laws.PerDemand(1e-3, 2), laws.Exposed(1e-3, 0.1), laws.Evident(1e-3, phase="")]
)
def test_an_event_with_no_place_counts_in_full_from_the_first_phase_unless_it_names_its_own(law):
    model = tree({"T": "or A"}, {"A": law})
    whole = solve(model, mission())["average_flight"]
    assert solve(model, mission("present", "out"))["average_flight"] == whole
    with pytest.raises(Refused, match="no place in time"):
        solve(model, mission("arising", "out"))
    model = model.with_laws({"A": replace(law, phase="cruise")})
    assert [solve(model, mission("arising", name))["average_flight"] for name in NAMES] == [0, 0, whole, 0]


def test_a_short_exposure_that_may_fall_anywhere_has_the_highest_rate():
    for law in (laws.Exposed(1e-6, 0.1), laws.Monitored(1e-6, 1.0, 0.1)):
        model = tree({"T": "or A"}, {"A": with_phase_rates(law, {"in": 1e-4}, PHASES)})
        assert solve(model, mission())["average_flight"] == approx(-math.expm1(-1e-5))


def test_wear_out_and_repair_run_to_the_end_of_the_phase():
    asked = mission("present", "climb", evident=False, life=2)
    for law, hazard in ((laws.Weibull(10, 2), 0.075**2), (laws.Repairable(1e-3, 0.1), 0.75e-3)):
        assert solve(tree({"T": "or A"}, {"A": law}), asked)["average_flight"] == approx(-math.expm1(-hazard))


def test_a_common_cause_keeps_the_rates_of_the_phases():
    law = with_phase_rates(laws.Evident(1e-9), {"out": 1e-6}, PHASES)
    model = tree({"T": "and A B"}, {"A": law, "B": law}, groups=(CommonCauseGroup("C", "beta", ("A", "B"), (0.1,)),))
    assert solve(model, mission("present", "out"))["average_flight"] == approx(0.25e-7, rel=1e-5)


def test_what_the_method_forbids_has_no_figure():
    model = tree({"T": "and A N", "N": "not B"}, {"A": laws.Evident(1e-3), "B": laws.Evident(1e-3)})
    with pytest.raises(Refused, match="whole flight only"):
        solve(model, mission("present", "in"))
    with pytest.raises(Refused, match="evident"):
        mission("arising", "in", evident=False)
    with pytest.raises(Refused, match="no phase taxi"):
        mission("present", "taxi")
    with pytest.raises(Refused, match="other phases"):
        solve(rotors(), mission("present", "in"))


def test_a_top_event_that_has_mostly_arisen_before_is_in_doubt():
    result = solve(tree({"T": "or A"}, {"A": laws.Evident(10.0)}), mission("arising", "in"))
    assert result["average_flight"] < 1e-7
    assert "other phases" in result["doubts"][0]


def test_studies_keep_the_window_and_the_proportions():
    asked = mission("arising", "cruise", phases=ROTOR_PHASES, life=1000)
    model = rotors()
    [point] = questions.sweep(model, asked, ["L"], [2 * model.event["L"].law.rate_per_hour])
    assert point["average_flight"] == approx(2 * 4.394445482217873e-11, rel=1e-4)
    limit = questions.longest_check_interval(model, asked, ["S"], 4.3945e-11, "average_flight")
    assert limit["value"] == 50


def test_an_input_without_phases_has_no_word_of_them():
    assert laws.Evident(1e-6).to_json() == {"type": "evident", "rate_per_hour": 1e-6, "operating_hours": None}
    assert Mission(1, 2).to_json() == {"flight_hours": 1, "life_hours": 2, "evident_top": False, "hours": None}
