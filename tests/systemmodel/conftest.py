from functools import partial

import pytest

from tests.systemmodel.building import imported


@pytest.fixture
def model(project, team):
    return partial(imported, project, team.owner)
