import pytest


@pytest.fixture
def fmea(new_document):
    return new_document("fmea", "Power supply")


@pytest.fixture
def fmes(new_document):
    return new_document("fmes", "Power supply summary")
