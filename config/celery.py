"""The Celery app: `wingspar worker` runs it."""

import os
import warnings

from celery import Celery
from celery.signals import setup_logging

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
# The checks import every view, which no worker needs.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
# One is advice on a setting that the threads pool cannot follow; the other would bury how to sign in, three times.
warnings.filterwarnings("ignore", r"\s*In Celery 5.1 we introduced|You're running the worker with superuser")

app = Celery("wingspar")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()


@setup_logging.connect
def keep_djangos_logging(**_: object) -> None:
    """With no receiver of this signal, Celery would replace the handlers of the settings."""
