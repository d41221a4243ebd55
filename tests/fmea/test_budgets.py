import pytest

from tests.fmea.steps import mode, summarised
from tests.steps import add, change, derived, findings


@pytest.fixture
def tree(new_document):
    return new_document("fault_tree")


@pytest.fixture
def event(tree):
    """1e-6 in a flight of 5 hours allows just over 2e-7 per hour."""
    return add(tree, "event", description="Monitor stuck valid", rate=2e-7, budget=1e-6)


@pytest.fixture
def requirement(new_document, event):
    return add(new_document("pssa"), "requirement", text="Rarely", budget_of=event, allocated_to="Supply monitor")


def budget_findings(document):
    return [one.code for one in findings(document) if one.code.startswith("budget")]


def test_a_budget_on_another_item_is_not_this_fmeas(fmea, requirement):
    mode(fmea, item="Pump", rate=1)
    assert not budget_findings(fmea)


def test_a_budget_is_unanswered_then_within_then_exceeded(fmea, requirement):
    key = mode(fmea, item="supply monitor", rate=1.429e-7)
    assert budget_findings(fmea) == ["budget_unanswered"]
    answer = add(fmea, "budget_answer", requirement=requirement, rate_from=key)
    assert (budget_findings(fmea), derived(fmea, answer, "standing")) == ([], True)
    change(fmea, key, rate=2.01e-7)
    assert (budget_findings(fmea), derived(fmea, answer, "standing")) == (["budget_exceeded"], False)
    change(fmea, key, rate="")
    assert (budget_findings(fmea), derived(fmea, answer, "standing")) == (["budget_unanswered"], None)


def test_an_event_that_takes_its_rate_from_an_fmes_answers_its_budget(fmea, fmes, tree, event, requirement):
    key = mode(fmea, item="Supply monitor", rate=1e-7, end_effect="Stuck valid")
    change(fmes, fmes.key, item="Supply monitor")
    change(tree, event, rate="", rate_from=summarised(fmes, fmea)["Stuck valid"])
    assert budget_findings(fmea) == budget_findings(fmes) == []
    change(fmea, key, rate=3e-7)
    assert budget_findings(fmea) == budget_findings(fmes) == ["budget_exceeded"]


def test_the_mean_over_the_flight_does_not_answer_for_a_short_exposure(fmea, tree, event, requirement):
    key = mode(fmea, item="supply monitor", rate=1e-8, phase_rates="Landing: 4e-6")
    answer = add(fmea, "budget_answer", requirement=requirement, rate_from=key)
    assert derived(fmea, answer, "standing") is True
    change(tree, event, model="exposed", exposure=0.2, budget=1e-7)
    assert (budget_findings(fmea), derived(fmea, answer, "standing")) == (["budget_in_doubt"], None)
