"""The Celery app: `celery --app config.celery worker`."""

import os

from celery import Celery
from kombu.transport import sqlalchemy

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

# The SQLite broker is polled once a second otherwise, and ignores the transport option.
sqlalchemy.Transport.polling_interval = 0.1

app = Celery("wingspar")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()
