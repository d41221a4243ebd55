import pytest
from playwright.sync_api import expect

from tests.browser.grid import Grid
from tests.fmea.steps import mode

pytestmark = pytest.mark.browser


def test_an_fmes_is_made_follows_its_source_and_opens_onto_it(visit, team, new_document):
    fmea, fmes = new_document("fmea", "Supply"), new_document("fmes", "Summary")
    mode(fmea, "Open", rate=1e-6, end_effect="Shuts down")
    mode(fmea, "Short", rate=2e-6, end_effect="Shuts down")
    page = visit(team.owner, fmes.get_absolute_url())
    page.get_by_label("FMEA-1 Supply").check()
    page.get_by_role("button", name="Summarise").click()
    line = page.locator("summary", has_text="Shuts down")
    expect(line).to_contain_text("3e-6")
    mode(fmea, "Drift", rate=5e-7, end_effect="Ripple")
    expect(line).to_contain_text("unknown")
    page.get_by_role("button", name="Add the missing rows").click()
    expect(line).to_contain_text("3e-6")
    line.click()
    page.get_by_role("link", name="FM-002").click()
    Grid(page).expect("FM-002", "failure_mode", "Short")


def test_a_part_type_brings_modes_and_the_matrix_leads_to_them(visit, team, new_document):
    fmea = new_document("fmea", "Supply")
    page = visit(team.owner, f"/p/brakes/d/{fmea.key}/item/")
    Grid(page).add(name="R1", part_type="Resistor", rate="10 FIT")
    page.get_by_role("link", name="Worksheet").click()
    page.get_by_label("Layout").select_option(label="FMECA")
    worksheet = Grid(page)
    worksheet.set("FM-003", "mode_ratio", "10 %")
    worksheet.set("FM-003", "severity", "Major")
    worksheet.expect("FM-003", "mode_rate", "1e-9")
    page.get_by_role("link", name="Criticality").click()
    page.locator(".matrix").get_by_role("link", name="1", exact=True).click()
    worksheet.expect("FM-003", "failure_mode", "Short")
    assert worksheet.keys() == ["FM-003"]
