"""People at their worksheets, for benchmarks.load. Each sends what the grid's page does."""

import gzip
import json
import random
import time
from collections import Counter
from http.client import HTTPConnection
from typing import Any

ROWS_ON_SCREEN = 30
API = "/api/v1/projects/team/"


class Person:
    def __init__(self, port: int, session: str, document: str, keys: list[str], seed: int) -> None:
        # Not `requests`, which would take a fifth of the processor time that is being measured.
        self.connection = HTTPConnection("127.0.0.1", port, timeout=120)
        token = "a" * 32
        self.headers = {
            "Cookie": f"sessionid={session}; csrftoken={token}",
            "X-CSRFToken": token,
            "Content-Type": "application/json",
            "Accept-Encoding": "gzip",
        }
        self.document, self.keys, self.random = document, keys, random.Random(seed)
        self.page = f"/p/team/d/{document}/"
        self.saves: list[float] = []
        self.statuses: Counter[int] = Counter()
        self.raised: Counter[str] = Counter()
        self.rows: dict[str, tuple[int, str]] = {}
        self.action = self.stamp = self.general = None
        self.last_used = 0.0
        self.pause = 1.0
        self.panel_open = False

    def ask(self, path: str, body: object = None) -> tuple[int, Any]:
        if self.connection.sock and time.monotonic() - self.last_used > 1.5:
            self.connection.close()  # the server would soon close it
        self.connection.request("POST" if body else "GET", path, json.dumps(body) if body else None, self.headers)
        answer = self.connection.getresponse()
        content, self.last_used = answer.read(), time.monotonic()
        self.statuses[answer.status] += 1
        if answer.getheader("Content-Encoding"):
            content = gzip.decompress(content)
        return answer.status, json.loads(content) if "json" in answer.getheader("Content-Type", "") else None

    def catch_up(self) -> None:
        since = "" if self.action is None else f"?since={self.action}"
        _, found = self.ask(f"{self.page}grid/failure_mode/rows/{since}")
        self.action = found["action"]
        self.rows |= {key: (version, cells["cause"]) for key, version, cells in found["rows"]}

    def poll(self) -> None:
        _, now = self.ask(f"/p/team/pulse/?document={self.document}")
        stamp, self.pause = now["stamp"], max(1, now["pause"] / 1000)
        if stamp != self.stamp:
            self.stamp = stamp
            self.catch_up()
            self.ask(f"{self.page}grid/failure_mode/worked/?keys={','.join(self.keys[:ROWS_ON_SCREEN])}")
            if not now["general"] or now["general"] != self.general:
                self.general = now["general"]
                self.ask(f"{self.page}details/state/?tab=failure_mode")
                self.ask(f"/p/team/documents/?current={self.document}")
            if self.panel_open:
                self.ask(f"/p/team/r/{self.keys[0]}/panel/")

    def save(self, key: str) -> None:
        """Adds 1 to a cell, so that an update that is lost shows in the sum."""
        version, count = self.rows[key]
        edit = {"op": "set", "key": key, "version": version, "values": {"cause": str(int(count) + 1)}}
        start = time.perf_counter()
        status, _ = self.ask(f"{API}documents/{self.document}/edits/", {"edits": [edit]})
        self.saves.append(time.perf_counter() - start)
        self.raised[key] += status == 200
        self.general = None

    def work(self, seconds: float, pause: float) -> None:
        """Saves at random moments, on average once in `pause` seconds."""
        end = time.monotonic() + seconds
        time.sleep(self.pause * self.random.random())
        due = time.monotonic() + self.random.expovariate(1 / pause)
        while time.monotonic() < end:
            if time.monotonic() >= due:
                self.save(self.random.choice(self.keys[:ROWS_ON_SCREEN]))
                due += self.random.expovariate(1 / pause)
            self.poll()
            time.sleep(max(0, min(self.pause, min(due, end) - time.monotonic())))

    def contend(self, times: int) -> None:
        """With no pause, and on a cell that others are raising too."""
        for _ in range(times):
            self.catch_up()
            self.save(self.keys[0])
