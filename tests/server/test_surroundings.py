"""Odd settings, a full disk and a held database."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from django.db import OperationalError, connection

from assessments.documents.services.search import search
from config.environment import Environment


@pytest.mark.parametrize("secret", ["$ecret", "$HOME", "a$b", "$"])
def test_a_secret_is_read_as_it_is_written(monkeypatch, secret):
    monkeypatch.setenv("A_SECRET", secret)
    assert Environment().str("A_SECRET", "") == secret


def test_the_queue_is_in_the_data_folder_whatever_that_is_called(tmp_path):
    folder = tmp_path / "My%20files ü"
    script = "from config.celery import app; app.connection().SimpleQueue('a').put('b')"
    names = {"WINGSPAR_DATA": str(folder), "DJANGO_SETTINGS_MODULE": "config.settings", "REDIS_URL": ""}
    subprocess.run([sys.executable, "-c", script], env=os.environ | names, check=True)
    assert (folder / "queue.sqlite3").stat().st_size


def test_a_title_is_found_whatever_its_case(new_document):
    document = new_document("fmea")
    document.title = "Überdruck"
    document.save()
    assert [one.key for one in search(document.project, "überdruck", most=5)] == [document.key]


def full(path):
    with closing(sqlite3.connect(path)) as database:
        database.executescript("PRAGMA max_page_count = 2; CREATE TABLE t (a); INSERT INTO t VALUES (zeroblob(99999))")


def held(path):
    with closing(sqlite3.connect(path)) as first, closing(sqlite3.connect(path, timeout=0)) as second:
        for database in (first, second):
            database.execute("BEGIN IMMEDIATE")


@pytest.mark.parametrize(("fault", "code"), [(full, "disk_full"), (held, "busy")])
def test_a_save_that_the_database_cannot_take_says_why(client, team, tmp_path, fault, code):
    def failing(execute, sql, *more):
        try:
            return fault(tmp_path / "other") if sql.startswith("UPDATE") else execute(sql, *more)
        except sqlite3.OperationalError as error:
            raise OperationalError(*error.args) from error

    client.force_login(team.owner)
    with connection.execute_wrapper(failing):
        answer = client.post("/account/", {"full_name": "Another"}, headers={"HX-Request": "true"})
    assert (answer.status_code, answer.json()["code"]) == (503, code)


def test_a_server_with_a_full_disk_is_not_ready(client, db, monkeypatch):
    def refusing(execute, sql, *more):
        if sql.startswith("INSERT"):
            raise OperationalError("could not extend file")
        return execute(sql, *more)

    assert client.get("/readyz").json()["disk"] is True
    usage = shutil.disk_usage(".")._replace(free=4096)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    with connection.execute_wrapper(refusing):
        assert client.get("/readyz").json()["disk"] is False
