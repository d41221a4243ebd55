"""Runs jobs. State, heartbeat and the cancel flag live in the job's row, because no broker keeps them reliably."""

import logging
import threading
from collections.abc import Callable
from datetime import timedelta
from functools import partial

from celery import current_app
from django.db import DatabaseError, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from assessments.documents.canonical import JSON, canonical
from assessments.documents.kinds import Progress
from assessments.documents.models import Document, Job
from assessments.projects.errors import Refused

log = logging.getLogger(__name__)

RUN_JOB = "wingspar.run_job"
HEARTBEAT_SECONDS = 1.0
# A running job that is silent for this long has lost its worker; a queued one may have lost its message.
SILENCE = timedelta(seconds=60)
MOST_ATTEMPTS = 3

# Task name to what does the work. It raises `Refused` with a message for the user.
TASKS: dict[str, Callable[[Job, Progress], None]] = {}


class Cancelled(Exception):
    pass


def queue(document: Document, task: str, argument: JSON = None, *, input_hash: str = "") -> Job:
    job = Job.objects.create(
        document=document, task=task, argument_json=canonical(argument), input_hash=input_hash, heartbeat=timezone.now()
    )
    transaction.on_commit(partial(_announce, job.pk))
    return job


def _announce(job_id: int) -> None:
    try:
        current_app.send_task(RUN_JOB, args=[job_id])
    except Exception as fault:
        # The edit is stored and the job is queued: `recover` announces it again.
        log.warning("The broker did not take job %s: %s", job_id, fault)


def cancel(jobs: QuerySet[Job]) -> None:
    jobs.filter(state=Job.State.QUEUED).update(state=Job.State.CANCELLED)
    jobs.filter(state=Job.State.RUNNING).update(cancel_asked=True)


def run(job_id: int) -> None:
    # A message may arrive twice: only the one that claims the row does the work.
    waiting = Job.objects.filter(pk=job_id, state=Job.State.QUEUED)
    if not waiting.update(state=Job.State.RUNNING, attempts=F("attempts") + 1, heartbeat=timezone.now()):
        return
    job = Job.objects.select_related("document__project").get(pk=job_id)
    heart = _Heart(job)
    heart.start()
    state, note = Job.State.DONE, ""
    try:
        TASKS[job.task](job, heart.progress)
    except Cancelled:
        state = Job.State.CANCELLED
    except Refused as refusal:
        state, note = Job.State.FAILED, str(refusal)
    except MemoryError:
        state, note = Job.State.FAILED, "The worker ran out of memory."
    except Exception as fault:
        log.exception("Job %s failed", job_id)
        state, note = Job.State.FAILED, f"An internal error ({type(fault).__name__}); the worker's log has the details."
    finally:
        heart.stop()
    heart.own_row.update(state=state, note=note, heartbeat=timezone.now())


def run_queued(jobs: QuerySet[Job]) -> None:
    """Do the work in this process, for commands that run without a worker."""
    # One at a time, because a job can queue others.
    while job := jobs.filter(state=Job.State.QUEUED).only("id").order_by("id").first():
        run(job.pk)


class _Heart(threading.Thread):
    """Writes the job's progress and reads its cancel flag while the work goes on."""

    def __init__(self, job: Job) -> None:
        super().__init__(daemon=True)
        # After `recover` has given the job to another worker, this attempt may write nothing more.
        self.own_row = Job.objects.filter(pk=job.pk, attempts=job.attempts, state=Job.State.RUNNING)
        self._ended = threading.Event()
        self._cancelled = False
        self._share, self._note = 0.0, ""

    def progress(self, share: float, note: str) -> None:
        if self._cancelled:
            raise Cancelled
        self._share, self._note = share, note

    def run(self) -> None:
        while not self._ended.wait(HEARTBEAT_SECONDS):
            try:
                self.own_row.update(heartbeat=timezone.now(), share_done=self._share, note=self._note)
                self._cancelled = not self.own_row.filter(cancel_asked=False).exists()
            except DatabaseError as fault:
                log.warning("A heartbeat was not stored: %s", fault)
                connection.close()
        connection.close()

    def stop(self) -> None:
        self._ended.set()
        self.join()


def recover(silence: timedelta = SILENCE) -> None:
    """Queue again what a dead worker or an emptied broker left behind."""
    now = timezone.now()
    silent = Job.objects.filter(state__in=Job.OPEN, heartbeat__lte=now - silence)
    lost = silent.filter(state=Job.State.RUNNING)
    lost.filter(cancel_asked=True).update(state=Job.State.CANCELLED)
    note = f"The worker stopped {MOST_ATTEMPTS} times during this job, perhaps for lack of memory."
    lost.filter(attempts__gte=MOST_ATTEMPTS).update(state=Job.State.FAILED, note=note)
    for job_id in list(silent.values_list("id", flat=True)):
        if silent.filter(pk=job_id).update(state=Job.State.QUEUED, heartbeat=now):
            _announce(job_id)
