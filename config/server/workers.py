"""Keeps worker processes alive, even after a calculation has exhausted the memory of one."""

import logging
import subprocess
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

log = logging.getLogger(__name__)
# Each queue, with the jobs that one process runs at once. WeasyPrint is not safe in several threads.
THREADS = {"quick": 2, "long": 2, "print": 1, "long_print": 1}


@contextmanager
def running_workers(queues: Iterable[str] = THREADS, *, jobs: int | None = None) -> Iterator[None]:
    from assessments.documents.calculation.queues import broker_answers

    # This makes the SQLite broker's tables, which workers that start together would each try.
    broker_answers()
    keepers = [_Keeper(queue, jobs or THREADS[queue]) for queue in queues]
    for keeper in keepers:
        keeper.start()
    try:
        yield
    finally:
        for keeper in keepers:
            keeper.stop()


class _Keeper(threading.Thread):
    def __init__(self, queue: str, jobs: int) -> None:
        super().__init__(name=queue, daemon=True)
        self._words = ["worker", f"--queue={queue}", f"--jobs={jobs}", "--until-input-ends"]
        self._ending = threading.Event()
        self._process = self._spawn()

    def _spawn(self) -> "subprocess.Popen[bytes]":
        # -P: a folder named config in the working directory must not stand in for Wingspar's.
        command = [sys.executable, "-P", "-m", "config", *self._words]
        # Its own group keeps Ctrl-C away. In a session of its own too, Linux would ignore that it is nice.
        return subprocess.Popen(command, stdin=subprocess.PIPE, process_group=0)

    def run(self) -> None:
        while True:
            status = self._process.wait()
            if self._ending.wait(1):
                return
            log.warning("The worker of the %s queue ended with status %s, and is started again", self.name, status)
            self._process = self._spawn()

    def stop(self) -> None:
        # A job that is cut short is queued again from its row.
        self._ending.set()
        self._process.kill()
        self._process.wait()
