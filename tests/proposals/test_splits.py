"""One side hands a branch to a new tree while the other works on it."""

import pytest

from assessments.documents.services.lifecycle import create_document, delete_document, rehome
from assessments.documents.services.undo import undo
from assessments.proposals.conflicts import settle
from assessments.proposals.merges import merge_proposal, take_in
from tests.proposals.building import Proposed, cell, compared, figures
from tests.steps import change, row
from tests.systems.building import fixed
from tests.tolerance import approx


@pytest.fixture
def case(new_document):
    return Proposed(new_document, ("and", ("or", fixed(1e-5)), fixed(1e-5)))


def split(tree):
    branch = create_document(tree.project, "fault_tree", title="Branch", by=tree.owner)
    rehome(tree, ["G-001", "E-001"], branch, by=tree.owner)
    change(branch, branch.key, top="G-001")
    return branch


def settle_all(case, side):
    for conflict in compared(case.proposal).conflicts:
        settle(case.proposal, conflict.id, side, by=case.owner)


def test_an_edit_that_taking_in_has_moved_to_another_tree_is_merged(case):
    split(case.tree)
    change(case.own, "E-001", probability=0.1)
    take_in(case.proposal, by=case.owner)
    comparison = compared(case.proposal)
    assert [one.key for one in comparison.differences] == ["E-001"]
    merge_proposal(case.proposal, by=case.owner)
    case.calculate()
    assert (case.judgement.verdict, case.judgement.per_flight) == figures(comparison)[1] == ("not met", approx(1e-6))


def test_a_branch_that_both_sides_split_off_is_merged_after_taking_in(case):
    split(case.tree)
    own = split(case.own)
    settle_all(case, "proposal")
    take_in(case.proposal, by=case.owner)
    merge_proposal(case.proposal, by=case.owner)
    assert row(case.tree, "E-001").document == own.key


def test_a_merge_of_a_split_into_a_deleted_tree_can_be_undone(case):
    branch = split(case.own)
    delete_document(case.tree, by=case.owner, despite_dependents=True)
    settle_all(case, "project")
    undo(case.project, merge_proposal(case.proposal, by=case.owner), by=case.owner)
    assert cell(case.project, branch.key, "top") is None


def test_a_record_that_is_kept_does_not_go_with_the_tree_that_it_was_handed_to(case):
    delete_document(split(case.own), by=case.owner, despite_dependents=True)
    change(case.tree, "E-001", probability=0.1)
    settle_all(case, "project")
    merge_proposal(case.proposal, by=case.owner)
    assert cell(case.project, "E-001", "probability") == 0.1
