from functools import partial

import pytest

from tests.lineage.building import Routes
from tests.systems.building import SafetyCase


@pytest.fixture
def build(new_document):
    return partial(SafetyCase, new_document)


@pytest.fixture
def r(new_document, team):
    routes = Routes(new_document)
    routes.team = team
    return routes
