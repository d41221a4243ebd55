"""An export that comes back brings only what was changed in it."""

import re
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import load_workbook

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Restore
from assessments.documents.exchange.exporting import export_for_editing, export_grid
from assessments.documents.exchange.updating import apply_update
from assessments.documents.exchange.uploads import NeedsAnswer
from assessments.documents.services import extra_columns
from assessments.documents.services.editing import edit
from assessments.documents.services.lifecycle import create_document
from assessments.documents.services.undo import undo
from assessments.projects.accounts import create_token
from assessments.projects.errors import BadFile
from assessments.projects.services import create_project
from tests.conftest import PROFILE
from tests.documents.exchange.files import MODE, OpenExport, plan_of
from tests.documents.exchange.test_exchange import post
from tests.steps import add, change, delete, row

API = "/api/v1/projects/brakes/documents/FMEA-1/import/failure_mode/"
MODES = [("Pump", "Seizes", 1e-6), ("Valve", "Leaks", 2e-6), ("Fuse", "Opens", 4e-6)]


def fill(document, modes=MODES, by=None):
    for item, mode, rate in modes:
        add(document, "failure_mode", by, item=item, failure_mode=mode, rate=rate, end_effect="None")
    return document


@pytest.fixture
def fmea(new_document):
    return fill(new_document("fmea"))


def held(document):
    rows = LiveCase(document.project).rows(document.key, MODE)
    return [(one["item"], one["failure_mode"], one["rate"]) for one in rows]


def store(file, document, **options):
    return apply_update(document, file.plan(document, document.owner, **options), by=document.owner)


def test_what_a_colleague_did_meanwhile_stays(fmea, team):
    file = OpenExport(fmea)
    file.type("FM-001", failure_mode="Jams")
    change(fmea, "FM-001", team.approver, rate=9e-6)
    delete(fmea, "FM-002")
    add(fmea, "failure_mode", team.approver, item="Lamp", failure_mode="Dark")
    kept = [(one.key, column and column.name) for one, column, _ in file.plan(fmea).kept]
    assert sorted(kept) == [("FM-001", "rate"), ("FM-002", None)]
    store(file, fmea, missing="delete")
    assert held(fmea) == [("Pump", "Jams", 9e-6), ("Fuse", "Opens", 4e-6), ("Lamp", "Dark", None)]


@pytest.mark.parametrize(("answer", "rate"), [("file", 3e-6), ("grid", 9e-6)])
def test_a_cell_changed_on_both_sides_waits_for_a_decision(fmea, team, answer, rate):
    file = OpenExport(fmea)
    file.type("FM-001", rate="3e-6")
    change(fmea, "FM-001", team.approver, rate=8e-6)
    with pytest.raises(NeedsAnswer, match=r"FM-001, Failure rate.*3e-6.*The approver.*8e-6") as asked:
        store(file, fmea)
    change(fmea, "FM-001", team.approver, rate=9e-6)
    with pytest.raises(NeedsAnswer, match="9e-6") as again:
        store(file, fmea, **{asked.value.question.name: answer})
    store(file, fmea, **{again.value.question.name: answer})
    assert row(fmea, "FM-001")["rate"] == rate


@pytest.mark.parametrize(
    ("answer", "left"),
    [("file", [("Pump", "Seizes", 3e-6), MODES[2]]), ("grid", [("Valve", "Bursts", 2e-6), MODES[2]])],
)
def test_an_edit_against_a_deletion_is_a_clash(fmea, team, answer, left):
    file = OpenExport(fmea)
    file.type("FM-001", rate="3e-6")
    file.lines.remove(file.line("FM-002"))
    delete(fmea, "FM-001")
    change(fmea, "FM-002", team.approver, failure_mode="Bursts")
    assert [one.row.key for one in file.plan(fmea, missing="delete").open_clashes] == ["FM-001", "FM-002"]
    store(file, fmea, missing="delete", clashes=answer)
    assert held(fmea) == left


def test_rows_can_be_left_out_but_not_from_under_a_link(fmea):
    file = OpenExport(fmea)
    file.type("FM-001", rate="3e-6")
    file.type("FM-002", rate="5e-6")
    file.lines.remove(file.line("FM-003"))
    file.append("FM-900", item="Lamp", failure_mode="Dark")
    file.append(item="Lamp", failure_mode="Dim", continues="FM-900")
    with pytest.raises(BadFile, match=r"line 5.*line 4"):
        store(file, fmea, **{"leave-4": "on"})
    store(file, fmea, missing="delete", **dict.fromkeys(("leave-FM-001", "leave-FM-003", "leave-5"), "on"))
    assert sorted(held(fmea)) == [MODES[2], ("Lamp", "Dark", None), MODES[0], ("Valve", "Leaks", 5e-6)]


@pytest.mark.parametrize(
    "total", [{"key": "Total"}, {"item": "Total"}, {"failure_mode": "TOTAL"}, {"failure_mode": "Sum:"}, {}]
)
def test_a_total_is_no_mode(fmea, total):
    file = OpenExport(fmea)
    file.append(**total, rate="7e-6")
    file.append("checked by Bo")
    update = file.plan(fmea)
    assert (update.edits, [one.line for one in update.worksheet.left_out]) == ([], [5, 6])


def test_notes_among_the_keys_do_not_stop_the_matching(fmea):
    file = OpenExport(fmea)
    file.type("FM-001", failure_mode="Jams")
    file.line("FM-001")["Key"] = "FM-001 (ask Bo)"
    file.type("FM-002", rate="5e-6")
    file.line("FM-002")["Key"] = "see note"
    file.append("new", item="Lamp", failure_mode="Dark")
    store(file, fmea)
    assert held(fmea) == [("Pump", "Jams", 1e-6), ("Valve", "Leaks", 5e-6), MODES[2], ("Lamp", "Dark", None)]
    fmea.refresh_from_db()
    assert not any(fmea.extra_columns.values())


def test_the_same_file_again_adds_nothing_twice_and_asks_about_what_was_typed_back(fmea, team):
    file = OpenExport(fmea)
    file.type("FM-001", rate="3e-6")
    file.append(item="Lamp", failure_mode="Dark")
    store(file, fmea)
    assert file.plan(fmea, team.owner).edits == []
    file.type("FM-001", rate="1e-6")
    assert [(one.in_grid, one.in_file) for one in file.plan(fmea, team.owner).clashes] == [("3e-6", "1e-6")]


@pytest.mark.parametrize("stamped", [True, False])
def test_another_projects_keys_match_nothing(fmea, team, stamped):
    other = create_project(slug="doors", name="Doors", profile=PROFILE, by=team.owner)
    modes = [("Latch", "Opens", 5e-6), ("Hinge", "Breaks", 6e-6)]
    theirs = fill(create_document(other, "fmea", title="Doors", by=team.owner), modes, team.owner)
    if stamped:
        change(theirs, "FM-002", team.owner, rate_from="FM-001", rate="")
        modes[1] = ("Hinge", "Breaks", None)
    content = OpenExport(theirs).content if stamped else export_grid(LiveCase(other), theirs.key, MODE, "csv")
    apply_update(fmea, plan_of(fmea, content), by=team.owner)
    assert held(fmea) == [*MODES, *modes]
    assert row(fmea, "FM-005")["rate_from"] == (("FM-004",) if stamped else ())


def test_a_file_without_stamps_says_what_it_would_take_back(fmea, team):
    content = export_grid(LiveCase(fmea.project), fmea.key, MODE, "csv")
    change(fmea, "FM-002", team.approver, rate=9e-6)
    update = plan_of(fmea, content)
    assert {place: one.user for place, one in update.reverted.items()} == {("FM-002", "rate"): team.approver}
    assert any("line 3 the file puts back" in one for one in update.worksheet.warnings)


def test_columns_renamed_or_removed_meanwhile_do_not_come_back(fmea, team):
    for label in ("Colour", "Note"):
        extra_columns.add_column(fmea, MODE, label, shared=False, by=team.owner)
    change(fmea, "FM-001", **{"extra:Colour": "red", "extra:Note": "old"})
    file = OpenExport(fmea)
    file.line("FM-002")["Colour"] = "blue"
    change(fmea, "FM-001", **{"extra:Colour": "green"})
    extra_columns.rename_column(fmea, MODE, "Colour", "Paint", by=team.owner)
    extra_columns.remove_column(fmea, MODE, "Note", by=team.owner)
    store(file, fmea)
    assert fmea.extra_columns == {"failure_mode": ["Paint"]}
    assert [row(fmea, key).values["extra:Paint"] for key in ("FM-001", "FM-002")] == ["green", "blue"]


def test_a_workbook_hides_its_stamps_and_a_cleared_row_is_no_row(fmea, team):
    book = load_workbook(BytesIO(export_for_editing(fmea, MODE, "xlsx")))
    sheet = book.active
    *shown, stamp = sheet[4]
    assert sheet.column_dimensions[stamp.column_letter].hidden
    for cell in shown:
        cell.value = None
    book.save(saved := BytesIO())
    change(fmea, "FM-001", team.approver, rate=9e-6)
    update = plan_of(fmea, saved.getvalue())
    assert (update.edits, [one.key for one in update.missing]) == ([], ["FM-003"])


def test_the_page_asks_and_one_undo_takes_all_back(client, fmea, team):
    client.force_login(team.owner)
    file, address = OpenExport(fmea), "/p/brakes/d/FMEA-1/import/failure_mode/"
    file.type("FM-001", rate="3e-6")
    file.append(item="Lamp", failure_mode="Dark")
    file.headings.append("Colour")
    file.lines[-1]["Colour"] = "red"
    change(fmea, "FM-001", team.approver, rate=8e-6)
    before, text = held(fmea), file.content.decode()
    page = post(client, address, text)
    assert "decide 1 clash" in page.text
    assert "HX-Redirect" not in post(client, address, text, page, confirm="")
    answer = {re.search(r'name="(clash-[^"]+)"', page.text)[1]: "file"}
    done = post(client, address, text, post(client, address, text, page, **answer), confirm="", **answer)
    assert held(fmea) == [("Pump", "Seizes", 3e-6), *MODES[1:], ("Lamp", "Dark", None)]
    client.post(re.search(r'hx-post="([^"]+)">Undo', client.get(done["HX-Redirect"]).text)[1])
    fmea.refresh_from_db()
    assert (held(fmea), any(fmea.extra_columns.values())) == (before, False)
    restored = edit(fmea, [Restore("FM-004")], by=team.owner)
    assert (fmea.extra_columns, row(fmea, "FM-004").values["extra:Colour"]) == ({"failure_mode": ["Colour"]}, "red")
    undo(fmea.project, restored.action, by=team.owner)


def test_a_script_sees_the_clashes_and_answers_them(client, fmea, team):
    file = OpenExport(fmea)
    file.type("FM-001", rate="3e-6")
    change(fmea, "FM-001", team.approver, rate=8e-6)
    token = create_token(team.owner, "Script")

    def send(**fields):
        fields["file"] = SimpleUploadedFile("back.csv", file.content)
        return client.post(API, fields, headers={"Authorization": f"Bearer {token}"}).json()

    [clash] = send(preview=True)["clashes"]
    assert [clash[name] for name in ("exported", "in_grid", "in_file")] == ["1e-6", "8e-6", "3e-6"]
    assert send()["code"] == "needs_answer"
    assert send(**{f"options.{clash['option']}": "file"})["changed"] == ["FM-001"]


def test_an_export_without_its_keys_brings_no_worked_out_columns(fmea):
    file = OpenExport(fmea)
    file.headings.remove("Key")
    file.type("FM-002", rate="3e-6")
    store(file, fmea)
    assert held(fmea) == [MODES[0], ("Valve", "Leaks", 3e-6), MODES[2]]
    assert not [name for name in row(fmea, "FM-002").values if name.startswith("extra:")]


@pytest.mark.parametrize("heading", ["Test interval", "Check interval (days)"])
def test_a_figure_added_to_an_export_under_another_heading_is_pointed_out(fmea, heading):
    file = OpenExport(fmea)
    file.headings.append(heading)
    file.line("FM-001")[heading] = "500"
    assert any("If it is Check interval" in warning for warning in file.plan(fmea).worksheet.warnings)


def test_a_worked_out_cell_that_was_typed_over_is_warned_of_by_row(fmea):
    file = OpenExport(fmea)
    file.type("FM-001", rate="5e-6")
    file.line("FM-002")[next(one.heading for one in MODE.columns if one.name == "mode_rate")] = "9e-6"
    [warning] = [one for one in file.plan(fmea).worksheet.warnings if "worked-out cell" in one]
    assert warning.startswith("Line 3, FM-002: Mode rate is “9e-6” in the file and “2e-6” here.")
