"""Starts Wingspar's commands as real processes on this machine, and talks to them as a browser or a script would."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import requests

ROOT = Path(__file__).parents[2]
# Generous, because a worker's first calculation may have to compile the kernel.
PATIENCE_SECONDS = 180
OF_THE_TEST_RUN = ("DATABASE_URL", "REDIS_URL", "DJANGO_ALLOW_ASYNC_UNSAFE")


def environment(data, **more):
    """For an installation of its own, whatever the test run's database is."""
    kept = {name: value for name, value in os.environ.items() if name not in OF_THE_TEST_RUN}
    return kept | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": str(ROOT),
        "DJANGO_SETTINGS_MODULE": "config.settings",
        "WINGSPAR_DATA": str(data),
        **more,
    }


def wingspar(env, *words):
    return subprocess.run(["wingspar", *map(str, words)], env=env, capture_output=True, text=True, check=False)


IN_TURN = """
import json, sys
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from config.commands.main import main
for words in json.loads(sys.argv[1]):
    with redirect_stdout(StringIO()) as out, redirect_stderr(StringIO()) as errors:
        status = main(words)
    print(json.dumps([words, status, out.getvalue(), errors.getvalue()]))
"""


def in_one_process(env, *commands):
    """As `wingspar` for each, but Django starts only once."""
    words = [sys.executable, "-c", IN_TURN, json.dumps(commands, default=str)]
    lines = subprocess.run(words, env=env, stdout=subprocess.PIPE, check=True).stdout.splitlines()
    return [subprocess.CompletedProcess(*json.loads(line)) for line in lines]


def until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Waited in vain for line {condition.__code__.co_firstlineno}"
        time.sleep(0.25)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def children(pid):
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    return [int(child) for one in lists for child in one.read_text().split()]


def alive(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


@contextmanager
def started(command, env, log):
    with log.open("a") as output:
        # A test run in the background would otherwise pass on that it ignores Ctrl-C.
        attentive = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
        process = subprocess.Popen(command, env=env, cwd=log.parent, stdout=output, stderr=output, preexec_fn=attentive)
    try:
        yield process
    finally:
        process.send_signal(signal.SIGTERM)
        process.wait()


def printed(log, pattern):
    return until(lambda: re.search(pattern, log.read_text(errors="replace")))[1]


class Visitor(requests.Session):
    """Stands where a TLS proxy would."""

    def __init__(self, address, public_url=""):
        super().__init__()
        self.address, self.origin, self.trust_env = address, public_url or address, False
        self.headers.update({"X-Forwarded-Proto": "https", "Connection": "close"})

    def request(self, method, path, **more):
        for cookie in self.cookies:
            cookie.secure = False
        headers = {"X-CSRFToken": self.cookies.get("csrftoken", ""), "Origin": self.origin}
        more = more | {"headers": headers | more.get("headers", {}), "allow_redirects": False}
        return super().request(method, self.address + path, timeout=PATIENCE_SECONDS, **more)

    def answers(self, path):
        with suppress(requests.ConnectionError):
            return self.get(path).status_code == 200
        return False

    def sign_in(self, username, password):
        self.get("/accounts/login/")
        return self.post("/accounts/login/", data={"login": username, "password": password})
