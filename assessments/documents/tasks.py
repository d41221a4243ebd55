"""What a Celery worker does: run jobs, and look out for lost ones."""

import logging
import threading
import time

from celery import shared_task
from celery.signals import worker_ready
from django.db import close_old_connections

from assessments.documents import jobs
from assessments.documents.registry import METHODS

log = logging.getLogger(__name__)
RECOVERY_SECONDS = 10


@shared_task(name=jobs.RUN_JOB)
def run_job(job_id: int) -> None:
    jobs.run(job_id)


@worker_ready.connect
def start_housekeeping(**_: object) -> None:
    for method in METHODS.values():
        threading.Thread(target=method.warm_up, daemon=True).start()
    threading.Thread(target=_recover_for_ever, daemon=True).start()


def _recover_for_ever() -> None:
    while True:
        try:
            close_old_connections()
            jobs.recover()
        except Exception:
            log.exception("Could not look for lost jobs")
        time.sleep(RECOVERY_SECONDS)
