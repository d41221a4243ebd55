import pytest

from assessments.documents.cases.live import LiveCase
from assessments.projects.errors import Refused
from faulttrees.formats.system_toml import read_system
from faulttrees.system.trees import tree_of
from faulttrees.systemmodel.exchange import text_form
from tests.steps import add, change, delete, findings
from tests.systemmodel.building import CASES, key_of


@pytest.mark.parametrize("name", ["four-lift-units", "command-monitor", "self-excited", "voter"])
def test_the_text_form_comes_back_with_the_same_trees(model, name):
    document = model(name)
    text = text_form(LiveCase(document.project), document.key)
    first, again = (read_system("", one).network for one in ((CASES / f"{name}.toml").read_bytes(), text.encode()))
    assert [tree_of(again, one) for one in again.conditions] == [tree_of(first, one) for one in first.conditions]


def test_a_refusal_is_a_finding_at_its_record(model):
    document = model("four-lift-units")
    assert not findings(document, "model_refused")
    delete(document, key_of(document, "connection", target="lift2.power"))
    [found] = findings(document, "model_refused")
    assert (found.record, found.blocks, found.waivable) == (key_of(document, "block", name="lift2"), True, False)
    assert "The input power of lift2 has no connection" in found.message


def test_a_mode_of_a_misspelt_type_is_not_passed_over(model):
    document = model("four-lift-units")
    key = add(document, "block_mode", block_type="motr", name="jams", causes="lost")
    assert [(one.record, one.message) for one in findings(document, "model_refused")] == [
        (key, "There is no block type “motr”. Is it “motor”?")
    ]
    change(document, key, block_type="motor")
    assert not findings(document, "model_refused")


def test_a_new_name_cannot_take_a_block_out_of_a_condition_unseen(model):
    document = model("four-lift-units")
    key = key_of(document, "block", name="lift2")
    with pytest.raises(Refused, match="would no longer match “aft”"):
        change(document, key, name="aft")
    change(document, key_of(document, "system_condition", name="any_three"), rule="atleast(3, *.thrust.lost)")
    change(document, key, name="aft")
    assert not findings(document, "model_refused")
