import pytest
from playwright.sync_api import expect

from tests.browser.grid import Grid
from tests.browser.navigation import open_tab
from tests.steps import row
from tests.systems.building import condition

pytestmark = pytest.mark.browser


def state(page, name):
    return page.locator(f".state[data-name={name}]")


def open_grid(page, tab):
    open_tab(page, tab)
    return Grid(page)


def test_a_latent_monitor_is_drawn_and_its_verdict_follows_its_check(transactional_db, new_document, visit):
    fha, model, _ = map(new_document, ("fha", "markov", "ssa"))
    condition(fha)
    page = visit(model.owner, "/p/brakes/d/MK-1/")
    for name in ("ok", "part_down", "monitor_down", "unmonitored"):
        page.get_by_label("State's name").fill(name)
        page.get_by_label("Failed", exact=True).set_checked(name == "unmonitored")
        page.get_by_role("button", name="Add state").click()
        expect(state(page, name)).to_be_visible()
    arcs = (("ok", "part_down", "part"), ("ok", "monitor_down", "1e-6"), ("monitor_down", "unmonitored", "part"))
    for count, (source, target, rate) in enumerate(arcs, 1):
        state(page, source).drag_to(state(page, target))
        expect(page.get_by_label("Rate per hour")).to_be_focused()
        page.keyboard.type(f"{rate}\n")
        expect(page.locator(".transition")).to_have_count(count)
    expect(page.locator("#calculation-state")).to_contain_text("unknown parameter “part”")

    open_grid(page, "Parameters").add(name="part", value="2e-5")
    checks = open_grid(page, "Checks")
    checks.add(every="flight", repairs="part_down -> ok")
    checks.add(every="500", repairs="monitor_down -> ok")
    open_tab(page, "Details")
    page.get_by_label("The failure is evident").check()
    expect(page.get_by_text("Saved")).to_be_visible()
    open_tab(page, "Results")
    expect(page.locator("#markov-results")).to_contain_text("4.982e-9 per flight hour")

    assessment = visit(model.owner, "/p/brakes/d/SSA-1/")
    assessment.get_by_label("Take in from").select_option("FHA-1")
    assessment.get_by_role("button", name="Take in").click()
    assessment.get_by_role("button", name="Choose the evidence for FC-001").click()
    assessment.get_by_role("option", name="MK-1").click()
    verdict = assessment.locator("[data-condition=FC-001] .verdict")
    expect(verdict).to_have_text("Not met")
    open_grid(page, "Checks").set("CHK-002", "every", "50")
    expect(verdict).to_have_text("Met if independent")


def test_a_template_is_edited_on_its_diagram(transactional_db, new_document, visit):
    model = new_document("markov")
    page = visit(model.owner, "/p/brakes/d/MK-1/")
    page.get_by_role("form", name="Latent backup").get_by_role("button").click()
    expect(state(page, "lost")).to_contain_text("2.52e-8")
    page.locator(".transition[data-key=TR-004] text").click()
    page.get_by_role("button", name="Delete selected").click()
    expect(page.locator(".transition")).to_have_count(3)
    page.keyboard.press("Control+z")
    expect(page.locator(".transition")).to_have_count(4)
    assert row(model, "TR-004")["rate"] == "main"

    page.get_by_label("State's name").fill("spare")
    page.keyboard.press("Enter")
    state(page, "spare").click()
    name = page.locator("#panel [data-record=ST-005] [name=name]")
    name.fill("standby")
    name.press("Enter")
    expect(state(page, "standby")).to_be_visible()
    page.locator(".chain-canvas").click(position={"x": 2, "y": 2})
    page.keyboard.press("Control+z")
    expect(state(page, "spare")).to_be_visible()
    page.keyboard.press("Control+y")
    expect(state(page, "standby")).to_be_visible()
    states = open_grid(page, "States")
    states.press("Control+z")
    states.expect("ST-005", "name", "spare")
