"""Evidence can be any gate."""

from math import expm1

import pytest

from assessments.documents.cases.dependents import verdicts_above
from assessments.documents.cases.live import LiveCase
from assessments.documents.models import Job
from assessments.signoff.recomputing import recompute
from tests.signing import pages_of, release, released_pdf
from tests.steps import add, change, delete
from tests.systems.building import evident, grow, latent
from tests.tolerance import approx

# G-001 is the OR, and G-002 the top.
SHAPE = ("and", ("or", evident(1e-6), evident(2e-6)), evident(1e-6))


def name(case, gate):
    case.edit(case.ssa, "AS-001", evidence=gate)
    return case.judgement


def test_a_gate_has_its_own_figure_and_single_failures(build):
    case = build(SHAPE)
    assert name(case, "G-002").label == "Met if independent"
    judged = name(case, "G-001")
    assert (judged.verdict, judged.per_flight) == ("not met", approx(-expm1(-1.5e-5)))
    assert set(judged.evidence.single_failures) == {"E-001", "E-002"}


def test_naming_a_gate_queues_its_tree(build):
    case = build(SHAPE)
    change(case.ssa, "AS-001", evidence="G-001")
    assert case.judgement.stale
    assert case.tree.jobs.filter(state=Job.State.QUEUED).exists()


def test_nothing_is_subtracted_from_a_gate_because_the_top_is_evident(build):
    case = build(("and", ("or", latent(1e-7, 500)), evident(1e-6)), "major")
    case.edit(case.tree, "FT-1", evident_top=True)
    mean = sum(-expm1(-1e-7 * 5 * flights) for flights in range(1, 101)) / 100
    assert name(case, "G-001").per_flight == approx(mean)


@pytest.mark.parametrize("harm", ["reword", "delete", "unknown"])
def test_a_changed_deleted_or_unknown_gate_is_not_shown(build, harm):
    case = build(SHAPE, "major")
    assert name(case, "G-001").verdict == "met"
    if harm == "delete":
        delete(case.tree, "G-001")
    else:
        change(
            case.tree,
            *(["G-001"] if harm == "reword" else ["E-001"]),
            **{"description": "Other"} if harm == "reword" else {"rate": ""},
        )
    case.calculate()
    assert case.judgement.verdict == "not shown"


def test_a_gate_outside_the_top_is_never_taken_as_examined(build):
    case = build(SHAPE)
    judged = name(case, grow(case.tree, ("and", evident(1e-6), evident(1e-6))))
    assert (judged.label, judged.per_flight) == ("Met if independent", approx(expm1(-5e-6) ** 2))
    live = LiveCase(case.project)
    assert [one.key for one in verdicts_above(live, live.row("E-004"))] == ["AS-001"]


def test_a_cause_of_the_condition_must_be_under_the_gate(build, new_document):
    mode = add(fmea := new_document("fmea"), "failure_mode", item="Valve", failure_mode="Sticks", rate=1e-7)
    case = build(("or", ("or", evident(1e-7)), evident(None, rate_from=mode)), "major")
    change(fmea, mode, failure_condition="FC-001")
    assert [name(case, gate).verdict for gate in ("G-002", "G-001")] == ["met", "not shown"]


def test_the_report_draws_the_gate_and_verifies(build):
    case = build(SHAPE, "major")
    name(case, "G-001")
    revision = release(case.ssa)
    printed = " ".join(pages_of(released_pdf(revision)))
    assert ("E-002" in printed, "E-003" in printed) == (True, False)
    assert list(recompute(revision.case.snapshot, {}, lambda *_: None)) == []
