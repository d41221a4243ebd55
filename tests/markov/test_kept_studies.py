import math

import pytest

from assessments.documents.calculation import jobs
from assessments.documents.cases.live import LiveCase
from assessments.documents.models import Job
from assessments.signoff.recomputing import recompute
from tests.signing import pages_of, release, released_pdf
from tests.steps import add, change, delete, findings
from tests.tolerance import approx


@pytest.fixture
def pair(new_document):
    """Two units in parallel, repaired before each flight."""
    model = new_document("markov")
    add(model, "markov_parameter", name="pump", value="1e-4")
    add(model, "markov_parameter", name="valve", value="2e-5")
    for name in ("pump", "valve"):
        add(model, "markov_component", name=f"{name}_lost", rate=name, checked_every="5")
    change(model, model.key, failure="Both lost", criterion="pump_lost and valve_lost", evident_top=True)
    return model


def calculation(model, key):
    jobs.run_queued(Job.objects.all())
    return LiveCase(model.project).calculation(key)


def both(pump, valve):
    return math.expm1(-5 * pump) * math.expm1(-5 * valve) / 5


def test_a_sweep_follows_the_model_and_leaves_its_result_and_meaning_alone(pair):
    def own():
        case = LiveCase(pair.project)
        return (
            case.calculation(pair.key).input_hash,
            case.fingerprint(details := case.row(pair.key)),
            list(case.beneath([details])),
        )

    before = own()
    key = add(pair, "markov_study", title="Pumps", study="sweep", parameter="PAR-001", sweep="1e-5; 1e-3")
    assert own() == before
    for valve in (2e-5, 4e-5):
        change(pair, "PAR-002", value=str(valve))
        [sweep] = calculation(pair, key).output["sweeps"]
        assert [found for _, found in sweep["points"]] == approx([both(1e-5, valve), both(1e-3, valve)], rel=1e-6)


def test_a_study_of_dispatch_is_signed_printed_and_recomputed(pair, client):
    key = add(pair, "markov_study", title="Deferral of a pump", study="dispatch", objective=1e-5)
    risks = sorted(one["specific_risk"] for one in calculation(pair, key).output["dispatch"]["faults"])
    assert risks == approx([-math.expm1(-5 * rate) / 5 for rate in (2e-5, 1e-4)], rel=1e-6)
    client.force_login(pair.owner)
    revision = release(pair)
    for shown in (client.get(f"/p/brakes/d/{pair.key}/results/").text, "".join(pages_of(released_pdf(revision)))):
        assert "Deferral of a pump" in shown and "Longest time" in shown
    assert list(recompute(revision.case.snapshot, {}, lambda *_: None)) == []


def test_an_unfinished_or_broken_study_is_a_finding(pair):
    key = add(
        pair, "markov_study", title="Spare", study="sweep", parameter=add(pair, "markov_parameter", name="x", value="1")
    )
    assert calculation(pair, key).incomplete == "Values is empty."
    change(pair, key, sweep="1; 2")
    delete(pair, "PAR-003")
    assert "PAR-003 is no parameter of this model" in findings(pair, "not_calculated")[0].message
    assert calculation(pair, pair.key).output is not None


def test_an_answer_is_a_cell(pair):
    sweep = add(pair, "markov_study", title="Pumps", study="sweep", parameter="PAR-001", sweep="1e-5; 1e-3")
    dispatch = add(pair, "markov_study", title="Dispatch", study="dispatch", objective=1e-6)
    calculation(pair, sweep)
    case = LiveCase(pair.project)
    assert case.derived(case.row(sweep))["answer"].value == approx([both(1e-5, 2e-5), both(1e-3, 2e-5)], rel=1e-6)
    assert "pump_lost" in case.derived(case.row(dispatch))["answer"].text
