"""Studies, trace, impact, and the pages that the API mirrors."""

import csv
import math
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from assessments.documents.calculation.calculations import calculate_now
from assessments.documents.core.findings import IMPORT_DOUBT
from assessments.documents.models import Job
from assessments.documents.services.lifecycle import create_document
from assessments.projects.accounts import create_token
from assessments.projects.services import create_project
from tests.fmea.steps import summarised
from tests.signing import release
from tests.steps import add, change, findings, row
from tests.systems.building import SafetyCase, condition, evident
from tests.tolerance import approx

PROJECT = "/api/v1/projects/brakes/"
pytestmark = pytest.mark.once


def script_of(user, scope):
    return Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {create_token(user, 'A', scope)}"})


@pytest.fixture
def api(project, team):
    return script_of(team.owner, "edit")


@pytest.fixture
def reading(project, team):
    return script_of(team.reader, "read")


@pytest.fixture
def case(new_document):
    return SafetyCase(new_document, ("and", evident(1e-5), evident(1e-5)))


def both(first, second=1e-5):
    """In one flight of 5 hours."""
    return math.expm1(-5 * first) * math.expm1(-5 * second)


def post(api, path, body=None):
    return api.post(PROJECT + path, body or {}, "application/json")


def test_a_study_is_queued_and_then_answered_unrounded(case, reading, api):
    def answer(question):
        assert reading.get(f"{PROJECT}documents/FT-1/studies/{question}").json()["state"] == "queued"
        case.calculate()
        return reading.get(f"{PROJECT}documents/FT-1/studies/{question}").json()

    swept = answer("sweep/?events=E-001&varied=rate&lowest=1e-6&highest=1e-4&points=3")["tables"][0]["rows"]
    assert [line[:2] for line in swept] == [approx([rate, both(rate)], rel=1e-9) for rate in (1e-6, 1e-5, 1e-4)]
    changed = answer("what-if/?event0=E-001&cell0=rate&value0=200 FIT")["tables"][0]["rows"][0]
    assert changed[1:3] == approx([both(1e-5), both(2e-7)], rel=1e-9)
    # The objective is the condition's own, 5e-9 per flight.
    highest = float(answer("rate/?events=E-001")["headline"].split()[0])
    assert both(highest) == approx(5e-9, rel=1e-4)
    refused = reading.get(PROJECT + "documents/FT-1/studies/dispatch/?events=E-009").json()
    assert refused["message"] == "events: E-009 is no such event of this tree."
    dispatch = PROJECT + "documents/FT-1/studies/dispatch/?events=E-001"
    api.delete(dispatch)
    assert (api.get(dispatch).json()["state"], api.post(dispatch).json()["state"]) == ("cancelled", "queued")


def test_an_impact_is_previewed_and_traced(case, reading):
    supposed = {"records": {"E-001": {"rate": 1e-3}}}
    assert post(reading, "impact/", supposed).json()["waiting"] == ["FT-1"]
    calculate_now(case.project)
    (moved,) = post(reading, "impact/", supposed).json()["verdicts"]
    assert moved["after"] == {
        "verdict": "not met",
        "per_flight": approx(both(1e-3)),
        "per_flight_hour": approx(both(1e-3) / 5),
    }
    assert row(case.tree, "E-001")["rate"] == 1e-5
    links = reading.get(PROJECT + "records/E-001/trace/").json()["links"]
    assert {(one["record"], one["rests_on"]) for one in links} == {("FT-1", "E-001"), ("AS-001", "FT-1")}
    (line,) = reading.get(PROJECT + "trace/conditions/").json()["results"]
    assert "FC-001" in line["cells"].values()


def test_a_tab_is_read_and_its_form_sent_back(case, api, reading):
    pssa = case.add_pssa()
    blocks = api.get(f"{PROJECT}documents/{pssa.key}/tabs/budgets/?gate={case.top}").json()["blocks"]
    (form,) = [one for one in blocks if one["type"] == "form"]
    values = form["values"] | {"budget": 1e-8}
    assert reading.post(form["address"], values, "application/json").status_code == 403
    taken = api.post(form["address"], values, "application/json").json()
    assert "FT-1" in taken["documents"]
    assert row(case.tree, "E-001")["budget"] == approx(1e-4, rel=0.02)
    assert case.tree.changes.latest("id").reason == "Budget allocation"
    assert api.post(form["address"], values, "application/json").json()["code"] == "conflict"
    post(api, "undo/", {"action": taken["action"]})
    assert row(case.tree, "E-001")["budget"] is None


def test_a_form_that_is_sent_back_keeps_every_ticked_source(api, new_document):
    sources, fmes = [new_document("fmea") for _ in range(3)], new_document("fmes")
    summarised(fmes, *sources[1:])
    blocks = api.get(PROJECT + "documents/FMES-1/tabs/summary/").json()["blocks"]
    (form,) = [one for one in blocks if one.get("address", "").endswith("/sources/")]
    assert api.post(form["address"], form["values"] | {"phase": "Cruise"}, "application/json").status_code == 200
    kept = row(fmes, fmes.key)
    assert (kept["sources"], kept["phase"], kept["by_detection"]) == (("FMEA-2", "FMEA-3"), "Cruise", False)


def test_a_stale_result_is_marked_in_a_tab_and_refused_as_a_file(case, reading):
    table = PROJECT + "documents/FT-1/tree/table.csv?view=cut-sets"
    assert "E-002" in reading.get(table, headers={"Accept": "text/csv"}).text
    assert "<svg" in reading.get(PROJECT + "documents/FT-1/drawing/download/").text
    change(case.tree, "E-001", rate=2e-5)
    assert reading.get(table).json()["code"] == "conflict"
    assert "Result stale" in reading.get(PROJECT + "documents/FT-1/tabs/results/").json()["blocks"][0]["text"]


def test_a_worksheet_goes_out_and_updates_its_grid(api, new_document):
    fmea = new_document("fmea")
    add(fmea, "failure_mode", item="Pump", failure_mode="Seized", rate=1e-5)
    sheet = api.get(PROJECT + "documents/FMEA-1/export/failure_mode.csv").content
    assert list(csv.reader(StringIO(sheet.decode())))[1][:2] == ["FM-001", "Pump"]
    for preview, mode in ((True, "Seized"), (False, "Leaks")):
        file = SimpleUploadedFile("modes.csv", sheet.replace(b"Seized", b"Leaks"))
        answer = api.post(PROJECT + "documents/FMEA-1/import/failure_mode/", {"file": file, "preview": preview})
        assert (answer.json()["changed"], row(fmea, "FM-001")["failure_mode"]) == (["FM-001"], mode)
    checked = api.post(PROJECT + "reviews/verify/", {"file": SimpleUploadedFile("a.pdf", b"No PDF")})
    assert checked.json()["blocks"][0]["rows"] == [["Intact", "No It is damaged: its seal cannot be read."]]


def test_an_update_names_the_lines_that_it_leaves_out(api, new_document):
    new_document("fmea")
    sheet = b"Item,Failure mode,Failure rate (FIT)\nC1,Short,200\nC2,Open,100\nTotal,,300\n"
    answer = api.post(PROJECT + "documents/FMEA-1/import/failure_mode/", {"file": SimpleUploadedFile("a.csv", sheet)})
    assert any(one.startswith("Line 4 is not imported") for one in answer.json()["warnings"])


def test_a_released_pdf_that_failed_says_why_and_is_tried_again(reading, new_document):
    condition(fha := new_document("fha"), "no_safety_effect")
    release(fha)
    Job.objects.update(state=Job.State.FAILED, note="PDFs need Pango.")
    answer = reading.get(PROJECT + "documents/FHA-1/reports/1/")
    assert (answer.status_code, Job.objects.latest("id").state) == (409, "queued")
    assert "The last attempt failed: PDFs need Pango." in answer.json()["message"]


def test_a_draft_pdf_is_asked_for_and_says_why_it_is_missing(reading, new_document):
    new_document("fmea")
    draft = f"{PROJECT}documents/FMEA-1/drafts/{post(reading, 'documents/FMEA-1/drafts/').json()['id']}/"
    assert reading.get(draft).status_code == 409
    Job.objects.update(state=Job.State.FAILED, note="The worker ran out of memory.")
    assert reading.get(draft).json()["message"] == "The PDF's job is failed. The worker ran out of memory."


def test_a_token_for_one_project_reads_and_copies_nothing_of_another(project, team, new_document):
    other = create_project(slug="rudder", name="Rudder", profile=project.profile, by=team.owner)
    for kind in ("fha", "fmea"):
        new_document(kind)
        create_document(other, kind, title="Yaw damper", by=team.owner)
    for limit, status in ((project, 404), (None, 200)):
        api = Client(headers={"Authorization": f"Bearer {create_token(team.owner, 'A', project=limit)}"})
        assert api.get(PROJECT + "documents/FHA-1/tabs/compare/?other=rudder/FHA-1").status_code == status
        assert post(api, "documents/FMEA-1/fmea/copy/", {"source": "rudder/FMEA-1"}).status_code == status


def test_what_is_left_out_of_a_columns_change_stays_as_it_is(api, new_document):
    fmea, columns = new_document("fmea"), "documents/FMEA-1/grid/failure_mode/columns/change/"
    post(api, "documents/FMEA-1/columns/", {"type": "failure_mode", "labels": ["Zone"]})
    assert post(api, columns, {"label": "Zone", "shared": True}).status_code == 200
    assert post(api, columns, {"label": "Zone", "new_label": "Bay"}).status_code == 200
    assert fmea.project.extra_columns.get().labels == ["Bay"]


def test_an_import_chooses_an_initial_state_and_a_script_is_told_that_there_is_none(api, new_document):
    model, path = new_document("markov"), PROJECT + "documents/MK-1/"
    sheet = SimpleUploadedFile("states.csv", b"Name,Failed\nlost,yes\nok,no\ndegraded,no\n")
    assert api.post(path + "import/markov_state/", {"file": sheet}).status_code == 200
    assert [row(model, f"ST-00{number}")["initial"] for number in (1, 2, 3)] == [False, True, False]
    [doubt] = findings(model, IMPORT_DOUBT)
    assert "“ok” was made it" in doubt.message

    def mark(key, initial):
        edits = [{"op": "set", "key": key, "version": row(model, key).version, "values": {"initial": initial}}]
        return api.post(path + "edits/", {"edits": edits}, content_type="application/json").json()["notice"]

    assert mark("ST-002", False).startswith("No state is the initial one")
    assert mark("ST-003", True) == ""
