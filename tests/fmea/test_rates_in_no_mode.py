"""A board at 3e-6 per hour: two parts at 1e-6, and one more. Is all of that in their modes?"""

import pytest

from assessments.documents.cases.live import LiveCase
from fmea.fmes.lineage import _rates_above_modes
from fmea.rates import item_rating
from tests.steps import add, change


@pytest.fixture
def board(new_document):
    fmea = new_document("fmea")
    keys = {"board": add(fmea, "item", name="Board")}
    for name, quantity in (("pair", 2), ("single", 1)):
        keys[name] = add(fmea, "item", name=name, parent=[keys["board"]], rate=1e-6, quantity=quantity)
        for mode in ("opens", "shorts"):
            keys[f"{name} {mode}"] = add(fmea, "failure_mode", part=[keys[name]], failure_mode=mode, mode_ratio=0.5)
    return fmea, keys


@pytest.mark.parametrize(
    ("changed", "cells", "lacking", "rates"),
    [
        ("pair opens", {"mode_ratio": 0.6}, "pair", None),
        ("board", {"rate": 2e-6}, "board", None),
        ("pair opens", {"mode_ratio": 0.25}, "pair", ("2e-6", "1.5e-6")),
        ("pair opens", {"quantity": 1}, "pair", ("2e-6", "1.5e-6")),
        ("pair opens", {"weibull_shape": 2}, "pair", ("2e-6", "1e-6")),
        ("board", {"rate": 5e-6}, "board", ("5e-6", "3e-6")),
        ("board", {"base_rate": 4e-6}, "board", ("4e-6", "3e-6")),
    ],
)
def test_a_rate_that_its_modes_do_not_reach_is_a_doubt(board, changed, cells, lacking, rates):
    fmea, keys = board
    change(fmea, keys[changed], **cells)
    case = LiveCase(fmea.project)
    doubts = {one.record: one.message for one in _rates_above_modes(case, fmea.key)}
    if rates is None:
        assert not doubts
    else:
        assert f"fails at {rates[0]} per hour and its modes at {rates[1]}," in doubts[keys[lacking]]


@pytest.mark.parametrize(("edition", "basis"), [(3, "parts count"), (4, "sum of parts")])
def test_an_earlier_edition_keeps_its_word_for_an_assemblys_sum(board, edition, basis):
    fmea, keys = board
    case = LiveCase(fmea.project)
    case.edition = edition
    assert item_rating(case, case.row(keys["board"])).basis == basis
