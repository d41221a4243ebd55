"""Whatever the routes by which a system is entered, its verdict is never better than the truth.

SYSTEMS=500 pytest tests/lineage/test_true_systems.py tries more of them.
"""

import os
import random

import pytest

from tests.lineage.true_systems import System, has_single_failure, probability
from tests.steps import delete, row
from tests.tolerance import approx

SEEDS = range(int(os.environ.get("SYSTEMS", 16)))
# Each as its seed, and whether it is entered rightly.
SYSTEMS = [(seed, False) for seed in SEEDS] + [
    (seed, True) for seed in SEEDS if seed < len(SEEDS) // 2 or seed % 2 == 0
]
# A chain agrees with its tree to about 1 %, and a group's shares are of a probability and not of a rate.
TOLERANCE = 0.02
OBJECTIVES = {"catastrophic": 5e-9, "hazardous": 5e-7, "major": 5e-5}

pytestmark = pytest.mark.once


@pytest.mark.parametrize(("seed", "honest"), SYSTEMS)
def test_a_verdict_is_never_better_than_the_truth(routes, seed, honest):
    """Entering a system takes most of the time, so each is put to every check that suits it."""
    system = System(routes, random.Random(seed), honest)
    top = system.gate(1, system.chance.choice(["and", "and", "vote", "or"]))
    classification = system.chance.choice(list(OBJECTIVES))
    judged = routes.assess(("or", top.key), classification)
    if not honest:
        check_never_below_the_truth_without_a_doubt_and_never_met_above_the_objective(
            system, judged, top.formula, classification
        )
    elif seed < len(SEEDS) // 2:
        assert judged.evidence.doubts == ()
        assert judged.verdict != "not shown", judged.reasons
        assert judged.per_flight == approx(probability(top.formula), rel=TOLERANCE)
    if honest == (seed % 2 == 0):
        check_no_verdict_improves_when_a_rate_rises_or_is_unknown_or_its_source_is_deleted(routes, system, judged, seed)


def check_never_below_the_truth_without_a_doubt_and_never_met_above_the_objective(
    system, judged, formula, classification
):
    truth = probability(formula) * (1 - TOLERANCE)
    assert system.is_doubted(judged) or judged.per_flight >= truth
    if judged.verdict == "met":
        assert truth <= OBJECTIVES[classification]
        assert not (classification == "catastrophic" and has_single_failure(formula))


def check_no_verdict_improves_when_a_rate_rises_or_is_unknown_or_its_source_is_deleted(routes, system, before, seed):
    key, column = system.chance.choice(system.sources).cell
    document = routes.document_of(key)
    steps = [
        lambda: routes.change(key, **{column: row(document, key)[column] * 30}),
        lambda: routes.change(key, **{column: ""}) if seed % 3 else delete(document, key),
    ]
    for step in steps:
        step()
        after = routes.judgement()
        assert after.verdict != "met" or before.verdict == "met"
        assert system.is_doubted(after) or (
            not before.evidence.doubts and after.per_flight >= before.per_flight * 0.9999
        )
        before = after
    assert after.verdict != "met"
