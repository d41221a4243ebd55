from functools import partial

import pytest

from tests.steps import change
from tests.systemmodel.building import PUMPS, Modelled, imported, key_of


@pytest.fixture
def model(project, team):
    return partial(imported, project, team.owner)


@pytest.fixture
def pumps(new_document, model):
    case = Modelled(new_document, model(PUMPS))
    change(case.model, key_of(case.model, "system_condition"), failure_condition="FC-001")
    return case
