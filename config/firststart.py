"""Makes an installation's first account, and says how to sign in."""

import secrets

from django.conf import settings

from assessments.projects.models import User

ADMINISTRATOR = "admin"


def first_start(*, example: bool) -> str:
    # Kept, so that it can be shown at each start until it is changed.
    kept = settings.DATA / "first-password"
    if not User.objects.exists():
        settings.DATA.mkdir(mode=0o700, parents=True, exist_ok=True)
        kept.touch(mode=0o600)
        kept.write_text(secrets.token_urlsafe(12))
        User.objects.create_superuser(ADMINISTRATOR, password=kept.read_text(), full_name="Administrator")
    administrator = User.objects.filter(username=ADMINISTRATOR).first()
    if kept.exists() and administrator and administrator.check_password(kept.read_text()):
        return f"Sign in as {ADMINISTRATOR} with the password {kept.read_text()}"
    kept.unlink(missing_ok=True)
    return "Sign in with your account. For a lost password: wingspar manage changepassword USERNAME"
