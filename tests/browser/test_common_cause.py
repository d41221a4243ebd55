import pytest
from playwright.sync_api import expect

from tests.browser.grid import Grid
from tests.browser.navigation import open_tab
from tests.commoncause.building import Aircraft
from tests.steps import add, change, row

pytestmark = pytest.mark.browser


@pytest.fixture
def case(transactional_db, new_document):
    return Aircraft(new_document)


def cell(page, cause):
    return page.locator(f'[data-cause="{cause}"] [data-condition=FC-001]')


def items_grid(page):
    page.get_by_role("button", name="Take in the conditions").click()
    expect(page.get_by_role("button", name="Take in the conditions")).to_be_hidden()
    open_tab(page, "Items")
    grid = Grid(page)
    page.get_by_role("button", name="Add the items that the models name").click()
    grid.expect("EQ-002", "item", "Blue line")
    return grid


def test_two_lines_in_one_zone_flag_the_zone_and_the_tyre_burst_until_one_is_moved(case, new_document, visit):
    zsa = new_document("zsa")
    add(zsa, "zone", number="141", name="Left wheel well")
    add(zsa, "zone", number="142", name="Right wheel well")
    page = visit(case.owner, "/p/brakes/d/ZSA-1/")
    grid = items_grid(page)
    zones = visit(case.owner, "/p/brakes/d/ZSA-1/")
    expect(cell(zones, "ZN-001")).to_have_text("?")
    for key in ("EQ-001", "EQ-002"):
        grid.set(key, "zone", "141")
    case.tyre_burst()
    risks = visit(case.owner, "/p/brakes/d/PRA-1/")
    expect(cell(zones, "ZN-001")).to_have_text("Causes")
    expect(cell(risks, "SCN-001")).to_have_text("Causes")
    expect(risks.locator(".listing")).to_contain_text("E-001 Green line leaks and E-002 Blue line leaks")

    grid.set("EQ-002", "zone", "142")
    for view, cause in ((zones, "ZN-001"), (risks, "SCN-001")):
        expect(cell(view, cause)).to_have_text("Hit")
        expect(view.locator("#conclusion")).to_contain_text("Nothing is unresolved.")


def test_two_channels_with_the_same_software_raise_a_claim(case, new_document, visit):
    new_document("cma")
    page = visit(case.owner, "/p/brakes/d/CMA-1/")
    grid = items_grid(page)
    grid.set("EQ-001", "software", "FW 2")
    grid.set("EQ-002", "software", "FW 2")
    open_tab(page, "Claims")
    claim = page.locator("[data-claim=G-001]")
    expect(claim).to_contain_text("Shared, and not answered: Software: FW 2.")

    claim.get_by_role("link", name="are independent").click()
    page.get_by_label("Resolution").select_option("modelled")
    page.get_by_label("Rate (per hour)").fill("1e-12")
    page.locator(".answer textarea").fill("From service data")
    page.get_by_role("button", name="Record the answer").click()
    expect(page.locator("[data-threat]")).to_contain_text("Resolved")
    page.get_by_label("Justification").fill("Apart from the software, which is now in the tree")
    page.get_by_role("button", name="They are independent").click()
    expect(page.locator("#conclusion")).to_contain_text("Nothing is unresolved.")


def test_two_people_who_resolve_one_claim_see_both_answers(case, team, visit):
    cma = case.common_modes()
    mine, theirs = (visit(one, "/p/brakes/d/CMA-1/claims/?claim=G-001") for one in (team.owner, team.approver))
    mine.locator(".answer textarea").fill("Two teams wrote it")
    theirs.get_by_label("Resolution").select_option("unacceptable")
    theirs.locator(".answer textarea").fill("One compiler")
    theirs.get_by_role("button", name="Record the answer").click()
    expect(mine.locator(".behind .answer textarea")).to_have_value("Two teams wrote it")
    mine.get_by_role("button", name="Record the answer").click()
    expect(mine.locator(".clash-side p")).to_have_text(
        ["Not acceptable: One compiler", "Prevented: Two teams wrote it"]
    )
    mine.get_by_role("button", name="Use mine").click()
    expect(mine.locator("[data-threat]")).to_contain_text("Resolved Two teams wrote it")

    def decide(page, text, button):
        page.get_by_label("Justification").fill(text)
        page.get_by_role("button", name=button).click()

    decide(theirs, "They share a bus", "They are not")
    expect(theirs.locator("[data-claim]")).to_be_visible()
    decide(mine, "Segregated", "They are independent")
    mine.get_by_role("button", name="Keep theirs").click()
    expect(mine.get_by_label("Justification")).to_have_value("They share a bus")
    change(cma, "CL-001", by=team.approver, justification="They share a connector")
    decide(mine, "Segregated", "They are independent")
    mine.get_by_role("button", name="Use mine").click()
    expect(mine.locator("[data-claim]")).to_be_visible()
    assert (row(cma, "CL-001")["conclusion"], row(cma, "CL-001")["justification"]) == ("holds", "Segregated")
