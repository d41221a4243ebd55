"""Several people in one worksheet, links to other documents, and a connection that breaks."""

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Add
from assessments.documents.services.editing import edit
from assessments.documents.views import pulse
from assessments.projects.models import User
from tests.browser.grid import Grid
from tests.browser.navigation import open_page
from tests.conftest import PASSWORD
from tests.steps import add, change, delete, row

pytestmark = pytest.mark.browser
EDITS = "**/edits/"


@pytest.fixture
def fha(new_document):
    document = new_document("fha")
    edit(document, [Add("failure_condition", {"function": "Brake"})] * 2, by=document.owner)
    return document


@pytest.fixture
def long_fha(fha):
    edit(fha, [Add("failure_condition", {"function": "Steer"})] * 118, by=fha.owner)
    return fha


def test_two_people_edit_one_row_and_then_one_cell(visit, team, fha):
    first, second = (Grid(visit(user, fha.get_absolute_url())) for user in (team.owner, team.approver))
    second.click("FC-001", "effect")
    second.page.keyboard.type("Over")
    first.set("FC-001", "phase", "Landing")
    second.expect("FC-001", "phase", "Landing")
    second.page.keyboard.type("run\n")
    first.expect("FC-001", "effect", "Overrun")
    assert (row(fha, "FC-001")["phase"], row(fha, "FC-001")["effect"]) == ("Landing", "Overrun")

    for theirs, choice, kept in (("Taxi", "Keep theirs", "Taxi"), ("Descent", "Use mine", "Climb")):
        second.click("FC-002", "phase")
        second.page.keyboard.type("Climb")
        first.set("FC-002", "phase", theirs)
        second.expect("FC-002", "phase", theirs)
        second.press("Enter")
        second.settle()
        assert row(fha, "FC-002")["phase"] == theirs
        expect(second.page.locator(".clash-side p")).to_have_text([theirs, "Climb"])
        second.page.get_by_role("button", name=choice).click()
        assert second.read("FC-002", "phase") == row(fha, "FC-002")["phase"] == kept


def test_others_edits_leave_scroll_and_focus_alone(visit, team, long_fha):
    fha = long_fha
    grid = Grid(visit(team.owner, f"{fha.get_absolute_url()}?select=FC-070"))
    expect(grid.cell("FC-070", "function")).to_be_in_viewport()
    grid.page.keyboard.type("Half")
    place = grid.cell("FC-070", "function").bounding_box()
    edit(fha, [Add("failure_condition", before="FC-001")] * 40, by=team.approver)
    change(fha, "FC-071", by=team.approver, classification="major")
    grid.expect("FC-071", "objective", "1e-5")
    assert grid.cell("FC-070", "function").bounding_box() == place
    grid.page.keyboard.type(" typed\n")
    grid.settle()
    assert row(fha, "FC-070")["function"] == "Half typed"


def test_a_derived_cell_that_cannot_be_fetched_again_does_not_pass_as_current(visit, team, long_fha):
    fha = long_fha
    for key in ("FC-001", "FC-120"):
        change(fha, key, classification="major")
    grid = Grid(visit(team.owner, fha.get_absolute_url()))
    grid.press("Control+End")
    grid.expect("FC-120", "objective", "1e-5")
    grid.page.route("**/worked/*", lambda route: route.abort())
    for key in ("FC-001", "FC-120"):
        change(fha, key, by=team.approver, classification="catastrophic")
    expect(grid.cell("FC-120", "objective")).to_have_css("text-decoration-line", "line-through")
    expect(grid.page.locator(".grid-status")).to_contain_text("Derived cells are not current")
    grid.press("Control+Home")
    grid.expect("FC-001", "objective", "…")
    grid.page.unroute("**/worked/*")
    grid.expect("FC-001", "objective", "1e-9")


def test_text_typed_into_a_row_that_someone_deletes_is_kept(visit, team, fha):
    grid = Grid(visit(team.approver, fha.get_absolute_url()))
    grid.page.keyboard.type("Mine")
    delete(fha, "FC-001")
    expect(grid.page.locator(".grid-row.deleted")).to_have_count(1)
    grid.press("Enter")
    grid.page.get_by_role("button", name="Restore the row").click()
    grid.settle()
    assert row(fha, "FC-001")["function"] == "Mine"


def test_typing_goes_on_without_a_connection_and_is_stored_later(visit, team, fha):
    grid = Grid(visit(team.owner, fha.get_absolute_url()))
    grid.page.route(EDITS, lambda route: route.abort())
    grid.type("FC-001", "phase", "Taxi")
    grid.type("FC-001", "phase", "Landing")
    grid.type("FC-002", "phase", "Climb")
    expect(grid.page.locator(".grid-status")).to_contain_text("2 cells kept here until the connection is back")
    grid.page.unroute(EDITS)
    grid.settle()
    assert [row(fha, key)["phase"] for key in ("FC-001", "FC-002")] == ["Landing", "Climb"]


def test_a_row_whose_answer_is_lost_is_not_added_twice(visit, team, new_document):
    fha = new_document("fha")
    grid = Grid(visit(team.owner, fha.get_absolute_url()))

    def lose_answer(route):
        route.fetch()
        route.abort()

    grid.page.route(EDITS, lose_answer, times=1)
    grid.set("", "function", "Brake")
    assert grid.keys() == ["FC-001"]
    assert [one["function"] for one in LiveCase(fha.project).all_rows(fha.key) if one.key != fha.key] == ["Brake"]


def test_text_typed_after_the_sign_in_expired_is_stored_after_the_next(visit, team, fha):
    grid = Grid(visit(team.owner, fha.get_absolute_url()))
    Session.objects.all().delete()
    grid.type("FC-001", "phase", "Taxi")
    expect(grid.page.locator(".grid-status")).to_contain_text("1 cell kept here until you sign in again")
    grid.page.reload()
    grid.page.locator("[name=login]").fill(team.owner.username)
    grid.page.locator("[name=password]").fill(PASSWORD)
    grid.press("Enter")
    Grid(grid.page)
    assert row(fha, "FC-001")["phase"] == "Taxi"


def test_links_are_picked_marked_and_shown_before_a_deletion(visit, team, new_document):
    fha, fmea = new_document("fha"), new_document("fmea")
    condition = add(fha, "failure_condition", failure_condition="Loss of braking")
    mode = add(fmea, "failure_mode", failure_mode="Stuck shut")
    grid = Grid(visit(team.owner, fmea.get_absolute_url()))
    grid.show_all_columns()
    grid.set(mode, "failure_condition", "FC-999")
    expect(grid.page.locator(".grid-note")).to_contain_text("There is no record FC-999")
    grid.press("ArrowUp", "Escape", "Alt+ArrowDown")
    grid.page.get_by_role("option", name="Loss of braking").click()
    grid.expect(mode, "failure_condition", "FC-001 Loss of braking")
    change(fha, condition, failure_condition="Weak braking")
    grid.expect(mode, "failure_condition", "FC-001 suspect Weak braking")

    conditions = Grid(visit(team.owner, fha.get_absolute_url()))
    conditions.press("Shift+Space", "Control+-")
    expect(conditions.page.locator("dialog[open]")).to_contain_text(f"{mode} in {fmea.key} causes FC-001")
    assert row(fha, condition)
    conditions.page.locator("dialog[open] .primary").click()
    grid.expect(mode, "failure_condition", "FC-001 broken")


def test_in_a_crowd_the_others_cells_show_and_the_count_of_errors_follows_ones_own(visit, team, fha):
    for number in range(pulse.CROWD):
        pulse.pulse_of(fha.project, fha.key, User.objects.create_user(f"person-{number}"))
    grid = Grid(visit(team.owner, fha.get_absolute_url()))
    count = grid.page.locator("#finding-count")
    expect(count).to_contain_text("errors")
    change(fha, "FC-002", function="Steer")
    grid.expect("FC-002", "function", "Steer")
    before = count.inner_text()
    grid.set("FC-001", "failure_condition", "No braking")
    expect(count).not_to_have_text(before)


def test_ctrl_enter_asks_before_it_replaces_what_came_while_typing(visit, team, fha):
    grid = Grid(visit(team.owner, fha.get_absolute_url()))
    grid.click("FC-001", "classification")
    grid.press("Shift+ArrowDown", *"Minor")
    change(fha, "FC-002", by=team.approver, classification="catastrophic")
    grid.expect("FC-002", "classification", "Catastrophic")
    grid.press("Control+Enter")
    grid.settle()
    assert [row(fha, key)["classification"] for key in ("FC-001", "FC-002")] == ["minor", "catastrophic"]
    expect(grid.page.locator(".grid-note")).to_contain_text("The approver changed")
    expect(grid.page.locator(".clash-side p")).to_have_text(["Catastrophic", "Minor"])


def test_a_link_is_followed_only_when_the_typed_cells_are_stored(visit, team, fha):
    grid, held = Grid(visit(team.owner, fha.get_absolute_url())), []
    grid.page.route(EDITS, lambda route: route.continue_() if held else held.append(route))
    grid.click("FC-001", "effect")
    grid.page.keyboard.type("Overrun\nVeer-off")
    open_page(grid.page, "Members")
    held[0].continue_()
    grid.page.wait_for_url("**/members/")
    assert [row(fha, key)["effect"] for key in ("FC-001", "FC-002")] == ["Overrun", "Veer-off"]
