import pytest
from playwright.sync_api import expect

from tests.browser.grid import Grid
from tests.browser.navigation import open_tab
from tests.fmea.bills import BOARD
from tests.fmea.steps import rows
from tests.lineage.building import Routes

pytestmark = pytest.mark.browser


def test_from_a_bill_to_a_verdict_without_typing_a_rate(visit, team, new_document):
    routes = Routes(new_document)
    routes.assess(("or", {"description": "Supply stops"}), "major")
    fmea = routes.fmea
    page = visit(team.owner, fmea.get_absolute_url())
    open_tab(page, "Prediction")
    page.get_by_role("link", name="Import a bill").click()
    page.locator("[type=file]").set_input_files({"name": "board.csv", "mimeType": "text/csv", "buffer": BOARD.encode()})
    expect(page.get_by_role("button", name="Import")).to_be_disabled()
    page.get_by_label("Environment").select_option("GB")
    expect(page.get_by_role("button", name="Import")).to_be_enabled()
    expect(page.get_by_text("It needs a style.")).to_be_visible()
    page.get_by_label("Style of C5").select_option(label="CU (aluminium electrolytic)")
    expect(page.get_by_text("It needs a style.")).to_have_count(0)
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_text("11 in 5 rows")).to_be_visible()
    page.get_by_role("link", name="Predicted rates").click()
    page.get_by_role("link", name="C1-C4").click()
    expect(page.get_by_role("row", name="πQ")).to_contain_text("default")

    short = next(
        one.key for one in rows(fmea, "failure_mode") if (one["item"], one["failure_mode"]) == ("Q1, Q2", "Short")
    )
    open_tab(page, "Worksheet")
    Grid(page).set(short, "end_effect", "Supply stops")
    [event] = rows(routes.top, "event")
    page.goto(f"{routes.top.get_absolute_url()}event/")
    Grid(page).set(event.key, "rate_from", short)
    verdicts = visit(team.owner, f"{routes.ssa.get_absolute_url()}assessment/")
    Grid(verdicts).expect(routes.assessment, "verdict", "Met")

    page.goto(f"{fmea.get_absolute_url()}item/")
    Grid(page).set("IT-001", "environment", "AIC")
    Grid(verdicts).expect(routes.assessment, "verdict", "Not met")
