import pytest
from playwright.sync_api import expect

from tests.browser.grid import Grid
from tests.browser.test_import import choose
from tests.steps import add

pytestmark = pytest.mark.browser

REMOVALS = b"""P/N,Quarter,Flight hours,Unscheduled removals
4711-02,2031 Q1,6000,0
4711-02,2031 Q2,17000,1
4711-02,2031 Q3,26000,3
4711-02,2031 Q4,31000,2
"""


def test_removals_are_imported_and_held_against_the_prediction(transactional_db, new_document, visit, team):
    fmea = new_document("fmea")
    pump = add(fmea, "item", name="Pump", part_number="4711-02", rate=5e-6, governs="prediction")
    page = visit(team.owner, "/p/brakes/d/FMEA-1/import/service_period/")
    choose(page, "removals.csv", REMOVALS)
    page.get_by_role("button", name="Import", exact=True).click()
    Grid(page).expect("SVC-004", "counts_for", pump)
    page.get_by_role("link", name="Compare with the predictions").click()
    expect(page.get_by_role("row", name="Pump")).to_contain_text("7.5e-5")
    expect(page.get_by_role("row", name="Pump")).to_contain_text("Significantly worse")
    expect(page.get_by_role("img", name="Pump in service")).to_be_visible()
