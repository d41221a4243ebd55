import pytest
from playwright.sync_api import expect

from tests.browser.grid import Grid
from tests.dispatch.test_table import pumps
from tests.steps import change
from tests.systems.building import SafetyCase

pytestmark = pytest.mark.browser


def test_a_table_is_made_and_follows_its_tree(transactional_db, new_document, visit):
    case = SafetyCase(new_document, pumps(3))
    new_document("dispatch")
    verdicts = visit(case.owner, "/p/brakes/d/MMEL-1/")
    verdicts.get_by_role("button", name="Cover them").click()
    expect(verdicts.get_by_role("button", name="Cover them")).to_be_hidden()
    grid = Grid(visit(case.owner, "/p/brakes/d/MMEL-1/dispatch_candidate/"))
    grid.add(item="Pump 1", category="C")
    grid.add(item="Pump 2", category="B")
    grid.expect("MI-001", "verdict", "Met if independent")
    expect(verdicts.locator("#conclusion")).to_contain_text("1 pair must not be inoperative together")
    change(case.tree, "E-003", rate=3e-4)
    expect(verdicts.locator("#conclusion")).to_contain_text("2 are not met")
    grid.expect("MI-001", "verdict", "Not met")
