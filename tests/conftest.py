import gc
import json
import marshal
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from unittest import mock

import pytest
from django.db.backends.base.operations import BaseDatabaseOperations
from django.db.backends.sqlite3.base import SQLiteCursorWrapper
from django.db.models import CharField, Field
from django.db.models.signals import post_migrate
from hypothesis import settings

from assessments.documents.services.lifecycle import create_document, name_signers
from assessments.projects.models import Role, User
from assessments.projects.profile import Phase, Profile
from assessments.projects.services import create_project, set_role
from assessments.signoff import append_only
from config.server.garbage_collection import collect_seldom

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

collect_seldom()

PASSWORD = "a long test password"
PROFILE = Profile(5.0, 100_000.0, (Phase("Take-off", 0.1), Phase("Cruise", 4.7), Phase("Landing", 0.2)))


@pytest.fixture(scope="session", autouse=True)
def lengths_as_on_postgresql():
    """SQLite would store a text of any length."""

    def checked(field, value, connection):
        assert not isinstance(value, str) or len(value) <= field.max_length, f"{field} cannot hold “{value}”"
        return Field.get_db_prep_save(field, value, connection)

    with mock.patch.object(CharField, "get_db_prep_save", checked):
        yield


@pytest.fixture(scope="session", autouse=True)
def flush_past_the_triggers():
    """Django empties every table after a test with real transactions, and then has the triggers set again."""
    flush = BaseDatabaseOperations.execute_sql_flush

    def lift_first(operations, statements):
        append_only.lift()
        # Nothing reads Django's permissions, and to write them again takes longer than all the rest.
        post_migrate.disconnect(dispatch_uid="django.contrib.auth.management.create_permissions")
        flush(operations, statements)

    with mock.patch.object(BaseDatabaseOperations, "execute_sql_flush", lift_first):
        yield


@pytest.fixture(scope="session", autouse=True)
def placeholders_converted_once():
    """Django rewrites each statement for SQLite every time, which takes nearly half as long as to run it."""
    convert = SQLiteCursorWrapper.convert_query
    once = lru_cache(2000)(partial(convert, None))

    def converted(cursor, query, *, param_names=None):
        return once(query) if param_names is None else convert(cursor, query, param_names=param_names)

    with mock.patch.object(SQLiteCursorWrapper, "convert_query", converted):
        yield


@dataclass
class Team:
    administrator: User
    owner: User
    approver: User
    authorizer: User
    reader: User
    outsider: User


def make_team():
    names = Team.__annotations__
    return Team(*(User.objects.create_user(name, password=PASSWORD, full_name=f"The {name}") for name in names))


def make_project(team):
    project = create_project(slug="brakes", name="Wheel brakes", profile=PROFILE, by=team.administrator)
    for analyst in (team.owner, team.approver, team.authorizer):
        set_role(project, analyst, Role.ANALYST, by=team.administrator)
    set_role(project, team.reader, Role.READER, by=team.administrator)
    return project


@pytest.fixture
def team(db):
    return make_team()


@pytest.fixture
def project(team):
    return make_project(team)


def make_document(project, team, kind, title="A document"):
    document = create_document(project, kind, title=title, by=team.owner)
    signers = {"owner": team.owner, "approver": team.approver, "authorizer": team.authorizer}
    name_signers(document, **signers, version=document.version, by=team.owner)
    return document


@pytest.fixture
def new_document(project, team):
    """new_document("fmea") gives an empty document with the team as its signers."""
    return partial(make_document, project, team)


def frozen(output):
    """Exact to the type of each number and the order of the keys. Later formats also note which objects are shared."""
    return marshal.dumps(output, 2)


@pytest.fixture(autouse=True)
def no_result_is_changed(monkeypatch):
    """Requests share a large result, so one that changed it would change the others' numbers."""
    given = []

    @cache
    def parse(text):
        output = json.loads(text)
        given.append((output, frozen(output)))
        return output

    monkeypatch.setattr("assessments.documents.models.calculations._SHARED_LENGTHS", range(10**9))
    monkeypatch.setattr("assessments.documents.models.calculations._parsed_once", parse)
    yield
    assert all(frozen(output) == at_first for output, at_first in given)


# The browser tests that also bear on the database; the others are about the page.
ON_BOTH_DATABASES = (
    "test_from_an_imported_worksheet_to_a_signed_pdf",
    "test_two_people_edit_one_row_and_then_one_cell",
)
# pytest-django runs those with real transactions late, and those without a database last. These lead their group, so
# that no process is still in one of them when the other has finished. An idle process takes tests from the end of the
# other's list, so it also need not build what these share a second time.
LONGEST = (
    "tests/seams/",
    "tests/example/",
    "tests/server/test_every_route.py",
    "tests/server/test_backups.py",
    "tests/server/test_bad_days.py",
    "tests/browser/test_example.py",
    "tests/browser/test_main_job.py",
    "tests/browser/test_tutorial.py",
    # Any other test among these would have their server and Chromium started again.
    "tests/browser/",
)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Nearly all that the tests import stays, so nothing looks for garbage in it."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [not item.nodeid.startswith(place) for place in LONGEST])
    for item in items:
        needs = {*item.fixturenames, *(marker.name for marker in item.iter_markers())}
        about_the_page = "browser" in needs and item.name not in ON_BOTH_DATABASES
        # These vary the figures and not the queries.
        about_figures = item.path.parent.name == "lineage" and item.path.name != "test_seams.py"
        if about_the_page or about_figures or needs.isdisjoint(("db", "transactional_db", "django_db", "services")):
            item.add_marker("once")
