import os

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    """Tests that start a PostgreSQL and a Redis run once, in the pass that has them."""
    if not os.environ.get("DATABASE_URL"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("services")])
        items[:] = [item for item in items if not item.get_closest_marker("services")]
    yield
    # It mostly waits, so it goes first and the others run beside it.
    items.sort(key=lambda item: item.name != "test_a_teams_server_gets_through_its_bad_days")
