"""What another record says that a model lacks. Flights are 5 h."""

from math import expm1

import pytest

from assessments.commoncause.cma.claims import claims_of
from assessments.commoncause.cma.resolving import as_seen, decide_claim
from assessments.commoncause.filling import take_in_conditions
from assessments.documents.cases.live import LiveCase
from assessments.systems.home.overview import recalled_standings
from tests.lineage.building import rate_from
from tests.lineage.test_answers import verify
from tests.lineage.test_other_documents import remembered
from tests.lineage.test_times_and_doubts import assert_not_shown
from tests.steps import add, change
from tests.systems.building import evident, fixed
from tests.tolerance import approx


def latest(routes):
    routes.judgement()
    standings = recalled_standings(LiveCase(routes.project)).all
    return next(one.judgement for one in standings if one.row.key == routes.assessment)


@pytest.mark.parametrize("evidence", ["tree", "gate"])
@pytest.mark.parametrize(("probability", "verdict"), [(1e-8, "not shown"), (1e-6, "met")])
def test_an_argument_that_overrules_a_tree_reaches_the_tree_above(routes, evidence, probability, verdict):
    """At 1e-6 the lower tree misses its 5e-7 itself, and the argument only agrees with it."""
    gate = routes.gate(("or", fixed(probability)))
    if evidence == "tree":
        routes.change(routes.library.key, top=gate)
    routes.assess(routes.library.key if evidence == "tree" else gate, "hazardous")
    lower = routes.assessment
    assert routes.assess(("and", gate, fixed(1e-3))).per_flight == approx(probability * 1e-3)
    assert latest(routes).verdict == "met"
    routes.change(lower, conclusion="fails", argument="A test showed a further way to fail.")
    judged = latest(routes)
    assert (judged.verdict, lower in " ".join(judged.reasons)) == (verdict, verdict != "met")


def test_a_detected_row_needs_the_undetected_modes_with_its_effect(routes):
    routes.mode(1e-8, detection_method="Monitor")
    hidden = routes.mode(1e-5, detection_method="None", end_effect="Other")
    places = (("Loss", "Monitor"), ("Loss", "Undetected"), ("Other", "Undetected"))
    rows = [{"effect": effect, "detection_method": means} for effect, means in places]
    found, missed, _ = routes.summary(routes.fmea, *rows, by_detection=True)
    assert routes.assess(("or", rate_from(found)), "hazardous").verdict == "met"
    routes.change(hidden, end_effect="Loss")
    assert_not_shown(remembered(routes), hidden)
    assert_not_shown(routes.assess(routes.chain(("or", rate_from(found))), "hazardous"), hidden)
    for source in (missed, hidden):
        judged = routes.assess(("or", rate_from(found), rate_from(source)), "hazardous")
        assert (judged.verdict, judged.per_flight) == ("not met", approx(-expm1(-5 * 1.001e-5)))


@pytest.mark.parametrize("as_gate", [False, True])
def test_a_cma_sees_the_items_of_the_trees_that_answer_two_budgets(routes, as_gate):
    parts = [
        routes.gate(("or", fixed(1e-5, item="none")), budget=1e-5)
        if as_gate
        else routes.event(**fixed(1e-5, budget=1e-5, item="none"))
        for _ in range(2)
    ]
    routes.assess(("and", *parts))
    for part, item in zip(parts, ("Green pump", "Blue pump"), strict=True):
        verify(routes, part, ("or", evident(1e-6, item=item)))
    cma = routes.new_document("cma")
    add(cma, "equipment", item="Green pump", software="FW 1")
    blue = add(cma, "equipment", item="Blue pump", software="FW 2")
    take_in_conditions(cma, by=cma.owner)
    routes.judgement()
    for subject, claim in claims_of(LiveCase(routes.project), cma.key).items():
        decide_claim(cma, subject, "holds", "Segregated", seen=as_seen(claim), by=cma.owner)
    assert remembered(routes).label == "Met"
    change(cma, blue, software="FW 1")
    judged = remembered(routes)
    assert (judged.label, judged.per_flight) == ("Met if independent", approx(1e-10))
    assert "FW 1" in judged.unresolved[0]
