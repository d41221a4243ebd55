"""The example's results, against closed forms and the figures of ARP4761 Appendix L."""

import math
from statistics import fmean

from assessments.documents.calculation.calculations import calculate_now
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.findings import ERROR
from assessments.documents.core.registry import KINDS
from assessments.documents.models import Job
from assessments.documents.services.findings import findings_of
from assessments.signoff.releases import out_of_date
from assessments.systems.evidence import examine
from assessments.systems.home.overview import project_standings
from assessments.systems.verdicts import verdict_of
from assessments.systems.weighing import SET_BY
from config.example import tour
from tests.steps import change, derived
from tests.tolerance import approx


def fails(rate, hours=5):
    return -math.expm1(-rate * hours)


def either(*probabilities):
    return -math.expm1(sum(math.log1p(-one) for one in probabilities))


def latent(rate, interval):
    """At the end of each flight of the life."""
    return [fails(rate, 5 * (flight % (interval // 5) + 1)) for flight in range(20_000)]


NORMAL = either(fails(3.3e-5 + 1.18e-5 + 3.9e-7), fails(4.35005e-5) ** 2)
NO_BRAKING = either(NORMAL * fails(3.6e-4) * fails(1.44e-2), 2.2e-9)


def result(example, key):
    return examine(LiveCase(example), key).evidence.per_flight


def verdicts(example):
    return {one.key: one.judgement.verdict for one in project_standings(LiveCase(example)).all}


def test_loss_of_all_braking_is_within_a_tenth_of_the_standard(example):
    assert result(example, "FT-1") == approx(NO_BRAKING)
    assert result(example, "FT-1") == approx(3.2e-8, rel=0.1)


def test_the_diagram_and_the_chain_agree_with_the_tree(example):
    assert result(example, "DD-1") == approx(NO_BRAKING)
    assert result(example, "MK-1") == approx(NO_BRAKING)


def test_the_generated_tree_agrees_with_the_drawn_gate(example):
    case = LiveCase(example)
    [gate] = (row for row in case.all_rows("FT-1") if row.title == "All three braking modes are lost")
    assert result(example, "FT-5") == approx(derived(example.documents.get(key="FT-1"), gate.key, "result"))


def test_the_other_trees_match_their_closed_forms(example):
    assert result(example, "FT-4") == approx(4e-3 * either(NO_BRAKING, 4e-7))
    assert result(example, "FT-3") == approx(fails(8.8e-6) * fmean(latent(4e-7, 500)))
    bad_supply, wrong_command = fails(0.5714e-6, 15 / 3600), fails(4e-6, 15 / 3600)
    monitors = zip(latent(1.43e-7, 6000), latent(2e-6, 100), strict=True)
    assert result(example, "FT-2") == approx(2 * fmean(bad_supply * a + wrong_command * b for a, b in monitors))


def test_the_summed_rates_and_the_budgets_are_the_standards(example):
    fmes, case = example.documents.get(key="FMES-1"), LiveCase(example)
    assert derived(fmes, "FS-002", "total_rate") == approx(4.35e-5, rel=1e-4)
    assert derived(fmes, "FS-001", "total_rate") == approx(1.429e-7, rel=1e-3)
    assert case.row("E-004")["budget"] == 5.74e-3
    assert derived(example.documents.get(key="PSSA-1"), "REQ-005", "allowed_rate") == approx(2e-7, rel=1e-3)


def test_it_has_every_kind_meets_every_objective_and_has_no_error(example):
    case = LiveCase(example)
    assert {one.kind_name for one in case.documents.values()} == set(KINDS)
    assert set(verdicts(example).values()) == {"met"}
    assert [f for one in case.documents.values() for f in findings_of(case, one) if f.severity == ERROR] == []


def test_all_is_released_and_current_but_the_aircrafts_ssa(example):
    assert dict(example.documents.exclude(state="released").values_list("key", "state")) == {"SSA-2": "in_review"}
    assert out_of_date(LiveCase(example)) == set()
    waiting = Job.objects.filter(document__project=example, state=Job.State.QUEUED)
    assert list(waiting.values_list("task", flat=True)) == ["print_release"] * (example.documents.count() - 1)


def test_the_tours_rate_breaks_two_objectives_until_it_is_put_back(example):
    Job.objects.all().delete()
    fmea = example.documents.get(key="FMEA-3")
    change(fmea, tour.MODE, rate=tour.WORSE_RATE)
    calculate_now(example)
    assert {key for key, verdict in verdicts(example).items() if verdict != "met"} == {"FC-003", "FC-006"}
    assert {"FMEA-3", "FT-3", "SSA-1"} <= out_of_date(LiveCase(example))
    assert "FT-1" not in out_of_date(LiveCase(example))
    change(fmea, tour.MODE, rate=tour.RATE)
    assert set(verdicts(example).values()) == {"met"}
    assert out_of_date(LiveCase(example)) == set()


def test_no_verdict_has_a_reservation(example):
    case = LiveCase(example)
    rows = [row for key in case.documents for row in case.all_rows(key) if row.type_name in SET_BY]
    assert {verdict_of(case, row).label for row in rows} == {"Met", "Met by argument"}
