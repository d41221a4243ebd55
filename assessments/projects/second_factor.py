"""Keeps someone who must have a second factor, and has none, to the pages that set one up."""

from collections.abc import Callable

from allauth.mfa.models import Authenticator
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from assessments.projects.errors import Forbidden
from assessments.projects.refusals import from_script, shown

View = Callable[[HttpRequest], HttpResponse]
_OPEN = ("/accounts/", "/healthz", "/readyz")
_ASKED = "Your account needs a second factor. Set up an authenticator app to go on."


def require_second_factor(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        if (
            request.path.startswith(_OPEN)
            or not getattr(request.user, "needs_second_factor", False)
            or Authenticator.objects.filter(user=request.user.pk, type=Authenticator.Type.TOTP).exists()
        ):
            return get_response(request)
        # A script would follow a redirect, and take the page there for a saved edit.
        if request.method != "GET" or from_script(request):
            return shown(request, Forbidden(_ASKED))
        if not messages.get_messages(request):
            messages.info(request, _ASKED)
        return redirect("mfa_activate_totp")

    return middleware
