import argparse
import json
import math
from unittest import mock

from assessments.documents.calculation.calculations import calculate_now
from assessments.documents.cases.live import LiveCase
from config.commands import dispatch
from faulttrees.dispatch.judging import outcome_of
from tests.steps import change
from tests.tolerance import approx


def lost(rate):
    return -math.expm1(-5 * rate)


def test_the_command_gives_the_wheel_brakes_table(example, capsys):
    with mock.patch.object(dispatch, "open_project", return_value=example):
        assert dispatch.run(argparse.Namespace(json=True)) == 0
        found = json.loads(capsys.readouterr().out)
        assert dispatch.run(argparse.Namespace(json=False)) == 0
    assert "1 pair must not be inoperative together" in capsys.readouterr().out
    assert [one["verdict"] for one in found["items"]] == ["met"] * 3 + ["not met"] * 2
    assert [one["items"] for one in found["pairs"]] == [["Channel 1", "Channel 2"]]
    [row] = (one for one in found["rows"] if (one["item"], one["condition"]) == ("Accumulator", "FC-004"))
    assert row["result"] == approx((lost(4.52e-5) * lost(3.6e-4) + 2.2e-9) / 5, rel=1e-3)


def test_the_drawn_chain_agrees_with_the_tree(example):
    def results():
        items = outcome_of(LiveCase(example), "MMEL-1").items
        return [one.effects[0].result for one in items[2:4]]

    by_tree = results()
    change(example.documents.get(key="SSA-1"), "AS-001", evidence="MK-1")
    calculate_now(example)
    assert None not in by_tree
    assert results() == approx(by_tree, rel=1e-3)
