"""Does it survive a proposal and its merge?"""

from assessments.documents.services.undo import undo
from assessments.projects.services import create_project
from assessments.proposals.merges import merge_proposal
from assessments.proposals.opening import open_proposal
from tests.conftest import PROFILE
from tests.seams.contents import contents_of
from tests.seams.filling import Filler

UNSIGNED = {"releases": {}, "out of date": []}


def test_a_proposal_has_every_cell_and_link_and_nothing_signed(world):
    proposal = open_proposal(world.project, "The same", by=world.team.owner)
    assert contents_of(proposal.copy) == contents_of(world.project) | UNSIGNED


def test_every_cell_and_link_that_is_made_in_a_proposal_is_merged_and_undone(world):
    by = world.team.owner
    project = create_project(slug="empty", name="Empty", profile=PROFILE, by=by)
    proposal = open_proposal(project, "Everything", by=by)
    Filler(proposal.copy, by)
    action = merge_proposal(proposal, by=by)
    assert contents_of(project) == contents_of(proposal.copy)
    undo(project, action, by=by)
    assert contents_of(project)["records"] == []
