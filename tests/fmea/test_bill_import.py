import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Add
from assessments.documents.core.registry import item_register
from assessments.documents.exchange.importing import edit_from_file
from assessments.documents.services.undo import undo
from assessments.projects.errors import Conflict, Refused
from fmea.parts.bill_import import apply_import
from tests.fmea.bills import BOARD, bring, planned
from tests.fmea.steps import mode, rate, rows
from tests.steps import add, change, derived, findings, row
from tests.tolerance import approx

# In GF, by section 22.1.
FUSE = 0.01e-6 * 2
FUSES = "Ref Des,Type,Part number\n"


def parts(fmea):
    return {one["name"]: one for one in rows(fmea, "item")}


def modes(fmea, name):
    return {one["failure_mode"]: one for one in rows(fmea, "failure_mode") if one["part"] == (parts(fmea)[name].key,)}


def test_a_bill_becomes_parts_with_modes_in_one_step(fmea):
    step = bring(fmea, FUSES + "F1-F3,Fuse")
    assert derived(fmea, parts(fmea)["board"].key, "part_rate") == approx(3 * FUSE)
    shares = {name: rate(fmea, one.key) / (3 * FUSE) for name, one in modes(fmea, "F1-F3").items()}
    assert shares == approx({"Fails to open": 0.49, "Slow to open": 0.43, "Premature open": 0.08})
    assert not [one for one in findings(fmea) if one.code.startswith(("rat", "no_modes", "not"))]
    assert list(item_register().names(fmea.project)) == ["board"]
    undo(fmea.project, step.action, by=fmea.owner)
    assert rows(fmea, "item") == rows(fmea, "failure_mode") == []


def test_an_open_question_leaves_the_sum_unknown_until_it_is_answered(fmea):
    [question] = planned(fmea, BOARD).questions
    bring(fmea, BOARD)
    board = parts(fmea)["board"].key
    assert derived(fmea, board, "part_rate") is None
    assert "C5. It needs a style" in findings(fmea, "not_predicted")[0].message
    bring(fmea, BOARD, **{question.name: "CU"})
    assert derived(fmea, board, "part_rate") > 0
    assert set(modes(fmea, "C5")) == {"Short", "Open", "Electrolyte leak", "Decrease in capacitance"}
    assert not findings(fmea, "ratio_sum") + findings(fmea, "ratio_assumed")
    assert planned(fmea, BOARD).edits == []


def test_a_newer_bill_keeps_effects_and_gives_none_to_a_new_part(fmea, new_document):
    bring(fmea, FUSES + "F1-F3,Fuse,A")
    first = modes(fmea, "F1-F3")["Premature open"].key
    change(fmea, first, end_effect="No output")
    add(fmea, "failure_mode", failure_mode="Premature open", continues=first, cause="Vibration")
    add(tree := new_document("fault_tree"), "event", rate_from=first)
    bring(fmea, FUSES + "F3,Fuse,B\nF1 F2 F4,Fuse,A")
    found = {name: modes(fmea, name)["Premature open"] for name in ("F1, F2", "F3", "F4")}
    assert found["F1, F2"].key == first
    assert [one.source for one in LiveCase(fmea.project).doubtful_links(rows(tree, "event"))] == [first]
    assert [one["item"] for one in found.values()] == list(found)
    assert [one["end_effect"] for one in found.values()] == ["No output", "No output", ""]
    assert [rate(fmea, one.key) for one in found.values()] == approx([0.08 * FUSE * count for count in (2, 1, 1)])
    assert [one["cause"] for one in LiveCase(fmea.project).referring(found["F3"], "continues")] == ["Vibration"]


@pytest.mark.parametrize(("choice", "left"), [("keep", 4), ("remove", 2)])
def test_missing_parts_need_a_decision(fmea, choice, left):
    bring(fmea, FUSES + "F1-F3,Fuse,A\nF9,Fuse,B")
    with pytest.raises(Refused, match="keep or remove"):
        bring(fmea, FUSES + "F1 F2,Fuse,A")
    bring(fmea, FUSES + "F1 F2,Fuse,A", missing=choice)
    assert sum(rate(fmea, one.key) for one in rows(fmea, "failure_mode")) == approx(left * FUSE)


def test_what_was_typed_stays_until_the_part_is_another(fmea):
    bring(fmea, "Ref Des,Description\nC1,CAP CER 1UF 50V")
    key = parts(fmea)["C1"].key
    change(fmea, key, style="CK", quality="M", applied="10 V")
    assert planned(fmea, "Ref Des,Description\nC1,CAP CER 1UF 50V").edits == []
    change(fmea, modes(fmea, "C1")["Change in value"].key, end_effect="Ripple")
    bring(fmea, "Ref Des,Description\nC1,CAP ALUM 100UF 25V")
    assert [row(fmea, key)[name] for name in ("style", "quality", "applied", "rated")] == ["CU", "", "10 V", "25V"]
    assert modes(fmea, "C1")["Short"]["mode_ratio"] == 0.53
    assert rate(fmea, modes(fmea, "C1")["Change in value"].key) is None
    with pytest.raises(Refused, match="line 2: C1 is past its rating"):
        bring(fmea, "Ref Des,Description\nC1,CAP ALUM 100UF 6.3V")


def test_a_second_board_is_not_taken_for_the_first(fmea):
    bring(fmea, FUSES + "F1,Fuse")
    assert list(planned(fmea, FUSES + "F1,Fuse", name="Other").unsettled) == ["assembly"]
    assert list(planned(fmea, FUSES + "F1,Fuse", name="Other", environment="").unsettled) == ["assembly"]
    bring(fmea, FUSES + "F1,Fuse", name="Other", assembly="new")
    assert len(rows(fmea, "item")) == 4


def test_an_edit_since_the_plan_is_a_conflict(fmea):
    bring(fmea, FUSES + "F1,Fuse,A")
    plan = planned(fmea, FUSES + "F1,Fuse,B")
    change(fmea, parts(fmea)["F1"].key, part_number="C")
    with pytest.raises(Conflict):
        apply_import(fmea, plan, by=fmea.owner)


def test_imported_items_get_modes_unless_the_worksheet_has_theirs(fmea):
    mode(fmea, item="K2")
    items = [Add("item", {"name": name, "part_type": "Relay"}) for name in ("K1", "K2")]
    edit_from_file(fmea, items, {}, by=fmea.owner)
    assert (len(modes(fmea, "K1")), len(modes(fmea, "K2"))) == (3, 0)


def test_one_library_entry_gives_like_parts_their_effect(fmea):
    bring(fmea, FUSES + "F1,Fuse,A\nF2,Fuse,B")
    change(fmea, modes(fmea, "F2")["Fails to open"].key, end_effect="Fire")
    change(fmea, rows(fmea, "library_mode")[0].key, end_effect="No protection")
    add(fmea, "item", name="F3", part_type="Fuse")
    effects = [modes(fmea, name)["Fails to open"]["end_effect"] for name in ("F1", "F2", "F3")]
    assert effects == ["No protection", "Fire", "No protection"]


@pytest.mark.parametrize(("who", "status"), [("owner", 200), ("reader", 403), ("outsider", 404)])
def test_a_script_imports_a_bill_if_it_may_edit(fmea, client, team, who, status):
    client.force_login(getattr(team, who))
    sent = {"file": SimpleUploadedFile("board.csv", BOARD.encode()), "environment": "AIC"}
    assert client.post(f"/api/v1/projects/brakes/documents/{fmea.key}/fmea/parts/", sent).status_code == status
    assert len(rows(fmea, "item")) == (6 if status == 200 else 0)


def test_a_bill_with_unknown_headers_can_be_told_its_columns(fmea, client, team):
    def preview(**sent):
        file = SimpleUploadedFile("board.csv", b"Repere,Genre\nF1,Fuse")
        return client.post(f"/p/brakes/d/{fmea.key}/fmea/bill/", {"files": file, **sent}).content.decode()

    client.force_login(team.owner)
    page = preview()
    assert "no header names the parts" in page
    marks = dict(re.findall(r'name="(seen_\w+)" value="(\w+)"', page))
    assert "1 part in 1 new row" in preview(**marks, **{"column:A": "designators", "column:B": "part_type"})


def test_no_bill_is_asked_for_while_the_fmea_is_under_review(fmea, client, team):
    fmea.state = fmea.State.IN_REVIEW
    fmea.save()
    client.force_login(team.owner)
    assert "is under review, so no bill can be imported" in client.get(f"/p/brakes/d/{fmea.key}/fmea/bill/").text
