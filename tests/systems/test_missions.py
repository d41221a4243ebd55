"""Each condition has a verdict for each mission, and the worst governs."""

import json
from dataclasses import replace
from math import expm1

import pytest
from lxml import html

from assessments.documents.caching.memory import use_memory
from assessments.documents.cases.live import LiveCase
from assessments.documents.services.lifecycle import change_profile
from assessments.projects.errors import Refused
from assessments.projects.profile import Mission, Profile
from assessments.signoff.archive.exporting import export_project
from assessments.signoff.archive.importing import import_project
from assessments.signoff.recomputing import recompute
from assessments.signoff.releases import out_of_date
from assessments.systems.impact.preview import preview
from assessments.systems.impact.what_if import suppose
from assessments.systems.verdicts import verdict_of
from tests.conftest import PROFILE
from tests.lineage.building import Routes, stands_for
from tests.lineage.test_other_documents import requirement_for
from tests.signing import pages_of, release, released_pdf
from tests.steps import add, change
from tests.systems.building import evident, fixed
from tests.tolerance import approx

HOP, FERRY = Mission("Hop", 0.5, 0.5), Mission("Ferry", 0.1, 20.0)
# λ²·t per flight hour: 1.25e-6·t against 1e-5.
PAIR = ("and", evident(1e-3), evident(1.25e-3))


def pair(hours):
    return expm1(-1e-3 * hours) * expm1(-1.25e-3 * hours)


def fly(project, team, *missions):
    project.refresh_from_db()
    profile = replace(project.profile, missions=missions)
    change_profile(project, profile, version=project.profile_version, by=team.administrator)


def results(judgement):
    return {one.mission: (one.judgement.per_flight, one.judgement.verdict) for one in judgement.shown_parts}


def test_the_longest_flight_governs_a_pair_and_the_fleet_is_weighed_by_flights(build, team):
    case = build(PAIR, "major")
    alone = case.judgement
    fly(case.project, team, HOP, FERRY)
    assert (case.judgement.verdict, case.judgement.stale) == ("not shown", True)
    case.calculate()
    assert results(judged := case.judgement) == {
        "Standard flight": (alone.per_flight, "met"),
        "Hop": (approx(pair(0.5)), "met"),
        "Ferry": (approx(pair(20)), "not met"),
    }
    assert (judged.verdict, judged.per_flight_hour, judged.reasons[0]) == ("not met", approx(pair(20) / 20), "Ferry:")
    fleet = (0.4 * pair(5) + 0.5 * pair(0.5) + 0.1 * pair(20)) / (0.4 * 5 + 0.5 * 0.5 + 0.1 * 20)
    assert judged.fleet_per_flight_hour == approx(fleet)


def test_the_shortest_flight_governs_a_probability_per_flight(build, team):
    case = build(("or", fixed(2e-5)), "major")
    fly(case.project, team, HOP)
    case.calculate()
    assert (case.judgement.verdict, case.judgement.per_flight_hour) == ("not met", approx(4e-5))


def test_a_chain_in_a_tree_is_solved_for_the_same_mission(new_document, team):
    routes = Routes(new_document)
    fly(routes.project, team, FERRY)
    judged = routes.assess(("or", stands_for(routes.chain(PAIR))), "major")
    assert results(judged)["Ferry"] == (approx(pair(20), rel=1e-6), "not met")


def test_a_kept_verdict_follows_a_rate_on_every_mission(build, team):
    case = build(PAIR, "major")
    fly(case.project, team, FERRY)

    def kept():
        use_memory(live := LiveCase(case.project))
        return verdict_of(live, live.row("AS-001")).verdict

    seen = [kept()]
    for rate in (1e-3, 1e-4, 1e-3):
        case.edit(case.tree, "E-001", rate=rate)
        seen.append(kept())
    assert seen == ["not shown", "not met", "met", "not met"]


def test_the_preview_names_a_flip_on_another_mission(build, team):
    case = build(("and", evident(1e-4), evident(1.25e-3)), "major")
    fly(case.project, team, FERRY)
    for _ in range(2):
        case.calculate()
        live = LiveCase(case.project)
        found = preview(live, suppose(live, {"E-001": {"rate": "1e-3"}}))
    assert (found.waiting, [one.after.verdict for one in found.verdicts if one.flips]) == ([], ["not met"])


def test_a_release_prints_and_recomputes_each_mission_and_a_changed_share_outdates_it(build, team):
    case = build(PAIR, "major")
    fly(case.project, team, HOP)
    case.calculate()
    revision = release(case.ssa)
    printed = " ".join(" ".join(pages_of(released_pdf(revision))).split())
    assert "Hop Major 1e-5 6.25e-7" in printed
    snapshot = revision.case.snapshot
    assert list(recompute(snapshot, {}, lambda *_: None)) == []
    forged = json.loads(json.dumps(snapshot))
    forged["variants"]["FT-1 (on “Hop”)"]["output"]["average_flight"] /= 2
    assert list(recompute(forged, {}, lambda *_: None))
    assert out_of_date(LiveCase(case.project)) == set()
    copy = import_project("brakes.zip", export_project(case.project), slug="copy", by=case.owner)
    assert copy.profile.missions == (HOP,)
    fly(case.project, team, replace(HOP, share=0.4))
    assert "SSA-1" in out_of_date(LiveCase(case.project))


def test_a_profile_without_missions_is_stored_as_it_always_was():
    assert "missions" not in PROFILE.to_json()
    assert Profile.from_json((both := replace(PROFILE, missions=(HOP, FERRY))).to_json()) == both


@pytest.mark.parametrize(
    ("mission", "fault"),
    [
        (replace(HOP, share=1), "leave a share"),
        (replace(HOP, name="standard flight"), "name of its own"),
        (replace(HOP, flight_hours=0), "Hop: The average flight"),
    ],
)
def test_a_faulty_mission_is_refused(mission, fault):
    with pytest.raises(Refused, match=fault):
        replace(PROFILE, missions=(mission,)).validate()


def test_the_settings_add_and_remove_a_mission_and_an_older_script_keeps_it(project, team, client):
    def post(**changed):
        [form] = html.fromstring(client.get("/p/brakes/settings/").text).xpath("//form[.//*[@data-shown]]")
        assert client.post("/p/brakes/settings/", dict(form.form_values()) | changed).status_code == 302
        project.refresh_from_db()
        return project.profile.missions

    client.force_login(team.administrator)
    assert post(**{"mission0-name": "Ferry", "mission0-share": "10", "mission0-flight_hours": "20"}) == (FERRY,)
    body = {"version": project.profile_version, "profile": {"flight_hours": 4, "life_hours": 1e5}}
    answer = client.put("/api/v1/projects/brakes/profile/", body, content_type="application/json").json()
    assert [one["name"] for one in answer["profile"]["missions"]] == ["Ferry"]
    assert post(**{"mission0-name": ""}) == ()


def test_the_api_keeps_one_row_for_each_condition(build, team, client):
    case = build(PAIR, "major")
    fly(case.project, team, FERRY)
    change(case.fha, "FC-001", effect="Overrun at speed")
    case.calculate()
    client.force_login(team.reader)
    [row] = client.get("/api/v1/projects/brakes/objectives/").json()
    assert (row["verdict"], [one["verdict"] for one in row["parts"]]) == ("not met", ["met", "not met"])


@pytest.mark.parametrize(("typed", "on_ferry"), [(4.75, 19.75), (0.05, 0.05)])
def test_an_exposure_for_most_of_the_flight_grows_with_a_longer_one(build, team, typed, on_ferry):
    case = build(("or", {"model": "exposed", "rate": 1e-6, "exposure": typed}), "major")
    fly(case.project, team, FERRY)
    case.calculate()
    assert results(case.judgement)["Ferry"][0] == approx(-expm1(-1e-6 * on_ferry))


def test_an_answer_per_cycle_is_held_against_a_shorter_flight(new_document, team):
    routes = Routes(new_document)
    event = routes.event(**evident(2e-6, budget=5e-5))
    routes.assess(("or", event), "major")
    add(
        routes.fmea,
        "budget_answer",
        requirement=requirement_for(routes, event),
        rate_from=routes.mode(rate_per_cycle=9e-6),
    )
    assert routes.judgement().verdict == "met"
    fly(routes.project, team, HOP)
    assert routes.judgement().verdict == "not shown"
