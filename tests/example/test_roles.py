import pytest

from assessments.documents.models import Thread
from assessments.projects.accounts import accept_invitation, create_token, invite
from assessments.projects.errors import Forbidden
from assessments.projects.models import Project, Role, User
from assessments.projects.services import create_project, set_role
from tests.conftest import PROFILE

SWITCH = "/p/example/example/role/"


def act_as(client, role):
    assert client.post(SWITCH, {"role": role}).status_code == 302


def actor(client, path="/p/example/members/"):
    return client.get(path).wsgi_request.user.username


def test_a_member_takes_a_role_and_comes_back(client, admin):
    act_as(client, "analyst")
    assert actor(client) == actor(client, "/api/v1/projects/example/documents/") == "example:analyst"
    act_as(client, "")
    assert actor(client) == "admin"


def test_one_person_signs_the_open_review_in_both_roles(client, admin, example):
    review = example.reviews.get(number=2)

    def sign(role):
        act_as(client, role)
        return client.post("/p/example/reviews/2/sign/", {"role": role, "hash": review.manifest_hash}).status_code

    assert sign("approver") == 409
    client.post(f"/p/example/threads/{Thread.objects.get(blocking=True).pk}/replies/", {"resolve": "yes"})
    assert sign("approver") == sign("authorizer") == 302
    signatures = review.revisions.get().signatures.order_by("id")
    assert [one.user_name for one in signatures] == ["Safety analyst", "Design reviewer", "Chief engineer"]
    assert example.documents.get(key="SSA-2").state == "released"
    assert "Open the release" in client.get("/p/example/").text


def test_outside_the_example_the_member_is_themselves(client, admin, project):
    own = create_project(slug="own", name="Own", profile=PROFILE, by=admin)
    act_as(client, "analyst")
    assert {actor(client, path) for path in ("/", "/account/", "/projects/new/", own.get_absolute_url())} == {"admin"}
    assert client.get(project.get_absolute_url()).status_code == 404
    assert "Acting as" not in client.get(own.get_absolute_url()).text


def test_an_outsider_cannot_take_a_role(client, example, team):
    client.force_login(team.outsider)
    assert client.post(SWITCH, {"role": "analyst"}).status_code == 404
    assert client.get("/p/example/").status_code == 404


def test_a_role_ends_with_the_membership(client, admin, example, team):
    set_role(example, team.reader, Role.READER, by=admin)
    client.force_login(team.reader)
    act_as(client, "analyst")
    set_role(example, team.reader, None, by=admin)
    assert client.get("/p/example/").status_code == 404


def test_another_project_with_the_same_short_name_has_no_roles(client, admin, example):
    act_as(client, "analyst")
    Project.objects.filter(pk=example.pk).update(slug="real")
    create_project(slug="example", name="My own", profile=PROFILE, by=admin)
    assert actor(client) == "admin"
    assert client.post(SWITCH, {"role": "analyst"}).status_code == 404


def test_an_unknown_role_is_refused_and_a_switch_stays_in_the_example(client, admin):
    assert client.post(SWITCH, {"role": "admin"}).status_code == 400
    assert client.post(f"{SWITCH}?next=/account/", {"role": "analyst"})["Location"] == "/p/example/"


def test_nobody_signs_in_to_a_role(client, example):
    analyst = User.objects.get(username="example:analyst")
    assert not analyst.has_usable_password()
    client.force_login(analyst)
    assert client.get("/account/")["Location"].startswith("/accounts/login/")
    assert "_auth_user_id" not in client.session


def test_a_role_gets_no_other_project_and_no_token(example, project, team):
    analyst = User.objects.get(username="example:analyst")
    with pytest.raises(Forbidden):
        accept_invitation(invite(project, Role.READER, by=team.administrator), analyst)
    with pytest.raises(Forbidden):
        create_project(slug="other", name="Other", profile=PROFILE, by=analyst)
    with pytest.raises(Forbidden):
        create_token(analyst, "A token")
