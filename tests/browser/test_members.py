from playwright.sync_api import expect


def test_the_members_page_shows_what_is_stored_and_a_member_learns_of_a_change(visit, project, team):
    members, reader = visit(team.administrator, "/p/brakes/members/"), visit(team.reader, "/p/brakes/members/")
    own = members.get_by_label("Role of The administrator")
    own.select_option("reader")
    expect(members.get_by_text("A project needs an administrator")).to_be_visible()
    expect(own).to_have_value("administrator")

    with members.expect_event("load"):
        members.get_by_label("Role of The reader").select_option("analyst")
    expect(reader.get_by_text("Your role in this project has changed")).to_be_visible()

    members.get_by_role("row", name="The reader").get_by_role("button", name="Remove").click()
    members.get_by_role("button", name="Go on").click()
    expect(reader.get_by_text("You are no longer a member")).to_be_visible()
    expect(reader.locator("#offline")).to_be_hidden()
    expect(reader.locator("#other-role")).to_be_hidden()
