from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from assessments.projects.access import signed_in
from assessments.projects.accounts import create_token
from assessments.projects.forms import cleaned
from assessments.projects.models import User


class PersonForm(forms.Form):
    full_name = forms.CharField(label="Full name", max_length=150, help_text="As it is printed under your signature.")
    email = forms.EmailField(label="E-mail", required=False)


class TokenForm(forms.Form):
    name = forms.CharField(label="Name", max_length=100)


def account(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    if request.method == "POST":
        User.objects.filter(pk=user.pk).update(**cleaned(PersonForm(request.POST)))
        return HttpResponse(status=204)
    form = PersonForm(initial={"full_name": user.full_name, "email": user.email})
    return render(request, "account/account.html", {"form": form, "tokens": user.tokens.order_by("id")})


@require_POST
def new_token(request: HttpRequest) -> HttpResponse:
    secret = create_token(signed_in(request), **cleaned(TokenForm(request.POST)))
    return render(request, "account/token.html", {"secret": secret})


@require_POST
def revoke_token(request: HttpRequest, token_id: int) -> HttpResponse:
    signed_in(request).tokens.filter(pk=token_id).delete()
    return redirect("account")
