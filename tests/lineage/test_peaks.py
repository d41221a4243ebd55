"""A repair time or a longer interval in place of a stated check. Flights are 5 h, and 5e-9 is allowed.

Two failures of λ that are checked together every T hours are both present with a mean probability of (λT)²/3.
"""

import pytest

from assessments.documents.core.case import Case
from assessments.systems.peaks import _mean_product
from tests.faulttrees.app.test_calculation import set_profile
from tests.lineage.building import rate_from, stands_for
from tests.lineage.test_answers import verify
from tests.lineage.test_conditions_and_checks import component, model_of
from tests.lineage.test_seams import as_signed, frozen
from tests.lineage.test_times_and_doubts import assert_not_shown
from tests.steps import add, derived, row
from tests.systems.building import evident, latent
from tests.tolerance import approx


def checked(routes, rate=1e-5):
    return routes.mode(rate, latent=True, check_interval=1000)


def repaired(mode, hours=500):
    return rate_from(mode, model="repairable", repair_time=hours)


def repaired_pair(routes, mode):
    """(1e-2)² / 3 × 1.8e-4 = 6e-9"""
    return ("and", repaired(mode), repaired(checked(routes)), evident(3.6e-5))


def repaired_copy(routes, mode):
    unit = routes.gate(("or", repaired(mode)))
    return ("and", unit, routes.copy(unit), evident(3.6e-5))


def repaired_components(routes, mode):
    parts = [component(name, "m", "", repair_rate="2 / 1000") for name in "ab"] + [component("c", "3.6e-5")]
    return model_of(routes, "a and b and c", parameter=[{"name": "m", "value_from": mode}], component=parts)


def repaired_and_checked(routes, mode):
    """5e-3 × 1.25e-6 = 6.3e-9"""
    parts = [component("a", "m", "1000", repair_rate="2 / 1000"), component("b", "2.5e-7")]
    return model_of(routes, "a and b", parameter=[{"name": "m", "value_from": mode}], component=parts)


def longer_interval(routes, mode):
    """(1e-2)² / 3 × 1.55e-4 = 5.2e-9"""
    return ("and", rate_from(mode, model="latent", check_interval=1200), latent(1e-5, 1000), evident(3.1e-5))


def longer_interval_in_a_chain(routes, mode):
    _, first, *others = longer_interval(routes, mode)
    return ("and", stands_for(routes.chain(("or", first), evident=False)), *others)


@pytest.mark.parametrize(
    "route",
    [
        repaired_pair,
        repaired_copy,
        repaired_components,
        repaired_and_checked,
        longer_interval,
        longer_interval_in_a_chain,
    ],
)
def test_a_figure_that_misses_the_peaks_is_not_met_by_that(routes, route):
    judged = routes.assess(route(routes, mode := checked(routes)))
    assert judged.per_flight < 5e-9
    assert_not_shown(judged, mode)
    assert as_signed(routes, frozen(routes)).reasons == judged.reasons


def test_a_repair_time_does_not_stand_for_a_whole_life(routes):
    mode = routes.mode(1e-8, latent=True)  # 5e-4 × 1.5e-5 = 7.5e-9
    assert_not_shown(routes.assess(("and", repaired(mode, 50_000), evident(3e-6))), mode)


def test_a_repair_time_does_not_halve_the_worst_flight(routes, team):
    set_profile(routes.project, team, basis="worst_flight")
    mode = checked(routes, 1e-6)  # 1e-3 × 9e-6 = 9e-9
    assert_not_shown(routes.assess(("and", repaired(mode), evident(1.8e-6))), mode)


@pytest.mark.parametrize("cells", [latent(1e-5, 1200), {"model": "repairable", "rate": 1e-5, "repair_time": 500}])
def test_a_task_states_a_check_too(routes, cells):
    event = routes.event(**cells)
    assert routes.assess(("and", event, latent(1e-5, 1000), evident(3.1e-5))).verdict == "met"
    task = add(routes.ssa, "maintenance_task", task="Test", finds=event, published_interval=1000)
    assert_not_shown(routes.judgement(), task, event)


def test_a_components_repair_rate_is_held_against_its_task(routes):
    parts = [component("a", "1e-6", "", repair_rate="0.02"), component("b", "1e-7")]
    judged = routes.assess(model_of(routes, "a and b", component=parts))
    [hidden] = judged.evidence.latent_events
    assert (judged.verdict, row(routes.ssa, hidden.key)["name"]) == ("met", "a")
    task = add(routes.ssa, "maintenance_task", task="Test", finds=hidden.key, published_interval=50_000)
    assert_not_shown(routes.judgement(), task)  # 2.5e-2 × 5e-7 = 1.25e-8


def test_the_peaks_count_in_a_model_that_answers_a_budget(routes):
    gate = routes.gate(("and", evident(1e-5), evident(1.96e-5)), budget=5e-9)
    assert routes.assess(("or", gate)).verdict == "met"
    verification = verify(routes, gate, repaired_pair(routes, mode := checked(routes)))
    assert_not_shown(routes.judgement(), mode)
    assert derived(routes.ssa, verification, "verdict") == "not shown"


def test_a_margin_that_covers_the_peaks_is_met(routes):
    assert routes.assess(("and", repaired(checked(routes)), latent(1e-5, 1000), evident(1e-5))).verdict == "met"


def test_two_longer_intervals_that_stay_in_step_are_met(routes):
    events = (rate_from(checked(routes), model="latent", check_interval=1200) for _ in range(2))
    assert routes.assess(("and", *events, evident(2e-5))).verdict == "met"


def test_an_earlier_edition_knows_no_peaks(routes, monkeypatch):
    monkeypatch.setattr(Case, "edition", 3)
    assert routes.assess(repaired_pair(routes, checked(routes))).verdict == "met"


@pytest.mark.parametrize(("first", "second"), [(4, 4), (4, 6), (5, 7), (3, 12)])
def test_the_mean_product_of_two_cycles(first, second):
    flights = range(first * second)
    total = sum((flight % first + 1) * (flight % second + 1) for flight in flights)
    assert _mean_product(first, second) == approx(total / len(flights))
