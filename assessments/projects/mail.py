"""Short mails that lead to a page. They hold nothing of the safety case but a title."""

from collections.abc import Iterable
from functools import partial

from django.conf import settings
from django.core.mail import send_mass_mail
from django.db import transaction

from assessments.projects.models import User


def mail(users: Iterable[User], subject: str, path: str) -> None:
    """Once the transaction holds, and only where a mail server is set. The inbox in the application has it anyway."""
    if settings.SENDS_MAIL:
        line = " ".join(subject.split())
        text = f"{line}\n\n{settings.PUBLIC_URL}{path}\n"
        mails = [(f"Wingspar: {line}", text, None, [to]) for to in sorted({user.email for user in users if user.email})]
        transaction.on_commit(partial(send_mass_mail, mails), robust=True)
