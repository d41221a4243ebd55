"""Does a change to it show in the differences, make its author an editor, and put the release out of date?"""

import pytest

from assessments.documents.cases.differences import differences
from assessments.documents.core.edits import Add, Delete
from assessments.documents.core.registry import KINDS, REGISTER_KEY
from assessments.documents.core.rows import plain_name
from assessments.documents.database.actions import editors
from assessments.documents.services.editing import edit
from assessments.documents.services.findings import findings_of
from assessments.documents.services.links import HasDependents
from assessments.documents.services.undo import undo
from assessments.signoff.discarding import Draft, discard_draft
from assessments.signoff.recomputing import recompute
from assessments.signoff.releases import changed_since, current_revisions, out_of_date
from tests.seams.filling import EVERY_KIND
from tests.seams.steps import alter_all, alter_one, taken_back
from tests.steps import change

pytestmark = pytest.mark.once


@pytest.fixture
def released(world):
    return current_revisions(world.project)


def shown(revision, case):
    """The records that differ. There are none unless the release counts as out of date."""
    return {one.key: one for one in changed_since(revision, case) if one.what in ("changed", "added", "deleted")}


def test_an_untouched_release_is_current_and_can_be_worked_out_again(world, released):
    assert out_of_date(world.case()) == set()
    for key, revision in released.items():
        assert list(recompute(revision.case.snapshot, {}, lambda *_: None)) == [], key


@pytest.mark.parametrize("kind", KINDS)
def test_each_changed_cell_is_a_difference_until_it_is_undone(world, released, kind):
    document, approver = world.subject(kind), world.team.approver
    action = alter_all(world, kind, by=approver)
    found = shown(released[document.key], world.case())
    listed = {(key, one.label) for key, difference in found.items() for one in difference.cells}
    assert [str(cell) for cell in world.cells_of(kind) if (cell.key, cell.column.heading) not in listed] == []
    assert approver.pk in editors(world.subject(kind))
    undo(world.project, action, by=approver)
    assert differences(released[document.key].case, world.case()) == []


@pytest.mark.parametrize("kind", KINDS)
def test_each_added_or_deleted_record_is_a_difference(world, released, kind):
    document, case = world.subject(kind), world.case()
    gone = list({cell.record_type: cell.key for cell in world.cells_of(kind) if cell.key != document.key}.values())
    edits = [Delete(key, case.row(key).version, despite_dependents=True) for key in gone]
    added = edit(document, [*edits, *(Add(one.name) for one in document.kind.record_types)], by=document.owner).added
    found = shown(released[document.key], world.case())
    assert {key: found[key].what for key in (*gone, *added)} == dict.fromkeys(gone, "deleted") | dict.fromkeys(
        added, "added"
    )


@pytest.mark.parametrize("kind", KINDS)
def test_discarding_a_draft_brings_back_every_cell_and_link(world, released, kind):
    document, by = world.subject(kind), world.team.owner
    alter_all(world, kind, by=by)
    gone = [Delete(row.key, row.version, True) for row in world.case().all_rows(document.key)[1::2]]
    edit(document, [*gone, *(Add(one.name) for one in document.kind.record_types)], by=by)
    discard_draft(document, seen_hash=Draft(document).fingerprint, by=by)
    assert (document.state, differences(released[document.key].case, world.case())) == ("released", [])


def linked_records(world, kind):
    """The records of this kind to which some link points, each with the cells that name it."""
    case, found = world.case(), {}
    for cell, key in world.links:
        if case.heading(case.row(key).document).kind_name == kind:
            found.setdefault(key, []).append(cell)
    return [(case.row(key), cells) for key, cells in found.items()]


def doubted(case, cells):
    return {
        (one.row.key, one.column.name, one.source, one.broken)
        for one in case.doubtful_links(case.row(cell.key) for cell in cells)
    }


def not_told(world, released, case, cells, key):
    """The releases that hold these cells, and do not show that this record has changed."""
    holders = {case.row(cell.key).document for cell in cells} - {REGISTER_KEY}
    return [one for one in holders if key not in shown(released[one], case)]


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_a_change_at_the_far_end_of_a_link_outdates_the_release_and_makes_a_tracked_link_suspect(world, released, kind):
    for source, cells in linked_records(world, kind):
        with taken_back():
            typed = [one for one in source.type.stored_columns.values() if one.type != "links"]
            if not typed:
                continue
            column = alter_one(world, source.key, sorted(typed, key=lambda one: not one.meaning))
            case = world.case()
            assert not_told(world, released, case, cells, source.key) == [], source
            if column.meaning:
                suspect = doubted(case, cells)
                assert [
                    str(one)
                    for one in cells
                    if ((one.key, one.column.name, source.key, False) in suspect) != one.column.tracked
                ] == []


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_deleting_a_linked_record_asks_first_and_then_leaves_a_gap_that_blocks(world, released, kind):
    linked = [(source, cells) for source, cells in linked_records(world, kind) if source.key != source.document]
    for source, cells in linked:
        document = world.document(source.document)
        with pytest.raises(HasDependents) as refusal:
            edit(document, [Delete(source.key, source.version)], by=world.team.owner)
        said = " ".join(problem.message for problem in refusal.value.problems)
        assert [str(cell) for cell in cells if f"{cell.key} " not in said] == []
    for key in {source.document for source, _ in linked}:
        edits = [Delete(one.key, one.version, despite_dependents=True) for one, _ in linked if one.document == key]
        edit(world.document(key), edits, by=world.team.owner)
    case = world.case()
    holders = {case.row(cell.key).document for _, cells in linked for cell in cells} - {REGISTER_KEY}
    blocked = {
        one.record
        for key in holders
        for one in findings_of(case, case.documents[key])
        if one.code == "broken_link" and one.blocks
    }
    told = {key: shown(released[key], case) for key in holders}
    for source, cells in linked:
        for cell in cells:
            assert (cell.key, cell.column.name, source.key, True) in doubted(case, [cell]), str(cell)
            if (holder := case.row(cell.key).document) in holders:
                assert (cell.key in blocked, told[holder][source.key].what) == (True, "deleted"), str(cell)


def test_renaming_an_item_changes_each_cell_that_names_it_and_outdates_its_release(world, released):
    items = {plain_name(row.title): row.key for row in world.case().all_rows(REGISTER_KEY)}
    naming = [cell for cell in world.cells if getattr(cell.column, "names_item", "") in ("item", "instance")]
    for cell in naming:
        change(
            world.document(REGISTER_KEY), items[plain_name(cell.value)], by=world.team.owner, name=f"New {cell.value}"
        )
    case = world.case()
    assert [case.row(cell.key)[cell.column.name] for cell in naming] == [f"New {cell.value}" for cell in naming]
    assert out_of_date(case) >= {world.subjects[cell.kind] for cell in naming}
