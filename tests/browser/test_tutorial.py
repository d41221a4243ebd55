"""Follows docs/tutorial.md word for word."""

import math
from statistics import fmean

import pytest
from playwright.sync_api import expect

from assessments.projects.models import User
from assessments.sheets.figures import figure
from tests.browser.diagram import Diagram
from tests.browser.grid import Grid
from tests.browser.navigation import open_page, open_tab
from tests.browser.test_main_job import create, follow, pick, press, sign
from tests.conftest import PASSWORD

pytestmark = pytest.mark.browser

MODES = (
    ("Battery", "Gives no power", "2e-5", "Thrust is lost"),
    ("Motors", "One of four stops", "200 fpmh", "Thrust is lost"),
    ("Parachute", "Cannot open", "MTBF 10000 h", "No recovery"),
)


def per_flight_hour(flights_between_checks):
    parachute = fmean(-math.expm1(-1e-4 * 0.5 * flight) for flight in range(1, flights_between_checks + 1))
    return figure(-math.expm1(-2.2e-4 * 0.5) * parachute / 0.5)


def invite(page, visit, name):
    open_page(page, "Members")
    press(page, "Make an invitation link")
    colleague = visit(None, page.get_by_label("Invitation link").input_value())
    for label, text in (("Full name", name.capitalize()), ("Username", name), ("Password", PASSWORD)):
        colleague.get_by_label(label).fill(text)
    press(colleague, "Create account and join")
    colleague.wait_for_url("**/p/drone/")
    return colleague


def draw_the_tree(page):
    diagram = Diagram(page)
    diagram.enter("a", "Uncontrolled descent")
    diagram.enter("e", "The parachute cannot open", "FM-003", "never")
    diagram.enter("g", "Thrust is lost")
    diagram.enter("e", "The battery gives no power", "FM-001")
    diagram.enter("e", "A motor stops", "FM-002")
    diagram.expect_selected("E-003")


def test_a_small_drone_from_an_empty_project_to_a_released_ssa(visit):
    page = visit(User.objects.create_user("owner", password=PASSWORD, full_name="Owner"))
    follow(page, "New project")
    page.get_by_label("Name", exact=True).fill("Drone")
    page.get_by_label("Average flight (h)").fill("0.5")
    page.get_by_label("Life (flight hours)").fill("2000")
    page.get_by_label("Rule set").select_option(label="SC-VTOL Basic 1")
    press(page, "Create project")
    page.wait_for_url("**/p/drone/")

    create(page, "fha", "Drone hazards")
    grid = Grid(page)
    words = {"function": "Stay aloft", "failure_condition": "Uncontrolled descent", "phase": "All"}
    key = grid.add(**words, effect="The drone falls, and may hurt someone", classification="Hazardous")
    grid.expect(key, "objective", "1e-6")

    create(page, "fmea", "Power and recovery")
    grid = Grid(page)
    for item, mode, rate, effect in MODES:
        grid.add(item=item, failure_mode=mode, rate=rate, end_effect=effect)
    grid.expect("FM-003", "rate", "1e-4")

    create(page, "fault_tree", "Uncontrolled descent")
    draw_the_tree(page)

    create(page, "ssa", "Drone")
    press(page, "Take in")
    press(page, "Choose the evidence for FC-001")
    pick(page, "FT-1")
    result, verdict = (page.locator(f"tbody[data-condition=FC-001] .{name}") for name in ("result", "verdict"))
    expect(result).to_contain_text(per_flight_hour(4000))
    expect(verdict).to_have_text("Not met")

    page.goto("/p/drone/d/FT-1/")
    open_tab(page, "Events")
    Grid(page).set("E-001", "check_interval", "5")
    page.goto("/p/drone/d/SSA-1/")
    expect(result).to_contain_text(per_flight_hour(10))
    expect(verdict).to_have_text("Met if independent")
    open_tab(page, "Maintenance tasks")
    press(page, "Add candidates from latent failures")
    Grid(page).expect("CMR-001", "interval", "5")

    approver, authorizer = (invite(page, visit, name) for name in ("approver", "authorizer"))
    page.goto("/p/drone/d/SSA-1/")
    open_tab(page, "Details")
    for role in ("approver", "authorizer"):
        with page.expect_response("**/details/store/"):
            page.locator(f"[name={role}]").select_option(label=role.capitalize())
    follow(page, "Submit for review…")
    press(page, "Name Approver and Authorizer where none is named")
    page.get_by_label("Your password").fill(PASSWORD)
    press(page, "Sign and submit")
    sign(approver, "approver")
    sign(authorizer, "authorizer")
    expect(page.locator("#review-state")).to_have_text("Released")
    page.goto("/p/drone/d/SSA-1/")
    expect(page.get_by_role("link", name="PDF of revision 1")).to_be_visible()
