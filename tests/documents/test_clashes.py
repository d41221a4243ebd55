"""Two people change the same thing, by each way of saving that the server knows."""

import json

import pytest
from lxml import html

from assessments.documents.core.edits import Set
from assessments.documents.services.clashes import Clashes
from assessments.documents.services.editing import edit
from assessments.projects.errors import Conflict, Refused
from tests.steps import add, change, row
from tests.systems.building import SafetyCase, evident

API = "/api/v1/projects/brakes/"
SCRIPT = {"HX-Request": "true"}


@pytest.fixture
def fha(new_document, team):
    """The approver has made FC-001 catastrophic since it was major."""
    document = new_document("fha")
    for _ in range(2):
        add(document, "failure_condition", classification="major", phase="Taxi")
    change(document, "FC-001", by=team.approver, classification="catastrophic")
    change(document, "FC-001", by=team.authorizer, effect="Overrun")
    return document


@pytest.fixture
def post(client, team):
    client.force_login(team.owner)
    return lambda path, **body: client.post(API + path, body, content_type="application/json")


def form_of(client, address, field):
    [form] = html.fromstring(client.get(address).text).xpath(f"//form[.//*[@name='{field}']][.//*[@data-shown]]")
    return form.get("hx-post"), dict(form.form_values())


def test_a_clash_gives_both_values_and_the_author_of_that_cell_and_stores_nothing(fha, post):
    change(fha, "FC-002", phase="Climb")
    cells = {
        "values": {"classification": "Minor", "phase": "Landing"},
        "seen": {"classification": "Major", "phase": "Taxi"},
    }
    refused = post("documents/FHA-1/edits/", edits=[{"op": "set", "key": key, **cells} for key in ("FC-001", "FC-002")])
    assert (refused.status_code, refused.json()["code"]) == (409, "conflict")
    first, _ = clashes = refused.json()["clashes"]
    assert [(one["record"], one["theirs"], one["yours"], one["by"]) for one in clashes] == [
        ("FC-001", "Catastrophic", "Minor", "The approver"),
        ("FC-002", "Climb", "Landing", "The owner"),
    ]
    assert (row(fha, "FC-001")["phase"], row(fha, "FC-002")["classification"]) == ("Taxi", "major")
    cells["seen"][first["column"]] = first["stored"]
    assert post("documents/FHA-1/edits/", edits=[{"op": "set", "key": "FC-001", **cells}]).status_code == 200
    assert [row(fha, "FC-001")[name] for name in ("classification", "effect")] == ["minor", "Overrun"]


def test_the_same_value_from_both_is_no_clash(fha):
    same = Set(
        "FC-001", 1, {"classification": "Catastrophic", "phase": "Climb"}, {"classification": "Major", "phase": "Taxi"}
    )
    edit(fha, [same], by=fha.owner)
    assert row(fha, "FC-001")["phase"] == "Climb"


def test_an_edit_that_does_not_say_all_that_it_saw_needs_the_version(fha):
    for seen in (None, {}, {"phase": "Taxi"}):
        with pytest.raises(Conflict):
            edit(fha, [Set("FC-001", 1, {"phase": "Climb", "effect": "Overrun"}, seen)], by=fha.owner)


def test_a_cell_that_was_only_read_stops_the_edit_but_offers_no_choice(fha):
    with pytest.raises(Clashes, match=r"now holds “Catastrophic”\. You saw “Major”") as refusal:
        edit(fha, [Set("FC-001", 1, {"phase": "Climb"}, {"phase": "Taxi", "classification": "Major"})], by=fha.owner)
    assert refusal.value.clashes == ()
    with pytest.raises(Refused, match="no column"):
        edit(fha, [Set("FC-001", 1, {"phase": "Climb"}, {"phase": "Taxi", "colour": ""})], by=fha.owner)


def test_the_cover_stores_only_the_fields_that_were_changed(client, post, fha):
    address, form = form_of(client, "/p/brakes/d/FHA-1/details/", "title")
    body = {"version": 1, "title": "Theirs", "seen": {"title": fha.title}}
    assert client.patch(f"{API}documents/FHA-1/", body, content_type="application/json").status_code == 200
    form |= {"description": "Two\r\nlines", "number": ""}
    form["seen"] = html.fromstring(client.post(address, form, headers=SCRIPT).text).xpath("//*[@name='seen']/@value")[0]
    assert client.post(address, form | {"number": "SA-1"}, headers=SCRIPT).status_code == 200
    [clash] = client.post(address, form | {"title": "Mine"}, headers=SCRIPT).json()["clashes"]
    assert (clash["label"], clash["theirs"], clash["yours"]) == ("Title", "Theirs", "Mine")
    fha.refresh_from_db()
    assert (fha.title, fha.description, fha.number) == ("Theirs", "Two\nlines", "SA-1")
    assert client.post(address, form | {"seen": "[]"}, headers=SCRIPT).status_code == 400


def test_the_sources_of_an_fmes_are_stored_beside_a_colleagues_phase(client, post, new_document, team):
    fmea, fmes = new_document("fmea"), new_document("fmes")
    address, form = form_of(client, "/p/brakes/d/FMES-1/summary/", "phase")
    assert json.loads(form["seen"])["sources"] == []
    change(fmes, fmes.key, by=team.approver, phase="Landing")
    assert client.post(address, form | {"phase": "Taxi"}, headers=SCRIPT).json()["clashes"][0]["theirs"] == "Landing"
    stored = client.post(address, form | {"sources": fmea.key}, headers=SCRIPT)
    assert (row(fmes, fmes.key)["sources"], row(fmes, fmes.key)["phase"]) == ((fmea.key,), "Landing")
    post("undo/", action=int(stored["Wingspar-Action"]))
    assert (row(fmes, fmes.key)["sources"], row(fmes, fmes.key)["phase"]) == ((), "Landing")


def test_a_cut_and_its_paste_are_undone_both_or_neither(fha, post, team):
    def phases():
        return [row(fha, key)["phase"] for key in ("FC-001", "FC-002")]

    change(fha, "FC-002", phase="Climb")
    both = {"earlier": change(fha, "FC-001", phase="").action, "action": change(fha, "FC-002", phase="Taxi").action}
    undone = post("undo/", **both).json()["action"]
    assert phases() == ["Taxi", "Climb"]
    post("undo/", action=undone)
    assert phases() == ["", "Taxi"]
    change(fha, "FC-001", by=team.approver, phase="Cruise")
    assert post("undo/", **both).status_code == 409
    assert phases() == ["Cruise", "Taxi"]


def test_whatever_speaks_of_a_suspect_link_leads_to_its_control(client, post, new_document):
    case = SafetyCase(new_document, ("or", evident(1e-10)))
    change(case.tree, case.top, description="Another failure")
    case.calculate()
    for tab in ("", "findings/"):
        page = html.fromstring(client.get(f"/p/brakes/d/SSA-1/{tab}", follow=True).text)
        asking = page.xpath("//td[contains(., 'onfirm the link')]")
        assert asking
        assert all(cell.xpath(".//a/@data-confirms") == ["AS-001"] for cell in asking)
    [notice] = html.fromstring(client.get("/p/brakes/r/AS-001/panel/").text).find_class("suspect-link")
    assert [notice.findtext(f".//{tag}") for tag in ("del", "ins")] == ["A gate", "Another failure"]
    [form] = notice.forms
    assert client.post(form.get("hx-post"), dict(form.form_values())).status_code == 204
    assert "data-confirms" not in client.get("/p/brakes/d/SSA-1/findings/").text


def test_a_deletion_names_both_values_of_what_changed_since_the_row_was_read(fha, post):
    def refusal(version):
        return post("documents/FHA-1/edits/", edits=[{"op": "delete", "key": "FC-001", "version": version}]).json()

    classified = "Classification held “Major”, and now holds “Catastrophic”."
    assert classified in refusal(1)["message"]
    assert "Effect held nothing, and now holds “Overrun”." in refusal(2)["message"]
    assert classified not in refusal(2)["message"]
