"""A colleague's longest save during each big job, on SQLite and on PostgreSQL.

    python -m benchmarks.big_jobs [ROWS ...] [--only sqlite|postgresql]

One colleague saves a cell ten times a second in the job's project, and one in another project. SQLite is served by
`wingspar serve`, and PostgreSQL by gunicorn, from a private database (.ci/with-services).
"""

import argparse
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count
from typing import Any

import requests

from benchmarks.grid import failure_mode
from benchmarks.load import ROOT, SERVICES, browser, new_fmea, new_project, served
from config.commands.database import open_database

DATABASES = {"sqlite": [], "postgresql": [str(ROOT / ".ci/with-services")]}
PASSWORD = "for the benchmark"
PAUSE = 0.1


class Visitor:
    def __init__(self, port: int, user: Any) -> None:
        self._server, self._session, token = f"http://127.0.0.1:{port}", requests.Session(), "a" * 32
        self._session.trust_env = False
        cookie = f"sessionid={browser(user).cookies['sessionid'].value}; csrftoken={token}"
        self._session.headers.update({"Cookie": cookie, "X-CSRFToken": token, "Connection": "close"})

    def ask(self, path: str, **body: Any) -> requests.Response:
        answer = self._session.request("POST" if body else "GET", self._server + path, timeout=900, **body)
        if not answer.ok:
            raise RuntimeError(f"{path} answered {answer.status_code}: {answer.text[:300]}")
        return answer


class Colleague(Visitor):
    def __init__(self, port: int, project: Any, user: Any) -> None:
        super().__init__(port, user)
        document, (self._key, *_) = new_fmea(project, user)
        self._edits, self._versions = f"/api/v1/projects/{project.slug}/documents/{document}/edits/", count(1)

    def longest_save(self, ended: threading.Event) -> float:
        longest = 0.0
        while not ended.wait(PAUSE):
            version, start = next(self._versions), time.monotonic()
            edit = {"op": "set", "key": self._key, "version": version, "values": {"cause": str(version)}}
            self.ask(self._edits, json={"edits": [edit]})
            longest = max(longest, time.monotonic() - start)
        return longest


def worksheet(rows: int) -> bytes:
    from assessments.documents.core.registry import RECORD_TYPES
    from assessments.sheets.writing import write_table

    headings = [RECORD_TYPES["failure_mode"].stored_columns[name].heading for name in failure_mode(0)]
    return write_table("csv", headings, (list(map(str, failure_mode(number).values())) for number in range(rows)))


def timed(colleagues: list[Colleague], name: str, job: Callable[[], requests.Response]) -> requests.Response:
    ended = threading.Event()
    with ThreadPoolExecutor() as threads:
        saves = [threads.submit(one.longest_save, ended) for one in colleagues]
        start = time.monotonic()
        try:
            answer = job()
        finally:
            seconds = time.monotonic() - start
            ended.set()
    print(f"  {name:20}", *(f"{one:14.2f} s" for one in (seconds, *(save.result() for save in saves))), flush=True)
    return answer


def measure(port: int, rows: int) -> None:
    from assessments.documents.models import Document

    project, (owner, approver, authorizer, colleague) = new_project(f"rows-{rows}", people=4)
    other, (stranger,) = new_project(f"beside-{rows}")
    for user in (owner, approver):
        user.set_password(PASSWORD)
        user.save()
    during = partial(timed, [Colleague(port, project, colleague), Colleague(port, other, stranger)])
    ask, api = Visitor(port, owner).ask, f"/api/v1/projects/{project.slug}/"
    print(f"{f'{rows:,} rows':22}", *(f"{one:>16}" for one in ("the job", "save, same", "save, other")))

    upload = {"data": {"kind": "fmea"}, "files": {"files": ("modes.csv", worksheet(rows))}}
    during("Import", lambda: ask(f"{api}imports/", **upload))
    Document.objects.filter(project=project, owner=owner).update(approver=approver, authorizer=authorizer)
    fmea = project.documents.get(owner=owner)
    during("Export as xlsx", lambda: ask(export_address(fmea)))
    plan = during("Plan a submission", lambda: ask(f"{api}documents/{fmea.key}/submission/", json={})).json()
    signed = {"password": PASSWORD, "seen_hash": plan["seen_hash"]}
    during("Submit", lambda: ask(f"{api}documents/{fmea.key}/submit/", json=signed))
    signed |= {"role": "approver", "seen_hash": project.reviews.get().manifest_hash}
    during("Approve", lambda: Visitor(port, approver).ask(f"{api}reviews/1/sign/", json=signed))
    archive = during("Export the archive", lambda: ask(f"{api}archive/")).content
    upload = {"data": {"slug": f"moved-{rows}"}, "files": {"file": ("archive.zip", archive)}}
    during("Import the archive", lambda: ask("/api/v1/archives/", **upload))


def export_address(document: Any) -> str:
    from django.urls import reverse

    return reverse("export", args=[document.project.slug, document.key, "failure_mode", "xlsx"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", type=int, default=[50_000, 99_000])
    parser.add_argument("--only", choices=DATABASES)
    parser.add_argument("--inside", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if not arguments.inside:
        again = [sys.executable, "-m", "benchmarks.big_jobs", "--inside", *map(str, arguments.rows)]
        env = {name: value for name, value in os.environ.items() if name not in SERVICES}
        for name in [arguments.only] if arguments.only else DATABASES:
            print(name, flush=True)
            subprocess.run([*DATABASES[name], *again], env=env | {"FSYNC": "on", "AUTOVACUUM": "on"}, check=True)
        return
    with tempfile.TemporaryDirectory() as folder:
        open_database(argparse.Namespace(data=folder), create=True)
        with served(team="PG_CTL" in os.environ) as port:
            for rows in arguments.rows:
                measure(port, rows)


if __name__ == "__main__":
    main()
