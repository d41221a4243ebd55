import pytest
from django.db import transaction
from playwright.sync_api import expect

from assessments.documents.calculation.calculations import calculate_now
from tests.proposals.building import cell, compared, in_copy
from tests.steps import change
from tests.systems.building import SafetyCase, fixed

pytestmark = pytest.mark.browser


def test_a_proposal_is_opened_followed_settled_and_merged(transactional_db, new_document, visit):
    case = SafetyCase(new_document, ("and", fixed(1e-5), fixed(1e-5)))
    page = visit(case.owner, f"/p/{case.project.slug}/d/FT-1/history/")
    page.get_by_role("button", name="Propose…").click()
    page.get_by_label("Name of the proposal").fill("Cheaper")
    page.keyboard.press("Enter")
    page.wait_for_url("**-cheaper/d/FT-1/history/")
    page.get_by_role("link", name="Compare and merge").click()
    expect(page.locator("#summary")).to_contain_text("It changes nothing yet")
    own = in_copy(proposal := case.project.proposals.get(), case.tree)
    # Together, so that the test does not wait for the worker to start.
    with transaction.atomic():
        change(own, "E-001", probability=1e-2)
        calculate_now(own.project)
    expect(page.locator("#summary")).to_contain_text("1 objective would get another verdict")
    with transaction.atomic():
        change(case.tree, "E-001", probability=2e-5)
        compared(proposal)
    page.get_by_role("button", name="Keep the proposal's").click()
    expect(page.locator("#summary")).to_contain_text("Settled conflicts")
    compared(proposal)
    expect(page.locator("#summary")).to_contain_text("1 objective would get a worse verdict")
    page.get_by_label("Comment", exact=True).fill("Not sent yet")
    page.get_by_role("button", name="Merge", exact=True).click()
    with page.expect_navigation():
        page.get_by_role("dialog", name="Merge it into the project?").get_by_role("button", name="Go on").click()
    expect(page.get_by_role("button", name="Undo the merge")).to_be_visible()
    expect(page.get_by_label("Comment", exact=True)).to_have_value("Not sent yet")
    assert cell(case.project, "E-001", "probability") == 1e-2
