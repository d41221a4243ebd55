import hmac
import time
from base64 import b32decode
from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test import Client

from assessments.projects.errors import Forbidden, TooManyAttempts
from assessments.projects.identity import confirm_identity
from tests.conftest import PASSWORD


def sign_in(client, password=PASSWORD):
    return client.post("/accounts/login/", {"login": "owner", "password": password})


def signed_in(client):
    return client.get("/account/").status_code == 200


def code_of(secret):
    """RFC 6238."""
    mac = hmac.digest(b32decode(secret), int(time.time() // 30).to_bytes(8), "sha1")
    return f"{(int.from_bytes(mac[mac[-1] & 15 :][:4]) & 0x7FFFFFFF) % 10**6:06}"


def test_after_five_wrong_passwords_even_the_right_one_does_not_sign_in(client, team):
    for _ in range(5):
        sign_in(Client(), "a guess")
    assert "Too many failed" in sign_in(client).text
    assert not signed_in(client)


def test_after_five_wrong_passwords_nothing_is_signed_until_time_has_passed(team):
    for _ in range(5):
        confirm_identity(team.owner, PASSWORD)
        with pytest.raises(Forbidden, match="not your password"):
            confirm_identity(team.owner, "a guess")
    with pytest.raises(TooManyAttempts):
        confirm_identity(team.owner, PASSWORD)
    confirm_identity(team.approver, PASSWORD)
    with connection.cursor() as cursor:
        cursor.execute("UPDATE shared_cache SET expires = %s", [datetime(2020, 1, 1, tzinfo=UTC)])
    confirm_identity(team.owner, PASSWORD)


def test_with_a_second_factor_the_password_alone_is_not_enough(client, team):
    sign_in(client)
    client.post("/accounts/reauthenticate/", {"password": PASSWORD})
    secret = client.get("/accounts/2fa/totp/activate/").context["form"].secret
    client.post("/accounts/2fa/totp/activate/", {"code": code_of(secret)})
    elsewhere = Client()
    assert sign_in(elsewhere)["Location"] == "/accounts/2fa/authenticate/"
    elsewhere.post("/accounts/2fa/authenticate/", {"code": "abcdef"})
    assert not signed_in(elsewhere)
    elsewhere.post("/accounts/2fa/authenticate/", {"code": code_of(secret)})
    assert signed_in(elsewhere)


def test_no_page_replaces_a_password_without_the_old_one(client, team):
    client.force_login(team.owner)
    for path in ("/accounts/password/reset/", "/accounts/password/set/", "/accounts/email/"):
        assert client.get(path).status_code == 404


def test_a_token_is_made_only_for_a_project_of_ones_own(client, project, team):
    for user, status in ((team.outsider, 400), (team.reader, 200)):
        client.force_login(user)
        made = client.post("/account/tokens/", {"name": "Script", "scope": "read", "project": "brakes"})
        assert made.status_code == status
    assert [(token.scope, token.project) for token in team.reader.tokens.all()] == [("read", project)]
