import pytest
from playwright.sync_api import expect

from tests.steps import add, change

pytestmark = pytest.mark.browser


def test_the_side_panel_never_overwrites_a_colleagues_value(visit, new_document, team):
    fmea = new_document("fmea")
    add(fmea, "failure_mode", failure_mode="Open", rate=1e-6)
    page = visit(team.owner, "/p/brakes/d/FMEA-1/history/?select=FM-001")
    rate = page.locator("#panel [name=rate]")
    rate.fill("2e-6")
    change(fmea, "FM-001", rate=5e-6, failure_mode="Short", by=team.approver)
    expect(page.locator("#panel h2")).to_have_text("Short")
    rate.press("Enter")
    expect(page.locator("#panel")).to_contain_text("The approver changed this record")
    expect(rate).to_have_value("2e-6")
    rate.press("Escape")
    expect(rate).to_have_value("5e-6")
