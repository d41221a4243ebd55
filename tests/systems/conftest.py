from functools import partial

import pytest

from tests.systems.building import SafetyCase


@pytest.fixture
def build(new_document):
    return partial(SafetyCase, new_document)
