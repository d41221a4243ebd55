import os


def pytest_collection_modifyitems(config, items):
    """Tests that start a PostgreSQL and a Redis run once, in the pass that has them."""
    if not os.environ.get("DATABASE_URL"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("services")])
        items[:] = [item for item in items if not item.get_closest_marker("services")]
