import pytest

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.registry import item_register
from assessments.documents.models import Job, Record
from assessments.documents.services.lifecycle import change_profile, create_document, give_documents
from assessments.projects import accounts
from assessments.projects.errors import Forbidden, Locked, Refused
from assessments.projects.models import Project, Role
from assessments.projects.services import set_role
from assessments.proposals import copying, opening
from assessments.proposals.opening import close_proposal, keep_preview, open_proposal, reopen_proposal
from assessments.signoff.baselines import create_baseline
from assessments.systems.impact.what_if import suppose, with_flight_hours
from tests.proposals.building import cell, compared, figures, in_copy
from tests.signing import submit
from tests.steps import add, change, delete
from tests.tolerance import approx


def test_an_edit_in_a_proposal_leaves_the_project_as_it_was(case):
    actions = LiveCase(case.project).project.last_action
    change(case.own, "E-001", probability=1e-2)
    assert figures(compared(case.proposal)) == [("met", approx(1e-10)), ("not met", approx(1e-7))]
    assert (case.judgement.per_flight, LiveCase(case.project).project.last_action) == (approx(1e-10), actions)


def test_no_unchanged_tree_is_calculated_again(case):
    assert LiveCase(case.copy).calculation("FT-1").output == LiveCase(case.project).calculation("FT-1").output
    assert not Job.objects.filter(document__project=case.copy).exists()


def test_new_keys_never_collide(case):
    keys = [add(tree, "event", description="New") for tree in (case.own, case.tree, case.own)]
    assert keys == ["E-003", "E-004", "E-005"]
    assert [create_document(one, "fault_tree", title="T", by=case.owner).key for one in (case.copy, case.project)] == [
        "FT-2",
        "FT-3",
    ]


def test_nothing_is_signed_or_administered_in_a_proposal(case, team):
    for refused in (
        lambda: submit(case.own),
        lambda: create_baseline(case.copy, "B", by=case.owner),
        lambda: set_role(case.copy, team.outsider, Role.READER, by=team.administrator),
        lambda: accounts.invite(case.copy, Role.READER, by=team.administrator),
        lambda: open_proposal(case.copy, "Within", by=case.owner),
    ):
        with pytest.raises(Forbidden, match="in a proposal"):
            refused()


def test_access_follows_the_projects_at_every_moment(case, team, client):
    address = f"/api/v1/projects/{case.copy.slug}/records/E-001/"
    client.force_login(team.outsider)
    seen = [client.get(address).status_code]
    for role in (Role.READER, Role.SUPPLIER, None):
        set_role(case.project, team.outsider, role, by=team.administrator)
        seen.append(client.get(address).status_code)
        if role == Role.SUPPLIER:
            give_documents(case.project, team.outsider, ["FT-1"], by=team.administrator)
            seen += (client.get(one).status_code for one in (address, address.replace("E-001", "FC-001")))
            seen.append(client.get(f"/api/v1/projects/brakes/proposals/{case.copy.slug}/").status_code)
    assert seen == [404, 200, 404, 200, 404, 403, 404]
    with pytest.raises(Forbidden):
        change(case.own, "E-001", by=team.reader, probability=0.5)
    with pytest.raises(Forbidden):
        open_proposal(case.project, "Mine", by=team.reader)


def test_a_document_under_review_is_a_draft_in_the_proposal(case):
    submit(case.tree)
    own = in_copy(open_proposal(case.project, "Meanwhile", by=case.owner), case.tree)
    change(own, "E-001", probability=0.5)
    assert cell(own.project, "E-001", "probability") == 0.5


def test_a_closed_proposal_is_kept_and_cannot_be_edited(case, team):
    change(case.own, "E-001", probability=0.5)
    with pytest.raises(Forbidden):
        close_proposal(case.proposal, by=team.approver)
    close_proposal(case.proposal, by=case.owner)
    with pytest.raises(Locked):
        change(case.own, "E-001", probability=0.25)
    assert [one.key for one in compared(case.proposal).differences] == ["E-001"]
    reopen_proposal(case.proposal, by=team.administrator)
    assert change(case.own, "E-001", probability=0.25).action


def test_an_impact_preview_is_kept_as_a_proposal(case):
    supposed = suppose(LiveCase(case.project), {"E-001": {"probability": "1e-3"}}, "10")
    proposal = keep_preview(case.project, supposed, "Longer", by=case.owner)
    assert figures(compared(proposal))[1] == ("met", approx(1e-8))
    assert LiveCase(proposal.copy).profile.flight_hours == 10


def test_what_is_edited_while_it_is_copied_is_taken_in(case, team, monkeypatch):
    copy_rows, edits = copying._copy_rows, []

    def interrupted(table, naming, *more):
        if len(naming) > 1 and not edits:
            edits.append(new := add(case.tree, "event", description="Late", model="fixed", probability=0.5))
            change(case.tree, case.top, inputs=["E-001", new])
            delete(case.tree, "E-002")
            profile = with_flight_hours(case.project.profile, 6)
            change_profile(case.project, profile, version=1, by=team.administrator)
        copy_rows(table, naming, *more)

    monkeypatch.setattr(copying, "_copy_rows", interrupted)
    comparison = compared(open_proposal(case.project, "Interrupted", by=case.owner))
    assert (comparison.differences, comparison.sides.moved_on) == ([], set())
    assert figures(comparison) == [("not met", approx(5e-6))] * 2
    assert comparison.after.profile.flight_hours == 6


def test_a_proposal_that_cannot_be_opened_leaves_nothing(case, monkeypatch):
    before = (Project.objects.count(), Record.objects.count())
    with pytest.raises(Refused, match="already"):
        open_proposal(case.project, "an  idea", by=case.owner)
    monkeypatch.setattr(opening, "keep_start", None)
    with pytest.raises(TypeError):
        open_proposal(case.project, "Another", by=case.owner)
    assert (Project.objects.count(), Record.objects.count()) == before


def test_an_item_that_was_described_in_the_project_outlasts_its_last_mention(case):
    change(case.tree, "E-001", item="Pump")
    change(item_register().document(case.project), "ITM-001", by=case.owner, remarks="Bought in")
    proposal = open_proposal(case.project, "No pump", by=case.owner)
    change(in_copy(proposal, case.tree), "E-001", item="")
    assert cell(proposal.copy, "ITM-001", "remarks") == "Bought in"
