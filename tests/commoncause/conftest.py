from functools import partial

import pytest

from tests.commoncause.building import Aircraft


@pytest.fixture
def build(new_document):
    return partial(Aircraft, new_document)
