from dataclasses import replace

import pytest

from assessments.systems.filling import add_proposed
from assessments.systems.latent import pairs_of
from faulttrees.records import TREE
from tests.conftest import PROFILE
from tests.lineage.building import Routes
from tests.lineage.test_conditions_and_checks import component, model_of
from tests.steps import change, derived, findings
from tests.systems.building import evident, latent, other_findings
from tests.tolerance import approx

RULES = ("latent_exposure", "residual_risk", "latency")


@pytest.mark.parametrize(
    ("shape", "classification", "expected"),
    [
        (("and", latent(1e-6, 1000), evident(1e-5)), "catastrophic", {}),
        (("and", latent(1e-6, 1001), evident(1e-5)), "hazardous", {"latent_exposure": ["E-001"]}),
        (("and", latent(1e-6, 2000), evident(1e-5)), "major", {}),
        (("and", latent(2e-8, None), evident(1e-9), evident(1e-9)), "catastrophic", {"latent_exposure": ["E-001"]}),
        (
            ("and", latent(1e-7, 100), ("or", evident(6e-6), evident(6e-6))),
            "catastrophic",
            {"residual_risk": ["E-001"]},
        ),
        (("and", latent(1e-7, 100), ("or", evident(6e-6), evident(6e-6))), "hazardous", {}),
        (("and", latent(1e-7, 5), evident(1e-4)), "catastrophic", {}),
        (
            ("and", ("or", latent(6e-7, 1000), latent(6e-7, 1000)), evident(1e-7)),
            "catastrophic",
            {"latency": ["E-003"]},
        ),
    ],
)
def test_each_rule_fires_above_its_limit_only(build, shape, classification, expected):
    case = build(shape, classification)
    assert {rule: case.found(rule) for rule in RULES if case.found(rule)} == expected


def test_a_project_can_set_its_own_limit(build):
    case = build(("and", latent(1e-6, 1000), evident(1e-7)))
    change(case.ssa, case.ssa.key, latent_limit=5e-4)
    assert case.found("latent_exposure") == ["E-001"]


def test_a_check_is_followed_from_candidate_to_the_maintenance_documents(build):
    case = build(("and", latent(1e-6, 500), evident(1e-7), latent(1e-9, None)))
    assert case.found("no_maintenance_task") == ["E-001"]
    [task] = add_proposed(case.ssa, "tasks", by=case.owner).added
    assert (derived(case.ssa, task, "interval"), case.found("open_task")) == (500, [task])
    change(case.ssa, task, status="accepted", reference="AMM 32-40", published_interval=500, proof="Rig test 7")
    assert other_findings(case.ssa) == []
    case.edit(case.tree, "E-001", check_interval=400)
    assert (derived(case.ssa, task, "interval"), case.found("interval_exceeded")) == (400, [task])
    change(case.ssa, task, status="rejected")
    assert case.found("task_rejected") == [task]
    case.edit(case.tree, "E-001", model="evident", check_interval=None)
    assert case.found("idle_task") == [task]


@pytest.mark.parametrize(
    ("covered", "rest", "intervals"),
    [(100, 2000, [2000, 100]), (100, None, [100]), (5, 2000, [2000]), (500, 500, [500]), (2000, 100, [2000, 100])],
)
def test_each_check_of_a_monitored_failure_needs_its_own_task(build, covered, rest, intervals):
    case = build(("and", latent(1e-9, rest), evident(1e-7)))
    case.edit(case.tree, "E-001", coverage=0.9, covered_interval=covered)
    assert case.found("no_maintenance_task") == ["E-001"] * len(intervals)
    tasks = add_proposed(case.ssa, "tasks", by=case.owner).added
    assert [derived(case.ssa, task, "interval") for task in tasks] == intervals
    assert case.found("no_maintenance_task") == []
    for task in tasks:
        change(case.ssa, task, published_interval=intervals[-1] + 1)
    assert case.found("interval_exceeded") == [tasks[-1]]


def test_what_a_model_cannot_list_is_reported_as_unchecked(build, monkeypatch):
    case = build(("and", latent(1e-7, 100), evident(1e-7)))
    assert case.found("latent_unchecked") == case.found("assurance_unchecked") == []
    listing = TREE.evidence
    monkeypatch.setattr(TREE, "evidence", lambda *given: replace(listing(*given), latent_pairs=None, error_sets=None))
    assert case.found("latent_unchecked") == case.found("assurance_unchecked") == ["AS-001"]


@pytest.mark.parametrize("drawn", [False, True])
@pytest.mark.parametrize(("rate", "found"), [(9e-6, []), (2e-5, ["residual_risk"])])
def test_the_rules_on_pairs_hold_for_a_markov_model(new_document, drawn, rate, found):
    routes = Routes(new_document)
    if drawn:
        states = [{"name": "ok", "initial": True}, {"name": "blind"}, {"name": "lost", "failed": True}]
        steps = [
            {"source": "ok", "target": "blind", "rate": "1e-8"},
            {"source": "blind", "target": "lost", "rate": rate},
        ]
        model = model_of(routes, state=states, transition=steps, check=[{"every": "1000", "repairs": "blind -> ok"}])
    else:
        parts = [
            component("a", "1e-8", "1000"),
            component("b", str(rate)),
            component("c", "1e-3"),
            component("d", "1e-9"),
        ]
        model = model_of(routes, "(a and b) or (a and c and d)", component=parts)
    pairs, known = pairs_of(PROFILE, routes.assess(model).evidence)
    assert (known, [(one.probability, one.per_flight_hour) for one in pairs]) == (True, [(approx(1e-5), approx(rate))])
    assert [one.code for one in findings(routes.ssa) if one.code in ("residual_risk", "latent_unchecked")] == found
