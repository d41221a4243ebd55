"""The operator's page of accounts."""

import re
from datetime import datetime, timedelta

import pytest
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.test import Client

from assessments.projects.accounts import create_account, create_token
from assessments.projects.models import AccountChange, User
from tests.conftest import PASSWORD

NEW = "quite another password"


def client_of(user):
    client = Client()
    client.force_login(user)
    return client


@pytest.fixture
def act(team, project):
    operator = client_of(User.objects.create_superuser("operator", password=PASSWORD))

    def do(user, what):
        return operator.post(f"/operator/accounts/{user.pk}/", {"act": what})

    do.client = operator
    return do


def choose(link, password=NEW):
    client = Client()
    page = client.get(link, follow=True)
    return client.post(page.request["PATH_INFO"], {"new_password1": password, "new_password2": password})


def link_in(text):
    return re.search(r"/reset/[\w/-]+", text)[0]


def password_is(user, password):
    return User.objects.get(pk=user.pk).check_password(password)


@pytest.mark.parametrize("what", AccountChange.Act.values)
def test_a_projects_administrator_is_no_operator(team, project, what):
    client = client_of(team.administrator)
    assert client.post(f"/operator/accounts/{team.owner.pk}/", {"act": what}).status_code == 403
    assert {client.get("/operator/accounts/").status_code, client.post("/operator/accounts/").status_code} == {403}
    assert not AccountChange.objects.exists()


def test_a_deactivated_person_loses_session_and_tokens_until_reactivated(act, team):
    browser, token = client_of(team.owner), {"Authorization": f"Bearer {create_token(team.owner, 'A script')}"}

    def answers():
        return browser.get("/p/brakes/").status_code, Client().get("/api/v1/projects/", headers=token).status_code

    act(team.owner, "deactivated")
    assert answers() == (302, 401)
    assert "Deactivated" in act.client.get("/operator/accounts/").text
    act(team.owner, "reactivated")
    assert answers() == (200, 200)


def test_an_operator_cannot_shut_themselves_out(act):
    assert act(User.objects.get(username="operator"), "deactivated").status_code == 400
    assert act.client.get("/operator/accounts/").status_code == 200


def test_a_reset_link_works_once_ends_other_sessions_and_is_shown_to_its_subject(act, team):
    browser, link = client_of(team.owner), link_in(act(team.owner, "reset").text)
    assert "too short" in choose(link, "short").text
    assert password_is(team.owner, PASSWORD)
    assert choose(link).status_code == 302
    assert "has been used" in choose(link, "yet another password").text
    assert password_is(team.owner, NEW)
    assert browser.get("/p/brakes/").status_code == 302
    own = client_of(User.objects.get(pk=team.owner.pk)).get("/account/").text
    assert "reset link made" in own and "by operator" in own and "new password chosen" in own


def test_a_reset_link_lasts_a_day(act, team, monkeypatch):
    link = link_in(act(team.owner, "reset").text)
    monkeypatch.setattr(PasswordResetTokenGenerator, "_now", lambda _: datetime.now() + timedelta(hours=25))
    assert "has expired" in choose(link).text
    assert password_is(team.owner, PASSWORD)


def test_where_there_is_mail_only_its_subject_gets_the_link(act, team, settings, mailoutbox):
    settings.SENDS_MAIL = True
    User.objects.filter(pk=team.owner.pk).update(email="owner@example.com")
    assert "/reset/" not in act(team.owner, "reset").text
    [mail] = mailoutbox
    assert mail.to == ["owner@example.com"]
    choose(link_in(mail.body))
    assert password_is(team.owner, NEW)


def test_a_required_second_factor_comes_before_any_work(act, team):
    browser = client_of(team.owner)
    act(team.owner, "factor_required")
    assert browser.get("/p/brakes/")["Location"] == "/accounts/2fa/totp/activate/"
    refused = browser.post("/api/v1/projects/brakes/documents/", {}, content_type="application/json")
    assert (refused.status_code, refused.json()["code"]) == (403, "forbidden")
    TOTP.activate(team.owner, generate_totp_secret())
    assert browser.get("/p/brakes/").status_code == 200
    act(team.owner, "factor_removed")
    assert browser.get("/p/brakes/").status_code == 302
    act(team.owner, "factor_optional")
    assert browser.get("/p/brakes/").status_code == 200


def test_while_all_need_a_second_factor_so_does_a_newcomer(act):
    assert not create_account(username="early", full_name="Early", password=NEW).needs_second_factor
    act.client.post("/operator/accounts/")
    assert create_account(username="late", full_name="Late", password=NEW).needs_second_factor
    assert not User.objects.filter(needs_second_factor=False).exists()
