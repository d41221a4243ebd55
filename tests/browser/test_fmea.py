import re

import pytest
from playwright.sync_api import expect

from tests.browser.grid import Grid
from tests.browser.navigation import open_tab
from tests.fmea.steps import mode
from tests.steps import add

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
    open_tab(page, "Worksheet")
    page.get_by_label("Layout").select_option(label="FMECA")
    worksheet = Grid(page)
    worksheet.set("FM-003", "mode_ratio", "10 %")
    worksheet.set("FM-003", "severity", "Major")
    worksheet.expect("FM-003", "mode_rate", "1e-9")
    open_tab(page, "Criticality")
    page.locator(".matrix").get_by_role("link", name="1", exact=True).click()
    worksheet.expect("FM-003", "failure_mode", "Short")
    assert worksheet.keys() == ["FM-003"]


def test_the_tabs_fit_on_one_line_and_fleet_data_leads_to_the_choice_of_source(visit, team, new_document):
    fmea = new_document("fmea", "Supply")
    add(fmea, "item", name="Pump", rate=5e-6)
    for number in range(12):
        add(fmea, "service_period", item=f"Pump {number}" if number else "Pump", hours=6000, removals=0)
    page = visit(team.owner, f"/p/brakes/d/{fmea.key}/table_figure/")
    page.set_viewport_size({"width": 1440, "height": 900})
    tabs = page.get_by_role("navigation", name="Views of this document").get_by_role("link")
    expect(page.locator("#finding-count")).to_contain_text(re.compile(r"\d\d errors"))
    assert len(set(tabs.evaluate_all("links => links.map((one) => one.offsetTop)"))) == 1
    open_tab(page, "Fleet data")
    expect(page.get_by_role("link", name="Help")).to_have_attribute("href", re.compile("/fleet-data/$"))
    page.get_by_role("link", name="Compare with the predictions").click()
    page.get_by_role("link", name="Choose what governs").click()
    expect(page.get_by_role("columnheader", name="Governing source")).to_be_in_viewport(ratio=1)
