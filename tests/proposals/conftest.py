import pytest

from tests.proposals.building import Proposed


@pytest.fixture
def case(new_document):
    return Proposed(new_document)
