from django import forms
from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.core.mail import send_mail
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from assessments.projects import accounts
from assessments.projects.access import administers, project_or_404, require_role, signed_in
from assessments.projects.forms import cleaned
from assessments.projects.models import Role, User
from assessments.projects.services import set_role


class RoleForm(forms.Form):
    role = forms.ChoiceField(label="Role", choices=Role, required=False)


class InvitationForm(forms.Form):
    role = forms.ChoiceField(label="Role", choices=Role)
    email = forms.EmailField(label="E-mail", required=False)


class AccountForm(forms.Form):
    full_name = forms.CharField(label="Full name", max_length=150, help_text="As it is printed under your signature.")
    username = forms.CharField(label="Username", max_length=150)
    password = forms.CharField(
        label="Password",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="At least 10 characters. You also sign documents with it.",
    )


def members(request: HttpRequest, slug: str) -> HttpResponse:
    project = project_or_404(request, slug)
    context = {
        "project": project,
        "memberships": project.original.memberships.select_related("user"),
        "invitations": accounts.open_invitations().filter(project=project).order_by("id"),
        "roles": Role.choices,
        "is_administrator": administers(project, signed_in(request)),
        "sends_mail": settings.SENDS_MAIL,
    }
    return render(request, "projects/members.html", context)


@require_POST
def member(request: HttpRequest, slug: str, user_id: int) -> HttpResponse:
    project = project_or_404(request, slug)
    user = get_object_or_404(User, memberships__project=project, pk=user_id)
    role = cleaned(RoleForm(request.POST))["role"]
    set_role(project, user, Role(role) if role else None, by=signed_in(request))
    return redirect("members", slug) if role or user != request.user else redirect("projects")


@require_POST
def invite(request: HttpRequest, slug: str) -> HttpResponse:
    project = project_or_404(request, slug)
    given = cleaned(InvitationForm(request.POST))
    secret = accounts.invite(project, Role(given["role"]), email=given["email"], by=signed_in(request))
    link = accounts.invitation_link(request, secret)
    mailed = 0
    if settings.SENDS_MAIL and given["email"]:
        text = f"{request.user} invites you to the project {project} in Wingspar:\n\n{link}\n"
        mailed = send_mail("An invitation to Wingspar", text, None, [given["email"]], fail_silently=True)
    return render(request, "projects/invited.html", {"link": link, "email": given["email"], "mailed": mailed})


@require_POST
def withdraw_invitation(request: HttpRequest, slug: str, invitation_id: int) -> HttpResponse:
    project = project_or_404(request, slug)
    require_role(project, signed_in(request), Role.ADMINISTRATOR)
    project.invitations.filter(pk=invitation_id, accepted_by=None).delete()
    return redirect("members", slug)


@login_not_required
def join(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = accounts.find_invitation(secret)
    if request.method != "POST":
        return render(request, "projects/join.html", {"invitation": invitation, "form": AccountForm()})
    if isinstance(request.user, User):
        return redirect(accounts.accept_invitation(secret, request.user))
    with transaction.atomic():
        user = accounts.create_account(**cleaned(AccountForm(request.POST)), email=invitation.email)
        project = accounts.accept_invitation(secret, user)
    login(request, user, backend=settings.AUTHENTICATION_BACKENDS[0])
    return redirect(project)
