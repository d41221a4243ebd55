"""The three queues, and whether each has a worker.

Nobody can tell beforehand how long a model takes. So every calculation starts as quick, and one that overruns starts
again as long. So does one that lost its worker, since it may be what killed it. A record's own calculation is long from
the start, so that no quick result waits for it.
"""

import socket

from celery import current_app
from django.conf import settings
from django.core.cache import cache

from assessments.documents.models import Job

QUICK, LONG, PRINT = QUEUES = ("quick", "long", "print")
# Calculates the input that the job carries, for a record that has a calculation of its own.
RECORD = "calculate_record"


def queue_of(job: Job) -> str:
    if job.task.startswith("print_"):
        return PRINT
    return LONG if job.attempts or job.task == RECORD else QUICK


def broker_name(queue: str) -> str:
    """Installations can share one Redis."""
    return f"{settings.CELERY_TASK_DEFAULT_QUEUE}.{queue}"


def broker_answers() -> bool:
    try:
        with current_app.connection_for_write() as broker:
            broker.default_channel.queue_declare(broker_name(QUICK), durable=True, auto_delete=False)
            # The SQLite transport never closes its own, and would run out of connections.
            if session := getattr(broker.default_channel, "session", None):
                session.close()
    except Exception:  # each transport has errors of its own
        return False
    return True


def attend(queue: str) -> None:
    """A worker says that it is there. It counts as gone once it has been silent for half a job's allowance."""
    cache.set(f"worker:{queue}", socket.gethostname(), settings.JOB_SILENCE_SECONDS * 2)


def attended() -> set[str]:
    return {name.removeprefix("worker:") for name in cache.get_many([f"worker:{queue}" for queue in QUEUES])}
