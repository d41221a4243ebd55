"""Accounts, invitations and API tokens. A secret is shown once; only its hash is kept."""

import hashlib
import secrets
from datetime import timedelta

from allauth.account.adapter import DefaultAccountAdapter
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from assessments.projects.access import has_role, refuse_proposals, require_own_account, require_role
from assessments.projects.errors import Problem, Refused
from assessments.projects.models import Invitation, Membership, Project, Role, Token, User
from assessments.projects.operating import all_need_a_second_factor
from assessments.projects.services import role_changes

INVITATION_LASTS = timedelta(days=14)


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False  # only an invitation makes an account

    def add_message(
        self, request: HttpRequest, level: int, message_template: str = "", *args: object, **kwargs: object
    ) -> None:
        if not message_template.endswith(("logged_in.txt", "logged_out.txt")):
            super().add_message(request, level, message_template, *args, **kwargs)


def hashed(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def refusal_of(error: ValidationError) -> Refused:
    return Refused(
        problems=[Problem(text, column=name) for name, texts in error.message_dict.items() for text in texts]
    )


def create_account(*, username: str, full_name: str, password: str, email: str = "") -> User:
    user = User(username=username.strip(), full_name=full_name.strip(), email=email.strip())
    user.needs_second_factor = all_need_a_second_factor()
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Refused(problems=[Problem(text, column="password") for text in error.messages]) from None
    # Sign-in ignores case.
    if User.objects.filter(username__iexact=user.username).exists():
        raise Refused(problems=[Problem(f"The username {user.username} is taken.", column="username")])
    user.set_password(password)
    try:
        user.full_clean()
    except ValidationError as error:
        raise refusal_of(error) from None
    user.save()
    return user


def invite(project: Project, role: Role, *, by: User, email: str = "") -> str:
    """Returns the secret of a link that lets one person join."""
    refuse_proposals(project)
    require_role(project, by, Role.ADMINISTRATOR)
    secret = secrets.token_urlsafe(32)
    expires_at = timezone.now() + INVITATION_LASTS
    project.invitations.create(role=role, email=email, secret_hash=hashed(secret), invited_by=by, expires_at=expires_at)
    return secret


def invitation_link(request: HttpRequest, secret: str) -> str:
    path = reverse("join", args=[secret])
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)


def open_invitations() -> QuerySet[Invitation]:
    return Invitation.objects.filter(accepted_by=None, expires_at__gt=timezone.now())


def find_invitation(secret: str) -> Invitation:
    invitation = open_invitations().filter(secret_hash=hashed(secret)).first()
    # Someone who lost the role cannot come back by a link of their own.
    if invitation is None or not has_role(invitation.project, invitation.invited_by, Role.ADMINISTRATOR):
        raise Refused("This invitation has been used, withdrawn or has expired. Ask for a new one.")
    return invitation


@transaction.atomic
def accept_invitation(secret: str, user: User) -> Project:
    require_own_account(user)
    invitation = find_invitation(secret)
    if invitation.project.memberships.filter(user=user).exists():
        raise Refused(f"You are a member of {invitation.project} already. The link still works for someone else.")
    # Of two people opening one link at once, only the first joins.
    if not open_invitations().filter(pk=invitation.pk).update(accepted_by=user):
        raise Refused("This invitation has just been used.")
    invitation.project.memberships.create(user=user, role=invitation.role)
    roles = {"before": None, "after": invitation.role}
    role_changes.send(
        Membership, project=invitation.project, user=user, by=user, invited_by=invitation.invited_by, **roles
    )
    return invitation.project


def create_token(user: User, name: str, scope: str = Token.Scope.EDIT, project: Project | None = None) -> str:
    require_own_account(user)
    secret = "wsp_" + secrets.token_urlsafe(32)
    Token.objects.create(user=user, name=name, scope=scope, project=project, secret_hash=hashed(secret))
    return secret
