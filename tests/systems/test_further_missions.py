"""A further mission never lowers a figure, whatever its length and however it names its phases."""

from dataclasses import replace

import pytest

from assessments.documents.cases.live import LiveCase
from assessments.documents.cases.variants import case_for
from assessments.documents.core.variants import Variant
from assessments.projects.profile import Mission, Phase
from faulttrees.analysis.exposure import exposure_hours
from tests.steps import change, findings
from tests.systems.building import evident, fixed, latent
from tests.systems.missions import (
    FERRY,
    HEAVY,
    HOP,
    TAKE_OFF,
    by_hand,
    is_not_met,
    is_not_shown,
    is_right,
    judged,
    phases,
    profile,
    q,
)


def test_landing_is_unavoidable_after_a_phase_of_a_further_mission(r):
    first = phases(Take_off=0.1, Landing=0.1)
    long = Mission("Long", 0.5, 5.0, phases(Take_off=0.1, Cruise=4.8, Landing=0.1))
    profile(r, flight_hours=0.2, life_hours=2e4, phases=first, missions=(long,))
    tree = r.tree(("and", evident(4e-5), evident(4e-5)), evident_top=True)
    is_not_shown(judged(r, tree.key, "catastrophic", phase="Take-off, Landing", judged="arising"), "nobody can avoid")


@pytest.mark.parametrize("hours", [5, 6])
def test_an_exposure_above_the_first_flight_on_a_longer_one(r, hours):
    profile(r, missions=(FERRY,))
    event = {"model": "exposed", "rate": 1e-5, "exposure": hours}
    is_not_met(judged(r, ("and", event, evident(1e-5)), "catastrophic"), q(2e-4) ** 2)


@pytest.mark.parametrize("cells", [{}, {"coverage": 0}, {"coverage": 0.1}, {"coverage": 1, "covered_interval": 6}])
def test_a_check_shorter_than_the_ferry(r, cells):
    profile(r, missions=(FERRY,))
    is_not_met(judged(r, ("and", latent(1e-5, 6, **cells), evident(1e-5)), "catastrophic"), q(2e-4) ** 2)


def test_a_mode_checked_every_six_hours_on_the_ferry(r):
    profile(r, missions=(FERRY,))
    event = {"model": "exposed", "exposure": 6, "rate_from": r.mode(1e-5, check_interval=6)}
    is_not_met(judged(r, ("and", event, evident(1e-5)), "catastrophic"), q(2e-4) ** 2)


def test_rates_by_phase_on_a_mission_without_phases(r):
    profile(r, missions=(FERRY,))
    event = evident(1e-8, phase_rates="Take-off: 1e-5; Cruise: 1e-5; Landing: 1e-5")
    is_not_met(judged(r, ("and", event, evident(1e-5)), "catastrophic"), q(2e-4) ** 2)


def test_a_take_off_rate_on_a_hop_without_phases(r):
    profile(r, missions=(HOP,))
    is_not_met(judged(r, ("or", evident(1e-8, phase_rates="Take-off: 3e-4")), **TAKE_OFF), q(3e-4 * 0.5))


def test_a_joined_phase_of_another_mission_hides_the_first(r):
    own = phases(Take_off=0.1, Climb=0.9, Cruise=4.0)
    short = Mission("Short", 0.1, 1.0, (Phase("Take-off and climb", 0.05), Phase("Cruise", 0.95)))
    profile(r, phases=own)
    cells = {"phase": "Take-off and climb", "judged": "present"}
    assert judged(r, ("and", evident(1e-4), evident(1e-4)), "catastrophic", **cells).verdict == "not met"
    profile(r, missions=(short,))
    is_not_met(r.judgement(), q(1e-4) ** 2)


def test_a_mission_that_lands_under_another_name(r):
    profile(r, missions=(replace(FERRY, phases=phases(Take_off=0.1, Cruise=19.7, Arrival=0.2)),))
    is_not_met(judged(r, ("and", evident(1e-5), evident(1e-5)), "catastrophic", judged="present"), q(2e-4) ** 2)


@pytest.mark.parametrize("typed", [True, False])
@pytest.mark.parametrize("way", ["whole", "present"])
def test_a_chains_own_phase_times_on_another_mission(r, typed, way):
    profile(r, missions=(HEAVY,))
    rows = [{"name": n, "hours": h * typed} for n, h in (("Take-off", "0.1"), ("Cruise", "4.7"), ("Landing", "0.2"))]
    rows[0]["parameters"] = "lam = 2e-4"
    is_not_met(judged(r, by_hand(r, rows, value="1e-8"), judged=way), q(2e-4 + 4e-8))


def test_a_gate_in_a_window_on_two_missions(r):
    profile(r, missions=(HEAVY,))
    gate = r.gate(("and", evident(1e-4), evident(1e-4)))
    change(r.library, r.library.key, top=r.gate(("and", gate, fixed(1e-3))), evident_top=True)
    is_right(judged(r, gate, "catastrophic", **TAKE_OFF), q(1e-4) ** 2)


def test_a_later_start_only_on_a_further_mission(r):
    profile(r, missions=(Mission("Taxi", 0.1, 5.0, phases(Taxi=2.0, Take_off=0.1, Cruise=2.9)),))
    event = {"model": "phase", "rate": 1e-4, "from_phase": "Take-off", "phase": "Take-off"}
    is_not_shown(judged(r, ("or", event), **TAKE_OFF), "no check there is stated")


def test_a_short_exposure_for_all_of_a_phase_that_is_longer_elsewhere(r):
    profile(r, missions=(HEAVY,))
    event = {"model": "exposed", "rate": 1e-4, "exposure": 0.1, "in_phase": "Take-off"}
    is_not_met(judged(r, ("or", event), **TAKE_OFF), q(1e-4))


def test_landings_on_a_training_mission(r):
    profile(r, missions=(Mission("Circuits", 0.1, 1.0, landings_per_flight=8),))
    is_right(
        judged(
            r,
            ("or", evident(None, rate_from=r.mode(rate_per_cycle=1e-6)), {"model": "per_landing", "probability": 1e-6}),
        ),
        1.6e-5,
    )


def test_a_mode_with_a_check_is_not_evident_on_a_shorter_flight(r):
    profile(r, missions=(HOP,))
    event = evident(None, rate_from=r.mode(1e-5, check_interval=5))
    is_not_shown(judged(r, ("and", event, evident(1e-5)), "catastrophic"), "can stay hidden for 5 h")


@pytest.mark.parametrize("cells", [{}, {"in_phase": "Take-off"}, {"model": "monitor_cycle"}])
@pytest.mark.parametrize("mission", [FERRY, HOP, HEAVY])
def test_a_longer_exposure_is_never_shorter_on_another_mission(r, mission, cells):
    profile(r, missions=(mission,))
    typed = (0.05, 0.1, 0.15, 0.2, 2.5, 2.6, 4.7, 4.8, 5, 6, 19, 21)
    keys = [r.event(**{"model": "exposed", "rate": 1e-6, "exposure": hours} | cells) for hours in typed]
    case = case_for(LiveCase(r.project), Variant(mission.name))
    hours = [exposure_hours(case, case.row(key)) for key in keys]
    assert hours == sorted(hours)
    assert hours[0] == 0.05


def test_a_rate_for_a_phase_that_a_mission_has_under_another_name(r):
    profile(r, missions=(replace(HEAVY, phases=phases(Take_off=0.1, Cruise=3.9, Arrival=1.0)),))
    is_not_met(judged(r, ("or", evident(1e-12, phase_rates="Landing: 1e-4"))), q(1e-4))


@pytest.mark.parametrize(
    ("flown", "classes", "said"),
    [
        (phases(Take_off=0.1, Cruise=19.9), "", "no verdict"),
        (phases(Take_off=0.1, Arrival=19.9), "", "its whole flight"),
        (phases(Take_off=0.1, Arrival=19.9), "Arrival: no safety effect", "no verdict"),
    ],
)
def test_a_mission_without_the_conditions_phase_is_a_finding(r, flown, classes, said):
    profile(r, missions=(replace(FERRY, phases=flown),))
    judgement = judged(
        r, ("and", evident(1e-5), evident(1e-5)), "catastrophic", judged="present", phase_classes=classes
    )
    assert judgement.verdict == ("met" if said == "no verdict" else "not met")
    assert any(said in one.message for one in findings(r.fha) if one.code == "mission_lacks_phase")
