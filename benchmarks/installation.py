"""A throw-away installation with one user, and Chromium signed in to it, for benchmarks of pages."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from config.commands.database import open_database

BROWSERS = ("chromium", "chromium-headless-shell", "chromium-browser", "google-chrome")


@contextmanager
def temporary_installation() -> Iterator[None]:
    # It must never write to a team's server.
    for name in ("DATABASE_URL", "REDIS_URL"):
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory() as folder:
        open_database(argparse.Namespace(data=folder), create=True)
        from assessments.projects.models import User

        User.objects.create_user("analyst")
        yield


@contextmanager
def served(*options: str) -> Iterator[str]:
    command = [sys.executable, "-m", "config", "serve", "--port", "0", *options]
    with subprocess.Popen(command, cwd=Path(__file__).parents[1], stdout=subprocess.PIPE, text=True) as process:
        try:
            yield next(found[0] for line in process.stdout or () if (found := re.search(r"http://[\d.:]+", line)))
        finally:
            process.terminate()


def wait_for_jobs() -> None:
    """Until the workers of `served` have started, and have nothing left to do."""
    from assessments.documents.calculation.queues import QUEUES, attended
    from assessments.documents.models import Job

    while attended() != set(QUEUES) or Job.objects.filter(state__in=Job.OPEN).exists():
        time.sleep(0.05)


@contextmanager
def browser_page(script: str) -> Iterator[Page]:
    """Serves the installation, with its worker. `script` runs before each page's own."""
    from django.test import Client

    from assessments.projects.models import User

    # Django would take Playwright's event loop for asynchronous code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    client = Client()
    client.force_login(User.objects.get(username="analyst"))
    with served() as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=next(filter(None, map(shutil.which, BROWSERS)), None))
        context = browser.new_context(base_url=server, viewport={"width": 1440, "height": 900})
        context.add_cookies([{"name": "sessionid", "value": client.cookies["sessionid"].value, "url": server}])
        context.add_init_script(script)
        context.set_default_timeout(300_000)
        yield context.new_page()
