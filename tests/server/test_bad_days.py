"""The commands of docker-compose.yml as plain processes, on a PostgreSQL and a Redis of their own.

One test takes them through all the faults in turn, because starting them takes longer than any fault does.
"""

import json
import os
import re
import shlex
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import psycopg
import pytest
import requests
import yaml

from tests.server.processes import (
    ROOT,
    Visitor,
    alive,
    children,
    environment,
    free_port,
    printed,
    started,
    until,
    wingspar,
)
from tests.tolerance import approx

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
DOT_ENV = {"SECRET_KEY": "0123456789abcdef" * 4, "WINGSPAR_URL": "https://safety.example"}
API = "/api/v1/projects/brakes/"


@contextmanager
def private_services():
    command = [ROOT / ".ci/with-services", "sh", "-c", 'echo "$DATABASE_URL $REDIS_URL $PG_CTL"; read -r _ || true']
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        yield process.stdout.readline().split()


class Server:
    def __init__(self, stack, folder):
        self.stack, self.folder, self.log, port = stack, folder, folder / "log", free_port()
        self.database_url, redis_url, self.pg_ctl = stack.enter_context(private_services())
        self.redis_port = str(urlsplit(redis_url).port)

        def here(command):
            words = shlex.split(command) if isinstance(command, str) else command
            return [re.sub(r"(0\.0\.0\.0|localhost):8000", f"127.0.0.1:{port}", word) for word in words]

        own = {
            "DATABASE_URL": self.database_url,
            "REDIS_URL": redis_url,
            "DJANGO_SETTINGS_MODULE": "tests.server.obstacles",
            "WINGSPAR_QUICK_SECONDS": "1",
            "WINGSPAR_JOB_SILENCE_SECONDS": "4",
            "WINGSPAR_WORKER_MEMORY_MB": "4000",
        }
        self.env = environment(folder, **COMPOSE["web"]["environment"] | DOT_ENV | own)
        self.web = stack.enter_context(started(here(COMPOSE["web"]["command"]), self.env, self.log))
        self.visitor = Visitor(f"http://127.0.0.1:{port}", DOT_ENV["WINGSPAR_URL"])
        until(lambda: self.visitor.answers("/healthz"))
        subprocess.run(here(COMPOSE["web"]["healthcheck"]["test"][1:]), env=self.env, check=True)
        assert self.readiness()["workers"] == {"quick": False, "long": False, "print": False, "long_print": False}
        self.worker = stack.enter_context(started(here(COMPOSE["worker"]["command"]), self.env, self.log))
        assert self.visitor.sign_in("admin", printed(self.log, r"with the password (\w+)")).status_code == 302
        profile = {"flight_hours": 5, "life_hours": 1000}
        self.visitor.post("/api/v1/projects/", json={"slug": "brakes", "name": "Brakes", "profile": profile})
        until(lambda: self.visitor.answers("/readyz"))

    def readiness(self):
        return self.visitor.get("/readyz").json()

    def sql(self, query):
        with psycopg.connect(self.database_url) as database:
            return database.execute(query).fetchall()

    def tree(self, probability):
        """A tree with one event, so its result is that probability. Returns its key."""
        key = self.visitor.post(API + "documents/", json={"kind": "fault_tree", "title": "A tree"}).json()["key"]
        edits = [
            {"op": "add", "type": "event", "ref": "@1", "values": {"model": "fixed", "probability": probability}},
            {"op": "add", "type": "gate", "ref": "@2", "values": {"type": "or", "inputs": "@1"}},
            {"op": "set", "key": key, "version": 1, "values": {"top": "@2"}},
        ]
        answer = self.visitor.post(API + f"documents/{key}/edits/", json={"edits": edits})
        assert answer.status_code == 200, answer.text
        return key

    def obstacle(self, what, probability):
        (path := self.folder / f"{what}-{probability}").touch()
        return path

    def status(self, key):
        return self.visitor.get(API + f"documents/{key}/calculation/").json()

    def outcome(self, key):
        return until(lambda: (status := self.status(key)).get("state") in ("done", "failed") and status)

    def assert_solved(self, key, probability):
        assert self.outcome(key)["output"]["probability"] == approx(probability)


def visits(obstacle):
    return [int(pid) for pid in obstacle.read_text().split()]


def long_calculations_hold_up_no_quick_one_and_survive_their_worker(server):
    server.assert_solved(server.tree(0.5), 0.5)
    obstacles = [server.obstacle("wait", probability) for probability in (0.11, 0.12, 0.13)]
    keys = [server.tree(probability) for probability in (0.11, 0.12, 0.13)]
    # More than either worker can run at once.
    until(lambda: sum(len(visits(one)) for one in obstacles) >= 5)
    server.assert_solved(server.tree(0.25), 0.25)
    assert all(server.status(key)["state"] != "done" for key in keys)
    long_worker = next(visits(one)[1] for one in obstacles if len(visits(one)) > 1)
    assert long_worker in children(server.worker.pid)
    os.kill(long_worker, signal.SIGKILL)
    for obstacle in obstacles:
        obstacle.unlink()
    for key, probability in zip(keys, (0.11, 0.12, 0.13), strict=True):
        server.assert_solved(key, probability)


def a_message_that_comes_twice_is_worked_once(server):
    obstacle, key = server.obstacle("wait", 0.21), server.tree(0.21)
    until(lambda: len(visits(obstacle)) == 2)
    # What Redis does with a message that has not been acknowledged within its visibility timeout.
    held = [json.loads(line) for line in redis(server, "hvals", "unacked").splitlines()]
    for message, _, queue in held:
        message["properties"]["delivery_tag"] += "-again"
        redis(server, "lpush", queue, json.dumps(message))
    assert "wingspar.long" in [queue for _, _, queue in held]
    until(lambda: redis(server, "llen", "wingspar.long") == "0")
    assert len(visits(obstacle)) == 2
    obstacle.unlink()
    server.assert_solved(key, 0.21)


def a_calculation_that_needs_too_much_memory_fails_visibly(server):
    server.obstacle("hoard", 0.31)
    assert server.outcome(server.tree(0.31))["note"] == "The worker ran out of memory."


@contextmanager
def a_calculation_that_kills_its_worker_is_given_up(server):
    """This is mostly waiting, so the faults of the web server go on meanwhile."""
    obstacle, key = server.obstacle("die", 0.41), server.tree(0.41)
    yield
    assert "stopped 3 times" in server.outcome(key)["note"]
    assert len(visits(obstacle)) == 3


def redis(server, *words):
    return subprocess.check_output(["redis-cli", "-p", server.redis_port, *words], text=True).strip()


def edits_are_stored_while_redis_is_away_and_calculated_when_it_is_back_empty(server):
    redis(server, "shutdown", "nosave")
    key = server.tree(0.51)
    assert (server.status(key)["state"], server.readiness()["broker"]) == ("queued", False)
    command = ["redis-server", "--bind", "127.0.0.1", "--port", server.redis_port, "--save", ""]
    server.stack.enter_context(started(command, server.env, server.folder / "redis-log"))
    server.assert_solved(key, 0.51)


def a_crash_of_postgresql_loses_no_edit_and_no_job(server):
    obstacle, key = server.obstacle("wait", 0.61), server.tree(0.61)
    until(lambda: len(visits(obstacle)) == 2)
    subprocess.run([server.pg_ctl, "stop", "-m", "immediate"], check=True, stdout=subprocess.DEVNULL)
    assert Visitor(server.visitor.address).get("/healthz").status_code == 503
    assert server.status(key)["code"] == "server_error"
    obstacle.unlink()
    until(lambda: "run_job[" in server.log.read_text())
    subprocess.run([server.pg_ctl, "start"], check=True, stdout=subprocess.DEVNULL)
    server.assert_solved(key, 0.61)


def an_import_that_is_killed_leaves_nothing(server):
    def send():
        sheet = "Item,Failure mode,Failure rate (FIT)\n" + "".join(f"C{n},Short,200\n" for n in range(300))
        return server.visitor.post(API + "imports/", data={"kind": "fmea"}, files={"files": ("modes.csv", sheet)})

    counts = "SELECT (SELECT count(*) FROM documents_record), (SELECT count(*) FROM documents_document)"
    ((records, documents),) = server.sql(counts)
    with ThreadPoolExecutor() as threads, psycopg.connect(server.database_url) as holder:
        # The history is written last, so the import stops with all its rows inserted.
        holder.execute("LOCK documents_change IN SHARE MODE")
        sent = threads.submit(send)
        until(lambda: server.sql("SELECT 1 FROM pg_locks WHERE NOT granted"))
        for pid in children(server.web.pid):
            os.kill(pid, signal.SIGKILL)
        assert isinstance(sent.exception(), requests.ConnectionError)
    assert server.sql(counts) == [(records, documents)]
    assert send().status_code == 201
    assert server.sql(counts)[0][1] == documents + 1


def wrong_passwords_are_counted_across_processes(server):
    stranger = Visitor(server.visitor.address, server.visitor.origin)
    for _ in range(5):
        assert "not correct" in stranger.sign_in("admin", "a guess").text
    attempt = (
        "from django.test import Client; guess = {'login': 'ADMIN', 'password': 'x'}\n"
        "print(Client().post('/accounts/login/', guess, secure=True, HTTP_HOST='%s').text)"
    )
    elsewhere = wingspar(server.env, "manage", "shell", "-c", attempt % urlsplit(stranger.address).netloc)
    assert "Too many failed" in elsewhere.stdout


@pytest.mark.services
def test_a_teams_server_gets_through_its_bad_days(tmp_path):
    with ExitStack() as stack:
        stack.callback(lambda: print((tmp_path / "log").read_text()[-6000:]))
        server = Server(stack, tmp_path)
        long_calculations_hold_up_no_quick_one_and_survive_their_worker(server)
        a_message_that_comes_twice_is_worked_once(server)
        a_calculation_that_needs_too_much_memory_fails_visibly(server)
        edits_are_stored_while_redis_is_away_and_calculated_when_it_is_back_empty(server)
        a_crash_of_postgresql_loses_no_edit_and_no_job(server)
        with a_calculation_that_kills_its_worker_is_given_up(server):
            an_import_that_is_killed_leaves_nothing(server)
            wrong_passwords_are_counted_across_processes(server)
            own_settings = server.env | {"DJANGO_SETTINGS_MODULE": "config.settings"}
            checked = wingspar(own_settings, "manage", "check", "--deploy")
            assert "no issues" in checked.stdout, checked.stderr
        until(lambda: not server.sql("SELECT 1 FROM documents_job WHERE state IN ('queued', 'running')"))
    lines = [json.loads(line) for line in server.log.read_text().splitlines() if line.startswith("{")]
    assert ("admin", API + "imports/", 201) in [(one.get("user"), one.get("path"), one.get("status")) for one in lines]


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("ending", [signal.SIGINT, pytest.param(signal.SIGKILL, marks=pytest.mark.services)])
def test_serve_leaves_no_process_behind(tmp_path, ending):
    with started(["wingspar", "serve", "--port", "0"], environment(tmp_path), tmp_path / "log") as serve:
        visitor = Visitor(printed(tmp_path / "log", r"(http://[\d.:]+)/"))
        until(lambda: visitor.answers("/readyz"))
        workers = children(serve.pid)
        assert len(workers) == 4
        serve.send_signal(ending)
        serve.wait(60)
        until(lambda: not any(map(alive, workers)))
    assert "Traceback" not in (tmp_path / "log").read_text()
