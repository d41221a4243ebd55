"""Those of django-allauth's pages that are open.

The others keep their names, which its templates need, and answer 404. Resetting one's own password is among them:
the password signs documents, and whoever finds an open browser can change the address. An operator starts a reset.
"""

from importlib import import_module
from typing import NoReturn

from django.http import Http404, HttpRequest
from django.urls import URLPattern, URLResolver, include, path

from assessments.projects import single_sign_on

OPEN = {
    "account_login",
    "account_logout",
    "account_inactive",
    "account_reauthenticate",
    "account_change_password",
    "openid_connect_login",
    "openid_connect_callback",
}


def closed(request: HttpRequest, **parts: str) -> NoReturn:
    raise Http404


def _only_open(patterns: list[URLPattern | URLResolver]) -> list[URLPattern | URLResolver]:
    kept: list[URLPattern | URLResolver] = []
    for one in patterns:
        if isinstance(one, URLResolver):
            kept.append(URLResolver(one.pattern, _only_open(one.url_patterns)))
        elif one.name:
            kept.append(
                one
                if one.name in OPEN or one.name.startswith("mfa_")
                else URLPattern(one.pattern, closed, name=one.name)
            )
    return kept


urlpatterns = [
    path("confirm/", single_sign_on.confirm, name="confirm-identity"),
    path("", include(_only_open(import_module("allauth.urls").urlpatterns))),
]
