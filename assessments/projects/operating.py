"""What an operator does to accounts. The password signs documents, so each act is kept and shown to its subject."""

from allauth.mfa.models import Authenticator
from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from assessments.projects.errors import Forbidden, Refused
from assessments.projects.models import IMPORTED_PREFIX, STAND_IN_PREFIX, AccountChange, User

Act = AccountChange.Act
_FLAGS: dict[str, dict[str, bool]] = {
    Act.DEACTIVATED: {"is_active": False},
    Act.REACTIVATED: {"is_active": True},
    Act.FACTOR_REQUIRED: {"needs_second_factor": True},
    Act.FACTOR_OPTIONAL: {"needs_second_factor": False},
}


def people() -> QuerySet[User]:
    """Without the example's roles and the authors of imported archives, who never sign in."""
    return User.objects.exclude(username__startswith=STAND_IN_PREFIX).exclude(username__startswith=IMPORTED_PREFIX)


def all_need_a_second_factor() -> bool:
    return set(people().filter(is_active=True).values_list("needs_second_factor", flat=True).distinct()) == {True}


def require_operator(user: User) -> None:
    if not user.is_superuser:
        raise Forbidden("Only the server's operator can manage accounts.")


@transaction.atomic
def change_account(user: User, act: str, *, by: User) -> None:
    require_operator(by)
    if act == Act.DEACTIVATED and user == by:
        raise Refused("You cannot deactivate your own account.")
    if act == Act.FACTOR_REMOVED:
        Authenticator.objects.filter(user=user).delete()
    elif act in _FLAGS:
        User.objects.filter(pk=user.pk).update(**_FLAGS[act])
    else:
        raise Refused("Choose what to do to the account.")
    user.account_changes.create(act=act, by=by)


@transaction.atomic
def require_second_factor_of_all(*, by: User) -> None:
    require_operator(by)
    for user in people().filter(needs_second_factor=False):
        change_account(user, Act.FACTOR_REQUIRED, by=by)


@transaction.atomic
def reset_password(user: User, site: str, *, by: User) -> str | None:
    """Gives a link by which to choose a new one, unless that went by mail. The old one works until then."""
    require_operator(by)
    if not user.is_active or not user.has_usable_password():
        raise Refused(f"{user} has no password here." if user.is_active else f"Reactivate {user} first.")
    user.account_changes.create(act=Act.RESET, by=by)
    parts = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    link = (settings.PUBLIC_URL or site) + reverse("choose-password", args=parts)
    if not (settings.SENDS_MAIL and user.email):
        return link
    text = f"{by} has made this link, by which you can choose a new password. It works once, for a day.\n\n{link}\n"
    try:
        send_mail("Wingspar: choose a new password", text, None, [user.email])
    except OSError as fault:
        raise Refused(f"The mail server did not take the mail to {user.email}: {fault}") from None
    return None
