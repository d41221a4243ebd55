from dataclasses import replace
from unittest import mock

import pytest

from assessments.projects.errors import Refused
from assessments.projects.models import Project
from assessments.projects.services import create_project
from config.example import project
from config.example.brakes import hazards
from config.example.roles import add_stand_ins, example_was_added
from config.server import first_start
from tests.conftest import PROFILE


def test_an_example_that_fails_halfway_leaves_nothing(team):
    steps = (hazards.write_aircraft_fha, mock.Mock(side_effect=Refused("Halfway.")))
    halfway = {"example": replace(project.EXAMPLES["example"], steps=steps)}
    with mock.patch.dict(project.EXAMPLES, halfway), pytest.raises(Refused, match="Halfway"):
        project.create_example(team.administrator)
    assert not Project.objects.exists() and not example_was_added("example")


def started(capsys):
    """The examples that a start asks for, and what it prints when none of them comes about."""
    with mock.patch("subprocess.run") as run:
        first_start.add_examples()
    return [slug for call in run.call_args_list for slug in call.args[0][3:]], capsys.readouterr().out


def test_an_example_takes_no_projects_place_and_is_added_once(team, capsys):
    assert started(capsys)[0] == ["example", "lift"]
    first = create_project(slug="example", name="My own", profile=PROFILE, by=team.administrator)
    asked, said = started(capsys)
    assert asked == ["lift"] and "another project has the short name “example”" in said
    add_stand_ins(first, by=team.administrator)
    asked, said = started(capsys)
    assert asked == ["lift"] and "“lift” could not be added" in said and "“example”" not in said
    second = create_project(slug="lift", name="Lift", profile=PROFILE, by=team.administrator)
    assert str(add_stand_ins(second, by=team.administrator)["analyst"]) == "Safety analyst"
    assert started(capsys) == ([], "")
