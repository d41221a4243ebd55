"""OpenID Connect. The provider says who someone is; only an invitation lets them in."""

import time
from typing import Any

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter, get_adapter
from allauth.socialaccount.models import SocialAccount
from django.conf import settings
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import Resolver404, resolve
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST
from requests import RequestException

from assessments.projects.access import signed_in
from assessments.projects.accounts import accept_invitation, find_invitation
from assessments.projects.errors import Forbidden, Refused
from assessments.projects.identity import new_proof
from assessments.projects.models import User

PROOF = "signing_proof"
# How far the provider's clock may be behind ours.
CLOCK_SECONDS = 30


class ProviderAway(Refused):
    status = 502

    def __init__(self) -> None:
        super().__init__("The single sign-on provider cannot be reached. Tell whoever runs this server.")


def _invitation_secret(login: Any) -> str:
    try:
        match = resolve(login.state.get("next") or "/")
        if match.url_name == "join":
            return match.kwargs["secret"]
    except Resolver404:
        pass
    raise Forbidden(
        "You have no account here yet. Open the invitation link that a project's administrator sent you. "
        "If you have an account with a password, sign in with it and connect single sign-on under Your account."
    )


class SingleSignOnAdapter(DefaultSocialAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest, sociallogin: Any) -> bool:
        return bool(find_invitation(_invitation_secret(sociallogin)))

    def populate_user(self, request: HttpRequest, sociallogin: Any, data: dict[str, Any]) -> User:
        user = super().populate_user(request, sociallogin, data)
        user.full_name = (data.get("name") or "")[:150]
        # An address identifies nobody here, so two accounts may share one.
        sociallogin.email_addresses = []
        return user

    def is_auto_signup_allowed(self, request: HttpRequest, sociallogin: Any) -> bool:
        sociallogin.email_addresses = []
        return True

    @transaction.atomic
    def save_user(self, request: HttpRequest, sociallogin: Any, form: object = None) -> User:
        user = super().save_user(request, sociallogin, form)
        sociallogin.state["next"] = accept_invitation(_invitation_secret(sociallogin), user).get_absolute_url()
        return user

    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        if asked_at := (sociallogin.state.get("data") or {}).get("confirming_since"):
            _give_proof(request, sociallogin, asked_at)
            raise ImmediateHttpResponse(redirect(sociallogin.state["next"]))
        # Else whoever finds an open browser could add an identity of their own, and sign with it.
        connecting = sociallogin.state.get("process") == "connect"
        if connecting and SocialAccount.objects.filter(user=signed_in(request)).exists():
            raise Forbidden("Your account has single sign-on already.")

    def get_connect_redirect_url(self, request: HttpRequest, socialaccount: object) -> str:
        return "/account/"


def _give_proof(request: HttpRequest, login: Any, asked_at: float) -> None:
    user = signed_in(request)
    if not login.is_existing or login.user != user:
        raise Forbidden(f"The provider confirmed someone other than {user}.")
    signed_in_at = login.account.extra_data.get("id_token", {}).get("auth_time")
    if not isinstance(signed_in_at, int | float) or signed_in_at < asked_at - CLOCK_SECONDS:
        raise Forbidden("The provider did not ask you to sign in again, so it does not confirm who is signing.")
    request.session[PROOF] = new_proof(user)


@require_POST
def confirm(request: HttpRequest) -> HttpResponse:
    """Sends the signer to the provider, which must ask for their credentials again."""
    if not settings.OIDC_URL:
        raise Http404
    back = request.POST.get("next", "")
    try:
        return (
            get_adapter()
            .get_provider(request, "sso")
            .redirect(
                request,
                "login",
                next_url=back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else "/",
                data={"confirming_since": time.time()},
                auth_params={"prompt": "login", "max_age": "0"},
            )
        )
    except RequestException:
        raise ProviderAway from None
