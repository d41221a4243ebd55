"""What a load balancer or a monitor asks. The answers hold nothing of any project."""

import secrets
import shutil
from pathlib import Path

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.cache import cache
from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, JsonResponse

from assessments.documents.calculation import queues

LEAST_FREE_BYTES = 20 * 2**20


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        return False
    return True


def _has_room() -> bool:
    if connection.vendor == "sqlite":
        return shutil.disk_usage(Path(settings.DATABASES["default"]["NAME"]).parent).free >= LEAST_FREE_BYTES
    # Only a write tells of another machine's disk. The cache swallows the error of one that fails.
    name, probe = f"room:{secrets.token_hex(8)}", secrets.token_hex(2**14)
    try:
        return cache.add(name, probe, 60) and cache.delete(name)
    except Error:
        return False


def _answer(well: bool, **details: object) -> HttpResponse:
    return JsonResponse({"status": "ok" if well else "unavailable", **details}, status=200 if well else 503)


@login_not_required
def healthz(request: HttpRequest) -> HttpResponse:
    """Pages can be served, and edits stored."""
    return _answer(_database_answers())


@login_not_required
def readyz(request: HttpRequest) -> HttpResponse:
    """Calculations and PDFs get done too."""
    database, broker = _database_answers(), queues.broker_answers()
    attended = queues.attended() if database else set()
    workers = {queue: queue in attended for queue in queues.QUEUES}
    disk = not database or _has_room()
    well = database and disk and broker and all(workers.values())
    return _answer(well, database=database, disk=disk, broker=broker, workers=workers)
