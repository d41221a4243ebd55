import pytest
from django.db import transaction

from assessments.projects.models import Project, User
from config.example.project import create_example


@pytest.fixture(scope="module")
def built_once(django_db_setup, django_db_blocker):
    """Each test's own transaction is a savepoint within this one."""
    outer = transaction.atomic()
    with django_db_blocker.unblock():
        outer.__enter__()
        create_example(User.objects.create_superuser("admin", full_name="Administrator"))
    yield
    with django_db_blocker.unblock():
        transaction.set_rollback(True)
        outer.__exit__(None, None, None)


@pytest.fixture
def example(built_once, db):
    return Project.objects.get(slug="example")


@pytest.fixture
def admin(example, client):
    """The first administrator, signed in."""
    user = User.objects.get(username="admin")
    client.force_login(user)
    return user
