import pytest

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Add, Move
from assessments.documents.core.registry import item_register
from assessments.documents.database.actions import editors
from assessments.documents.models import Thread
from assessments.documents.services import attachments
from assessments.documents.services.comments import resolve, start_thread
from assessments.documents.services.editing import edit
from assessments.documents.services.findings import waive
from assessments.documents.services.lifecycle import change_profile, create_document, delete_document
from assessments.documents.services.undo import undo
from assessments.projects.errors import Conflict, Locked, Refused
from assessments.projects.models import Project
from assessments.proposals import merges
from assessments.proposals.conflicts import settle
from assessments.proposals.merges import merge_proposal, take_in
from assessments.proposals.opening import close_proposal, open_proposal
from assessments.signoff.archive.exporting import export_project
from assessments.signoff.archive.importing import import_project
from assessments.systems.impact.what_if import with_flight_hours
from tests.proposals.building import Proposed, cell, compared, figures, in_copy
from tests.seams.contents import contents_of
from tests.signing import submit
from tests.steps import add, change, delete, findings
from tests.systemmodel.building import PUMPS, Modelled, imported, lost
from tests.systems.building import confirm, fixed, grow
from tests.tolerance import approx


def merge(case, by=None):
    action = merge_proposal(case.proposal, by=by or case.owner)
    case.calculate()
    return action


def test_the_preview_of_a_project_that_has_moved_on_is_the_merged_result(case):
    change(case.own, "E-001", probability=2e-4)
    case.edit(case.tree, "E-002", probability=3e-4)
    # Each alone is met.
    assert figures(compared(case.proposal)) == [("met", approx(3e-9)), ("not met", approx(6e-8))]
    case.edit(case.tree, "E-002", probability=4e-4)
    comparison = compared(case.proposal)
    assert figures(comparison)[1] == ("not met", approx(8e-8))
    change(case.tree, "E-002", description="Reworded")
    with pytest.raises(Conflict, match="since you read"):
        merge_proposal(case.proposal, by=case.owner, seen=comparison.sides.stamp)
    merge(case)
    assert case.judgement.per_flight == approx(8e-8)
    with pytest.raises(Locked):
        change(case.own, "E-001", probability=0.5)


def test_a_later_preview_holds_nothing_of_an_earlier_proposal(case):
    change(case.own, "E-001", probability=0.5)
    create_document(case.copy, "fault_tree", title="Dropped", by=case.owner)
    change(case.fha, "FC-001", remarks="Moved on")
    compared(case.proposal)
    close_proposal(case.proposal, by=case.owner)
    change(case.tree, "E-002", probability=2e-5)
    later = open_proposal(case.project, "Another", by=case.owner)
    change(case.ssa, "AS-001", corrective_action="Moved on")
    comparison = compared(later)
    assert contents_of(comparison.after.project) == contents_of(case.project)
    assert Project.objects.count() == 4


@pytest.mark.parametrize(("side", "probability"), [("project", 3e-4), ("proposal", 2e-4)])
def test_one_cell_changed_on_both_sides_is_settled(case, side, probability):
    change(case.own, "E-001", probability=2e-4, description="Mine")
    change(case.tree, "E-001", probability=3e-4)
    [conflict] = compared(case.proposal).conflicts
    assert [(one.start, one.project, one.proposal) for one in conflict.cells] == [("1e-5", "3e-4", "2e-4")]
    with pytest.raises(Conflict, match="E-001"):
        merge(case)
    settle(case.proposal, conflict.id, side, by=case.owner)
    assert figures(compared(case.proposal))[1][1] == approx(probability * 1e-5)
    merge(case)
    assert [cell(case.project, "E-001", name) for name in ("probability", "description")] == [probability, "Mine"]


def test_a_choice_lapses_when_the_cell_changes_again(case):
    change(case.own, "E-001", probability=2e-4)
    change(case.tree, "E-001", probability=3e-4)
    settle(case.proposal, compared(case.proposal).conflicts[0].id, "proposal", by=case.owner)
    change(case.tree, "E-001", probability=0.5)
    assert [one.cells[0].project for one in compared(case.proposal).conflicts] == ["0.5"]


def test_the_inputs_that_both_sides_add_can_both_be_kept(case):
    for tree, probability in ((case.own, 0.5), (case.tree, 0.25)):
        change(tree, case.top, inputs=["E-001", "E-002", grow(tree, fixed(probability))])
    settle(case.proposal, compared(case.proposal).conflicts[0].id, "both", by=case.owner)
    merge(case)
    assert case.judgement.per_flight == approx(1e-10 / 8)


@pytest.mark.parametrize("deleter", ["project", "proposal"])
@pytest.mark.parametrize("work", ["edit", "link"])
@pytest.mark.parametrize("side", ["project", "proposal"])
def test_work_on_a_record_that_the_other_side_deleted_is_a_conflict(case, deleter, work, side):
    deleting, working = (case.tree, case.own) if deleter == "project" else (case.own, case.tree)
    delete(deleting, "E-002")
    if work == "edit":
        change(working, "E-002", probability=0.5)
    else:
        gate = add(working, "gate", description="Another", type="or", inputs=["E-002"])
    [conflict] = compared(case.proposal).conflicts
    assert (conflict.kind, conflict.key, getattr(conflict.cells[0], deleter)) == ("deletion", "E-002", "deleted")
    change(case.own, "E-001", description="So that there is something to merge")
    settle(case.proposal, conflict.id, side, by=case.owner)
    merge(case)
    assert cell(case.project, "E-002", "probability") == (None if side == deleter else 0.5 if work == "edit" else 1e-5)
    if work == "link":
        assert cell(case.project, gate, "inputs") == ("E-002",)


def test_a_deleted_document_goes_or_stays_as_a_whole(case):
    delete_document(case.own, by=case.owner, despite_dependents=True)
    new = add(case.tree, "event", description="New")
    [conflict] = compared(case.proposal).conflicts
    settle(case.proposal, conflict.id, "project", by=case.owner)
    assert (conflict.key, compared(case.proposal).differences) == ("FT-1", [])
    settle(case.proposal, conflict.id, "proposal", by=case.owner)
    action = merge(case)
    assert (case.judgement.verdict, cell(case.project, new, "description")) == ("not shown", None)
    undo(case.project, action, by=case.owner)
    case.calculate()
    assert (case.judgement.per_flight, cell(case.project, new, "description")) == (approx(1e-10), "New")


@pytest.mark.parametrize("side", ["project", "proposal"])
def test_a_loop_that_only_both_changes_make_is_settled(new_document, side):
    case = Proposed(new_document, ("and", ("or", fixed(0.1)), ("or", fixed(0.2))))
    change(case.own, "G-001", inputs=["E-001", "G-002"], description="Mine")
    change(case.tree, "G-002", inputs=["E-002", "G-001"])
    comparison = compared(case.proposal)
    [conflict] = comparison.conflicts
    assert (conflict.kind, comparison.is_of_the_merge) == ("together", False)
    assert {one.key for one in conflict.cells} == {"G-001", "G-002"}
    with pytest.raises(Conflict, match="loop"):
        merge(case)
    settle(case.proposal, conflict.id, side, by=case.owner)
    assert compared(case.proposal).conflicts == []
    merge(case)
    assert case.judgement.per_flight == approx(0.1 if side == "project" else 0.2)
    assert cell(case.project, "G-001", "description") == "Mine"


def test_a_document_under_review_stops_the_merge(case):
    change(case.own, "E-001", probability=0.5)
    submit(case.tree)
    with pytest.raises(Conflict, match="FT-1: It is under review"):
        merge(case)


def test_a_blocking_comment_stops_the_merge_and_open_ones_move_along(case, team):
    change(case.own, "E-001", probability=0.5)
    blocking = start_thread(case.own, "E-001", "No", by=team.reader, blocking=True)
    start_thread(case.own, "E-002", "Why?", by=team.reader)
    with pytest.raises(Conflict, match="blocking comment"):
        merge(case)
    resolve(blocking, by=team.reader)
    merge(case)
    assert [one.record_key for one in Thread.objects.filter(document=case.tree)] == ["E-002"]


def test_the_authors_become_editors_of_what_they_changed(case, team):
    change(case.own, "E-001", by=team.approver, probability=2e-5)
    change(case.tree, "E-002", description="Reworded")
    take_in(case.proposal, by=team.authorizer)
    merge(case)
    assert editors(case.tree) == {team.owner.pk, team.approver.pk}
    assert editors(case.fha) == {team.owner.pk}
    with pytest.raises(Refused, match="The approver"):
        submit(case.tree)


def test_only_an_administrator_merges_a_new_profile(case, team):
    change_profile(case.copy, with_flight_hours(case.copy.profile, 10), version=1, by=case.owner)
    with pytest.raises(Conflict, match="administrator"):
        merge(case)
    action = merge(case, team.administrator)
    assert case.judgement.objective.per_flight == approx(1e-8)
    undo(case.project, action, by=team.administrator)
    assert LiveCase(case.project).profile.flight_hours == 5


def test_a_merge_that_is_cut_short_leaves_nothing(case, monkeypatch):
    change(case.own, "E-001", probability=0.5)
    create_document(case.copy, "fmea", title="New", by=case.owner)
    before = contents_of(case.project)
    monkeypatch.setattr(merges, "_set_state", None)
    with pytest.raises(TypeError):
        merge(case)
    case.proposal.refresh_from_db()
    assert (contents_of(case.project), case.proposal.state, case.proposal.merges.count()) == (before, "open", 0)


def test_an_undo_keeps_later_work_or_is_refused(case, team):
    change(case.own, "E-001", probability=0.5)
    new = add(case.own, "event", description="New")
    action = merge(case)
    change(case.tree, "E-001", probability=0.25, description="Later")
    with pytest.raises(Conflict, match="E-001: It has been changed again"):
        undo(case.project, action, by=case.owner)
    change(case.tree, "E-001", probability=0.5)
    other = create_document(case.project, "fault_tree", title="Other", by=case.owner)
    gate = add(other, "gate", description="Uses it", type="or", inputs=[new])
    with pytest.raises(Refused, match=f"{gate} in FT-2"):
        undo(case.project, action, by=case.owner)
    delete(other, gate)
    undone = undo(case.project, action, by=case.owner)
    assert [cell(case.project, "E-001", name) for name in ("probability", "description")] == [1e-5, "Later"]
    with pytest.raises(Refused, match="merge “An idea” again"):
        undo(case.project, undone.action, by=case.owner)
    merge(case)
    assert (cell(case.project, "E-001", "probability"), cell(case.project, new, "description")) == (0.5, "New")


def test_a_link_is_suspect_where_the_other_side_changed_what_it_vouched_for(case):
    change(in_copy(case.proposal, case.fha), "FC-001", failure_condition="Loss of some braking")
    confirm(in_copy(case.proposal, case.ssa), "AS-001", "failure_condition", "FC-001")
    assert figures(compared(case.proposal))[1][0] == "met"
    change(case.fha, "FC-001", phase="Take-off")
    confirm(case.ssa, "AS-001", "failure_condition", "FC-001")
    assert [verdict for verdict, _ in figures(compared(case.proposal))] == ["met", "not shown"]
    merge(case)
    assert case.found("suspect_link") == ["AS-001"]


def test_order_files_waivers_and_the_warnings_of_imports_are_merged(case):
    first = edit(case.own, [Add("event", {"description": "First"}, before="E-001")], by=case.owner).added[0]
    last = add(case.tree, "event", description="Last")
    edit(case.own, [Move("E-002", first)], by=case.owner)
    attachments.attach(case.own, "E-001", "note.txt", b"A note", by=case.owner)
    finding = next(one for one in findings(case.own) if one.record == first and one.waivable)
    waive(case.own, finding.id, "It will be used.", by=case.owner)
    case.own.import_doubts.create(action=LiveCase(case.copy).project.last_action, message="A guess.")
    merge(case)
    merged = LiveCase(case.project)
    assert [row.key for row in merged.all_rows("FT-1") if row.type_name == "event"] == ["E-002", first, "E-001", last]
    assert [one.name for one in merged.heading("FT-1").attachments] == ["note.txt"]
    assert [one.waiver for one in findings(case.tree) if one.id == finding.id] == ["It will be used."]
    assert [one.message for one in case.tree.import_doubts.all()] == ["A guess."]


def test_an_item_that_both_sides_named_or_one_renamed_stays_one_item(case):
    change(case.tree, "E-001", item="Pump")
    change(case.own, "E-002", item="pump")
    take_in(case.proposal, by=case.owner)
    new = add(case.own, "event", description="Leaks", item="Pump")
    change(item_register().document(case.project), "ITM-001", by=case.owner, name="Main pump")
    assert compared(case.proposal).conflicts == []
    merge(case)
    assert list(item_register().names(case.project)) == ["Main pump"]
    assert {cell(case.project, key, "item") for key in ("E-001", "E-002", new)} == {"Main pump"}


def test_a_system_model_that_both_sides_changed_generates_its_tree_anew(new_document, project, team):
    case = Modelled(new_document, imported(project, team.owner, PUMPS))
    case.proposal = open_proposal(project, "A third pump", by=team.owner)
    own = in_copy(case.proposal, case.model)
    for model, name in ((own, "pump3"), (case.model, "pump4")):
        add(model, "block", name=name, block_type="pump")
        add(model, "connection", source=f"{name}.out", target="line.feed")
    comparison = compared(case.proposal)
    assert comparison.conflicts == []
    assert [figure for _, figure in figures(comparison)] == [approx(lost(1e-5) ** 3), approx(lost(1e-5) ** 4)]
    action = merge(case)
    assert case.judgement.per_flight == approx(lost(1e-5) ** 4)
    undo(project, action, by=team.owner)
    case.calculate()
    assert case.judgement.per_flight == approx(lost(1e-5) ** 3)


def test_an_archive_keeps_proposals_with_their_conflicts_and_merges(case, team):
    change(case.own, "E-001", probability=2e-4)
    merged = open_proposal(case.project, "Done", by=case.owner)
    change(in_copy(merged, case.tree), "E-001", probability=3e-4)
    merge_proposal(merged, by=case.owner)
    moved = import_project("a.zip", export_project(case.project), by=team.outsider, slug="moved")
    still_open, done = moved.proposals.all()
    assert (done.name, done.state, done.merges.count(), done.copy.read_only) == ("Done", "merged", 1, True)
    [conflict] = compared(still_open).conflicts
    settle(still_open, conflict.id, "proposal", by=team.outsider)
    merge_proposal(still_open, by=team.outsider)
    assert cell(moved, "E-001", "probability") == 2e-4
    assert team.owner.pk in editors(moved.documents.get(key="FT-1"))


def test_the_routes_of_a_proposal(case, client):
    client.force_login(case.owner)
    routes = "/api/v1/projects/brakes/proposals/"
    slug = client.post(routes, {"name": "Worse"}, "application/json").json()["slug"]
    edits = {"edits": [{"op": "set", "key": "E-001", "version": 1, "values": {"probability": "0.01"}}]}
    assert client.post(f"/api/v1/projects/{slug}/documents/FT-1/edits/", edits, "application/json").status_code == 200
    change(case.tree, "E-001", probability=2e-5)
    compared(case.project.proposals.last())
    answer = client.get(f"{routes}{slug}/").json()
    [objective], [conflict] = answer["objectives"], answer["conflicts"]
    assert objective["before"] == client.get("/api/v1/projects/brakes/objectives/").json()[0]
    assert (objective["key"], objective["after"]["result_per_flight"]) == ("FC-001", approx(1e-7))
    assert answer["differences"][0]["cells"] == [{"label": "Probability", "before": "2e-5", "after": "0.01"}]
    assert client.post(f"{routes}{slug}/merge/").status_code == 409
    client.put(f"{routes}{slug}/conflicts/{conflict['id']}/", {"side": "proposal"}, "application/json")
    assert [client.post(f"{routes}{slug}/merge/").status_code for _ in range(2)] == [200, 409]
    answer = client.get(f"{routes}{slug}/").json()
    assert (answer["state"], [one["key"] for one in answer["differences"]]) == ("merged", ["E-001"])
