import pytest
from playwright.sync_api import expect

from assessments.projects.errors import Busy
from tests.steps import add, row

pytestmark = pytest.mark.browser


def test_a_form_and_a_cell_are_sent_again_when_the_server_was_busy(transactional_db, new_document, visit):
    fmea = new_document("fmea")
    key = add(fmea, "failure_mode", item="Pump", failure_mode="Seized")
    page = visit(fmea.owner, f"/p/brakes/r/{key}/")
    posted = []

    def busy_at_first(route):
        if route.request.method == "POST":
            posted.append(route.request.url)
            if posted.count(route.request.url) == 1:
                # Only the code counts. With its true status, the fixture would take it for a fault of the server.
                return route.fulfill(status=409, json=Busy().to_json())
        return route.continue_()

    page.route("**/*", busy_at_first)
    page.evaluate(
        """async (key) => {
          const { setCells } = await import(new URL("api.js", document.querySelector("[src$='/shell.js']").src));
          await setCells(key, { cause: "Wear" }, { cause: "" });
        }""",
        key,
    )
    assert row(fmea, key)["cause"] == "Wear"

    page.goto("/account/")
    page.locator("[name=full_name]").fill("Another Name")
    page.locator("[name=full_name]").blur()
    expect(page.get_by_text("Saved", exact=True)).to_be_visible()
    fmea.owner.refresh_from_db()
    assert (fmea.owner.full_name, len(posted)) == ("Another Name", 4)
