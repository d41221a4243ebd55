import pytest
from playwright.sync_api import expect

from assessments.projects.models import User

pytestmark = pytest.mark.browser


def test_an_operator_resets_a_password_and_requires_a_second_factor(visit, project, team):
    page = visit(User.objects.create_superuser("operator"))
    page.get_by_role("link", name="Accounts").click()
    row = page.get_by_role("row", name="The reader")
    row.get_by_role("button", name="Require a factor").click()
    expect(row).to_contain_text("None, required")
    row.get_by_role("button", name="Reset password").click()
    reader = visit(None, page.get_by_label("Reset link").input_value())
    for field in reader.locator("input[type=password]").all():
        field.fill("quite another password")
    reader.get_by_role("button", name="Change the password").click()
    reader.get_by_label("Username").fill("reader")
    reader.get_by_label("Password").fill("quite another password")
    reader.get_by_role("button", name="Sign in").click()
    expect(reader.get_by_text("Your account needs a second factor")).to_be_visible()
