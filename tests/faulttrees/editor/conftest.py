"""A signed-in owner's editors."""

import pytest

from tests.faulttrees.editor.building import LOGIC
from tests.faulttrees.editor.editor import Editor


@pytest.fixture
def editor_of(client, team, new_document):
    client.force_login(team.owner)
    client.defaults["HTTP_ACCEPT"] = "application/json"
    return lambda logic=None, kind="fault_tree": Editor(client, new_document(kind), logic)


@pytest.fixture
def tree(editor_of):
    return editor_of(LOGIC)
