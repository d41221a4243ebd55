import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from assessments.projects.accounts import create_token

PROJECT = "/api/v1/projects/brakes/"


@pytest.fixture
def api(project, team):
    return Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {create_token(team.owner, 'Script')}"})


def post(api, path, body):
    return api.post(PROJECT + path, body, "application/json")


def test_a_script_writes_an_fha_and_reads_what_follows(api):
    assert post(api, "documents/", {"kind": "fha", "title": "Hazards"}).json()["key"] == "FHA-1"
    post(
        api,
        "documents/FHA-1/edits/",
        {"edits": [{"op": "add", "type": "failure_condition", "values": {"classification": "Major"}}]},
    )
    (record,) = api.get(PROJECT + "documents/FHA-1/records/?type=failure_condition").json()["results"]
    assert (record["values"], record["derived"]["objective"]) == ({"classification": "major"}, 1e-5)
    assert api.get(PROJECT + "records/FC-001/").json() == record
    assert "Function is empty." in [
        one["message"] for one in api.get(PROJECT + "documents/FHA-1/findings/").json()["results"]
    ]
    assert api.get(PROJECT + "documents/FHA-1/history/").json()["results"][0]["record_key"] == "FC-001"


def test_a_stale_edit_is_a_conflict_unless_its_own_cells_are_as_seen(api, new_document):
    new_document("fmea")

    def send(**edit):
        return post(api, "documents/FMEA-1/edits/", {"edits": [edit]})

    send(op="add", type="failure_mode", values={"rate": 1e-6})
    send(op="set", key="FM-001", version=1, values={"rate": 2e-6})
    assert send(op="set", key="FM-001", version=1, values={"rate": 3e-6}).json()["code"] == "conflict"
    assert send(op="set", key="FM-001", version=1, values={"rate": 3e-6}, seen={"rate": 1e-6}).status_code == 409
    assert send(op="set", key="FM-001", version=1, values={"cause": "Wear"}, seen={"cause": ""}).status_code == 200
    assert api.get(PROJECT + "records/FM-001/").json()["values"] == {"rate": 2e-6, "cause": "Wear"}


def test_a_file_is_imported_whole_or_not_at_all(api, project):
    def upload(kind, name, content):
        return api.post(PROJECT + "imports/", {"kind": kind, "files": SimpleUploadedFile(name, content)})

    refusal = upload("fault_tree", "tree.xml", b"<opsa-mef>\n<define-gate>\n</opsa-mef>").json()
    assert (refusal["code"], "tree.xml, line 3" in refusal["message"], project.documents.count()) == (
        "bad_file",
        True,
        0,
    )
    assert upload("fmea", "modes.csv", b"Item,Failure mode,Failure rate (FIT)\nC1,Short,200\n").status_code == 201
    assert api.get(PROJECT + "records/FM-001/").json()["values"]["rate"] == 2e-7


def test_every_error_has_one_shape(api, new_document):
    new_document("fha")
    answers = [
        Client().get(PROJECT),
        api.get(PROJECT + "documents/FHA-9/"),
        api.delete(PROJECT),
        post(api, "documents/FHA-1/edits/", {"edits": [{"op": "set"}]}),
        api.post(PROJECT + "undo/", "{", "application/json"),
        post(api, "invitations/", {"role": "reader"}),
    ]
    assert [answer.status_code for answer in answers] == [401, 404, 405, 400, 400, 403]
    assert {tuple(answer.json()) for answer in answers} == {("code", "message", "problems")}


def test_the_schema_lists_the_routes(client, db):
    schema = client.get("/api/schema/?format=json").json()
    assert "post" in schema["paths"]["/api/v1/projects/{slug}/documents/{key}/edits/"]
    assert client.get("/healthz").json()["status"] == "ok"
