"""A forked process merges on a database that outlives it, and is killed on the way."""

import multiprocessing
import os
import signal
import sqlite3
from contextlib import closing

from django.db import connection, connections

from assessments.documents.services.lifecycle import create_document
from assessments.proposals import merges
from assessments.proposals.models import Proposal
from tests.proposals.building import Proposed, cell
from tests.seams.contents import contents_of
from tests.steps import change


def die(*_):
    os.kill(os.getpid(), signal.SIGKILL)


def merge_until(step, case, file):
    inherited = connections["default"]
    own = connections["default"] = inherited.copy()
    if own.vendor == "sqlite":
        own.settings_dict["NAME"] = str(file)
        # So that unfinished work reaches the file.
        own.cursor().execute("PRAGMA cache_size = 1")
    if step:
        setattr(merges, step, die)
    merges.merge_proposal(case.proposal, by=case.owner)
    die()


def kill_at(step, case, file):
    is_in_memory = connection.vendor == "sqlite"
    if is_in_memory:
        with closing(sqlite3.connect(file)) as stored:
            connection.connection.backup(stored)
    child = multiprocessing.get_context("fork").Process(target=merge_until, args=(step, case, file))
    child.start()
    child.join()
    assert child.exitcode == -signal.SIGKILL
    if is_in_memory:
        with closing(sqlite3.connect(file)) as stored:
            stored.backup(connection.connection)


def test_a_killed_merge_leaves_all_or_nothing(transactional_db, new_document, tmp_path, monkeypatch):
    def left():
        proposal = Proposal.objects.get()
        history = case.project.changes.count()
        return proposal.state, proposal.merges.count(), proposal.copy.read_only, history, contents_of(case.project)

    monkeypatch.setattr("assessments.documents.calculation.jobs.announce", lambda job: None)
    case = Proposed(new_document)
    change(case.own, "E-001", probability=0.5)
    create_document(case.copy, "fmea", title="New", by=case.owner)
    before = left()
    for step in ("carry_authors", "_set_state"):
        kill_at(step, case, tmp_path / f"{step}.sqlite3")
        assert left() == before
    kill_at(None, case, tmp_path / "merged.sqlite3")
    assert left()[:3] == ("merged", 1, True)
    assert cell(case.project, "E-001", "probability") == 0.5
    assert contents_of(case.project) == contents_of(case.copy)
