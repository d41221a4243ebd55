import pytest
from playwright.sync_api import expect

from tests.browser.navigation import open_tab
from tests.faulttrees.app.trees import plant
from tests.steps import change
from tests.systems.building import evident, latent

pytestmark = pytest.mark.browser


def test_a_result_follows_an_edit_and_can_be_questioned(visit, team, new_document):
    shape = ("and", evident(1e-5, description="Pump fails"), latent(2e-6, 1000, description="Standby valve stuck"))
    tree = plant(new_document("fault_tree"), shape, evident_top=True)
    page = visit(team.owner, "/p/brakes/d/FT-1/results/")
    judged = page.locator(".judged")
    expect(judged).to_contain_text("5.02e-8 per flight")
    change(tree, "E-001", rate=1e-4)
    expect(judged).to_contain_text("5.02e-7 per flight")
    expect(judged).not_to_contain_text("stale")

    open_tab(page, "Studies")
    page.get_by_role("link", name="Longest interval").click()
    page.get_by_label("Standby valve stuck").check()
    page.get_by_label("Objective").fill("5e-8")
    page.get_by_role("button", name="Calculate").click()
    # 1e-4 × 5 × 2e-6 × (T + 5) / 2 ≤ 5e-8 up to T = 95 h.
    expect(page.locator("#study-answer .big-figure")).to_have_text("95 h")

    page.get_by_role("button", name="Keep in this document").click()
    kept = page.locator(".calculated")
    kept.get_by_role("link", name="Change").click()
    page.get_by_label("Objective (per flight)").fill("1e-7")
    page.keyboard.press("Tab")
    expect(kept.locator(".big-figure")).to_have_text("195 h")

    open_tab(page, "Results")
    page.get_by_role("button", name="Convert to dependence diagram").click()
    page.get_by_role("dialog").locator(".primary").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("DD-1")
