"""What a Celery worker does: run jobs, say that it is there, and look out for lost jobs."""

import logging
import sqlite3
import threading
import time
from contextlib import closing
from typing import Any

from celery import shared_task
from celery.signals import worker_ready
from django.conf import settings
from django.db import close_old_connections

from assessments.documents.calculation import jobs, queues
from assessments.documents.core.registry import METHODS

log = logging.getLogger(__name__)
ROUNDS_PER_SILENCE = 6


@shared_task(name=jobs.RUN_JOB)
def run_job(job_id: int, queue: str) -> None:
    jobs.run(job_id, quick=queue == queues.QUICK)


@worker_ready.connect
def start_housekeeping(sender: Any, **_: object) -> None:
    served = [queue for queue in queues.QUEUES if queues.broker_name(queue) in sender.app.amqp.queues.consume_from]
    # The others find the compiled kernels on disk.
    for method in METHODS.values() if queues.QUICK in served else ():
        threading.Thread(target=method.warm_up, daemon=True).start()
    if settings.REDIS_URL:
        # A thread's acknowledgement is sent only when Celery's loop next wakes, and no job is fetched before that.
        sender.timer.call_repeatedly(0.025 if queues.QUICK in served else 0.25, lambda: None)
    threading.Thread(target=_keep_house, args=[served], daemon=True).start()


def _keep_house(served: list[str]) -> None:
    while True:
        try:
            close_old_connections()
            if queues.broker_answers():
                start = time.monotonic()
                for queue in served:
                    queues.attend(queue)
                # Where this write had to wait for the database, so had the jobs' heartbeats.
                if time.monotonic() - start < jobs.HEARTBEAT_SECONDS:
                    jobs.recover()
                _drop_delivered_messages()
        except Exception:
            log.exception("Could not look for lost jobs")
        time.sleep(settings.JOB_SILENCE_SECONDS / ROUNDS_PER_SILENCE)


def _drop_delivered_messages() -> None:
    """The SQLite broker only marks them, and would read through them all at every poll."""
    if not settings.REDIS_URL:
        with closing(sqlite3.connect(settings.QUEUE_FILE)) as broker, broker:
            broker.execute("DELETE FROM kombu_message WHERE NOT visible")
