"""A gate that stands as evidence is examined itself, whatever the top event of its tree needs besides."""

import pytest

from assessments.signoff.recomputing import recompute
from tests.commoncause.building import LINES, Aircraft
from tests.signing import release
from tests.steps import add
from tests.systems.building import evident

THIRD = evident(1e-5, item="Yellow line", description="Yellow line leaks")


def examined(case, blue_zone):
    case.common_modes(**{"Green line": "A", "Blue line": "B", "Yellow line": "C"})
    for subject in list(case.claims):
        case.justify(subject)
    case.zonal(**{"Green line": "141", "Blue line": blue_zone})
    add(case.zsa, "zone", number="300", name="Tail")
    add(case.zsa, "equipment", item="Yellow line", zone="300")


@pytest.mark.parametrize(
    ("blue_zone", "tyre", "label"),
    [("142", False, "Met"), ("141", False, "Met if independent"), ("142", True, "Met if independent")],
)
def test_what_causes_the_gate_causes_the_condition(new_document, blue_zone, tyre, label):
    case = Aircraft(new_document, ("and", LINES, THIRD))
    case.edit(case.ssa, "AS-001", evidence="G-001")
    examined(case, blue_zone)
    if tyre:
        case.tyre_burst(zones=["ZN-001", "ZN-002"])
    case.calculate()
    assert case.judgement.label == label
    assert ("causes_condition" in case.blocking()) == (label != "Met")


def test_an_analysis_that_still_lists_the_tree_does_not_answer_for_the_gate(new_document):
    case = Aircraft(new_document, ("and", LINES, THIRD))
    examined(case, "141")
    case.edit(case.ssa, "AS-001", evidence="G-001")
    case.calculate()
    assert case.judgement.label == "Met if independent"
    assert any("does not examine G-001" in note for note in case.judgement.notes)


def test_the_release_of_an_analysis_of_a_gate_is_worked_out_again(new_document):
    case = Aircraft(new_document, ("and", LINES, THIRD))
    case.edit(case.ssa, "AS-001", evidence="G-001")
    examined(case, "142")
    case.calculate()
    assert list(recompute(release(case.cma).case.snapshot, {}, lambda *_: None)) == []
