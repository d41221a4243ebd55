"""Makes an installation's first account and its examples, and says how to sign in."""

import secrets
import subprocess
import sys
from pathlib import Path

from django.conf import settings

from assessments.projects.models import Project, User
from config.example import SLUGS
from config.example.roles import example_was_added

ADMINISTRATOR = "admin"


def _password_file() -> Path:
    """The first password is kept, so that it can be shown at each start until it is changed."""
    return settings.DATA / "first-password"


def first_administrator() -> User | None:
    if not User.objects.exists():
        kept = _password_file()
        kept.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        kept.touch(mode=0o600)
        kept.write_text(secrets.token_hex(8))
        User.objects.create_superuser(ADMINISTRATOR, password=kept.read_text(), full_name="Administrator")
    return User.objects.filter(is_superuser=True, is_active=True).order_by("id").first()


def add_examples() -> None:
    """A server is of use without its examples, so a failure here is only reported."""
    missing = [slug for slug in SLUGS if not example_was_added(slug)]
    for slug in Project.objects.filter(slug__in=missing).values_list("slug", flat=True):
        print(f"An example is not added, because another project has the short name “{slug}”.", flush=True)
        missing.remove(slug)
    if not missing:
        return
    print(f"Adding the example project{'s' * (len(missing) > 1)}…", flush=True)
    subprocess.run([sys.executable, "-m", "config.example", *missing], check=False)
    for slug in (slug for slug in missing if not example_was_added(slug)):
        print(f"The example “{slug}” could not be added, and nothing of it was kept.", flush=True)


def how_to_sign_in() -> str:
    kept, administrator = _password_file(), first_administrator()
    if kept.exists() and administrator and administrator.check_password(kept.read_text()):
        return f"Sign in as {administrator.username} with the password {kept.read_text()}"
    kept.unlink(missing_ok=True)
    return "Sign in with your account. For a lost password: wingspar manage changepassword USERNAME"
