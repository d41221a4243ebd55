"""The Celery app: `wingspar worker` runs it."""

import os

from celery import Celery
from celery.signals import setup_logging
from kombu.transport import sqlalchemy

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
# The checks import every view, which no worker needs.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

# The SQLite broker is polled once a second otherwise, and ignores the transport option.
sqlalchemy.Transport.polling_interval = 0.1

app = Celery("wingspar")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()


@setup_logging.connect
def keep_djangos_logging(**_: object) -> None:
    """With no receiver of this signal, Celery would replace the handlers of the settings."""
