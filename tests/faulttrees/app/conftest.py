import pytest

from tests.faulttrees.app.trees import plant


@pytest.fixture
def tree(new_document):
    """tree(("and", a, b), evident_top=True) gives a fault tree of that shape."""
    return lambda shape, **details: plant(new_document("fault_tree"), shape, **details)
