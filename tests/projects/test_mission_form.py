"""A mission as someone types it under Settings."""

from dataclasses import replace

import pytest

from assessments.projects.errors import Refused
from assessments.projects.forms import MissionForm
from tests.conftest import PROFILE

FERRY = {"name": "Ferry", "share": "10 %", "flight_hours": "2", "phases": "Hover: 1 min\nCruise: rest"}


def read(**changed):
    typed = FERRY | {"landings_per_flight": "1"} | changed
    return tuple(MissionForm.missions({f"mission0-{name}": text for name, text in typed.items()}, PROFILE))


def test_a_share_may_have_its_sign_and_durations_come_back_in_plain_units():
    missions = read()
    assert missions[0].share == 0.1
    assert (
        MissionForm.showing(replace(PROFILE, missions=missions))[0]["phases"].value() == "Hover: 1 min\nCruise: 119 min"
    )


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"share": "some"}, "Ferry: Share of flights (%): Enter a number."),
        (
            {"phases": "Hover: 6 min\nCruise: 1 h"},
            "Ferry: The phases add up to 1.1 h, but the flight lasts 2 h. Correct them, or write “Cruise: rest”.",
        ),
    ],
)
def test_a_refusal_names_the_mission_and_marks_its_field(changed, message):
    with pytest.raises(Refused) as refusal:
        read(**changed)
    [problem], [name] = refusal.value.problems, changed
    assert (problem.message, problem.column) == (message, f"mission0-{name}")
