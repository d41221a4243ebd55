import re

import pytest

from assessments.documents.core import registry
from assessments.documents.core.process import Step
from assessments.documents.models import Document
from assessments.documents.services.document_list import SEVERAL, UNLINKED, systems_of
from assessments.documents.views.tabs import tab_bar, tabs_of
from assessments.projects.models import Project
from tests.projects.test_joining import PROFILE, RULES
from tests.steps import change


@pytest.mark.parametrize("kind", registry.kinds_in_order(), ids=lambda kind: kind.name)
def test_few_tabs_are_in_view_and_none_is_lost(kind):
    tabs = tabs_of(Document(kind_name=kind.name))
    listed = {tab.name for tab in tabs if not tab.tucked}
    assert listed >= set(kind.main_tabs)
    for current in tabs:
        in_view, more = ([tab.name for tab in some] for some in tab_bar(kind, tabs, current.name))
        assert len(in_view) <= 6 and {tabs[0].name, current.name, "findings"} <= set(in_view)
        assert sorted(in_view + more) == sorted(listed | {current.name})


def test_a_document_belongs_to_the_system_that_it_serves():
    named = {"SSA-air": {"FHA-air", "FHA-brakes"}, "SSA-brakes": {"FHA-brakes"}, "SSA-power": {"FHA-power"}}
    rests_on = {
        "FHA-brakes": {"FHA-air"},
        "FHA-power": {"FHA-air"},
        "SSA-air": {"FHA-air", "FHA-brakes", "SSA-brakes", "FT-air", "FT-brakes"},
        "SSA-brakes": {"FHA-brakes", "FHA-air", "FT-brakes"},
        "SSA-power": {"FHA-power", "FT-power"},
        "FT-brakes": {"FMEA-brakes", "FMEA-shared"},
        "FT-power": {"FMEA-shared"},
        "FT-copy": {"FT-power"},
        "ZSA-all": {"FHA-brakes", "FHA-power", "FT-air", "FT-brakes", "FT-power"},
        "FT-alone": set(),
    }
    special = {"FHA": Step.HAZARDS, "ZSA": Step.COMMON_CAUSES}
    steps = {key: special.get(key[:3], Step.MODELS) for key in set(rests_on).union(*rests_on.values())}
    others = {"shared": SEVERAL, "all": SEVERAL, "alone": UNLINKED, "copy": "FHA-power"}
    expected = {key: others.get(name, f"FHA-{name}") for key in steps for name in [key.partition("-")[2]]}
    assert systems_of(steps, rests_on, named) == expected


def test_the_sidebar_lists_by_step_and_from_the_second_fha_on_by_system(client, team, new_document):
    def listed():
        html = client.get("/p/brakes/documents/").text
        return ["".join(found) for found in re.findall(r'<summary[^>]* title="(.*?)"|<h2>(.*?)<|"key">(.*?)<', html)]

    client.force_login(team.reader)
    ssa, _, _ = new_document("ssa"), new_document("fmea"), new_document("fha", "Brakes")
    assert listed() == ["Hazards", "FHA-1", "Failure modes", "FMEA-1", "Assessment", "SSA-1"]
    change(ssa, ssa.key, fhas=[new_document("fha", "Power").key])
    assert listed() == [
        *("Brakes", "Hazards", "FHA-1"),
        *("Power", "Hazards", "FHA-2", "Assessment", "SSA-1"),
        *("Not linked to a system", "Failure modes", "FMEA-1"),
    ]


@pytest.mark.parametrize(
    ("start", "place", "kinds"),
    [
        ("", "", []),
        ("fha", "d/FHA-1/", ["fha"]),
        ("system_model", "d/SM-1/", ["system_model"]),
        ("files", "import/", []),
    ],
)
def test_a_project_starts_from_what_is_chosen(client, team, start, place, kinds):
    client.force_login(team.owner)
    form = PROFILE | RULES | {"name": "Lift", "slug": "lift"}
    assert client.post("/projects/new/", form | {"start": "other"}).status_code == 400
    answer = client.post("/projects/new/", form | {"start": start}, follow=True)
    assert (answer.status_code, answer.redirect_chain[0][0]) == (200, f"/p/lift/{place}")
    assert [one.kind_name for one in Project.objects.get(slug="lift").documents.present()] == kinds
