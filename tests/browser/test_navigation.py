import pytest
from playwright.sync_api import expect

from tests.steps import add

pytestmark = pytest.mark.browser


def test_an_fmea_opens_on_what_matters_and_its_other_tabs_are_reached_by_keyboard(visit, team, new_document):
    fmea = new_document("fmea")
    words = dict.fromkeys(("item", "designator", "failure_mode", "local_effect", "next_effect", "end_effect"), "Word")
    add(fmea, "failure_mode", **words, severity="Major", rate=1e-6, cause="Wear")
    page = visit(team.owner, fmea.get_absolute_url(), viewport={"width": 1280, "height": 800})
    for name in ("Item", "Failure mode", "End effect", "Severity", "Failure rate"):
        expect(page.get_by_role("columnheader", name=name).first).to_be_in_viewport(ratio=1)
    bar = page.get_by_role("navigation", name="Views of this document")
    expect(bar.get_by_role("link")).to_have_count(5)
    bar.locator("summary").press("Enter")
    page.keyboard.press("ArrowDown")
    expect(bar.get_by_role("link", name="Groups")).to_be_focused()
    page.keyboard.press("Escape")
    expect(bar.get_by_role("link")).to_have_count(5)
    page.keyboard.press("ArrowUp")
    # Someone's edit draws the bar again, and the menu stays as it is.
    add(fmea, "failure_mode", item="Without a mode")
    expect(page.locator("#finding-count")).to_contain_text("error")
    expect(bar.get_by_role("link", name="History")).to_be_focused()
    page.keyboard.press("Enter")
    expect(bar.locator("> [aria-current]")).to_have_text("History")
