"""The operator's page of accounts, and the page to which a reset link leads."""

from allauth.mfa.models import Authenticator
from django.contrib import messages
from django.contrib.auth.forms import SetPasswordForm
from django.contrib.auth.views import PasswordResetConfirmView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.views.decorators.http import require_POST

from assessments.projects import operating
from assessments.projects.access import signed_in
from assessments.projects.models import AccountChange, User

MOST_CHANGES_SHOWN = 50


def accounts(request: HttpRequest) -> HttpResponse:
    operating.require_operator(operator := signed_in(request))
    if request.method == "POST":
        operating.require_second_factor_of_all(by=operator)
        return redirect("accounts")
    context = {
        "people": operating.people().order_by("-is_active", "username"),
        "with_factor": set(Authenticator.objects.filter(type=Authenticator.Type.TOTP).values_list("user", flat=True)),
        "all_need": operating.all_need_a_second_factor(),
        "changes": AccountChange.objects.select_related("user", "by").order_by("-id")[:MOST_CHANGES_SHOWN],
    }
    return render(request, "account/accounts.html", context)


@require_POST
def change_account(request: HttpRequest, user_id: int) -> HttpResponse:
    operating.require_operator(operator := signed_in(request))
    user, act = get_object_or_404(operating.people(), pk=user_id), request.POST.get("act", "")
    if act == AccountChange.Act.RESET:
        link = operating.reset_password(user, request.build_absolute_uri("/").rstrip("/"), by=operator)
        return render(request, "account/reset_link.html", {"link": link, "person": user})
    operating.change_account(user, act, by=operator)
    return redirect("accounts")


class ChoosePassword(PasswordResetConfirmView):
    template_name = "account/choose_password.html"
    success_url = reverse_lazy("account_login")

    def form_valid(self, form: "SetPasswordForm[User]") -> HttpResponse:
        form.user.account_changes.create(act=AccountChange.Act.CHOSEN)
        messages.success(self.request, "Your password is changed. Sign in with it.")
        return super().form_valid(form)
