"""Studies that are kept in a tree: current, signed and printed, and nothing to the verdicts above."""

import json
import math
from copy import deepcopy
from io import BytesIO

import docx
import pytest

from assessments.documents.calculation import jobs
from assessments.documents.calculation.calculations import LIVE, RECORDS
from assessments.documents.calculation.queues import LONG, RECORD, queue_of
from assessments.documents.cases.live import LiveCase
from assessments.documents.cases.snapshots import freeze
from assessments.documents.core.calculated_blocks import answer_blocks
from assessments.documents.core.canonical import canonical
from assessments.documents.models import Job
from assessments.documents.services.lifecycle import give_documents
from assessments.documents.services.undo import undo
from assessments.projects.errors import Refused
from assessments.projects.models import Role
from assessments.projects.services import set_role
from assessments.reports.chapters.citations import cite
from assessments.reports.contents import Standing, read_report
from assessments.reports.word.report import write_report
from assessments.signoff.recomputing import recompute
from assessments.signoff.releases import changed_since, out_of_date
from assessments.signoff.submission import Submission
from faulttrees.editor.branches import Spot
from faulttrees.editor.splitting import merge_in, split_off
from tests.signing import pages_of, release, released_pdf
from tests.steps import add, change, delete, findings, row
from tests.systems.building import SafetyCase, evident, fixed, latent
from tests.tolerance import approx

TAB = "/p/brakes/d/FT-1/studies/"
SWEEP = {"study": "sweep", "events": ["E-001"], "varied": "probability", "lowest": 1e-6, "highest": 1e-4, "points": 3}


@pytest.fixture
def case(new_document):
    return SafetyCase(new_document, ("and", fixed(1e-5), fixed(2e-5)), "hazardous")


@pytest.fixture
def page(client, team):
    client.force_login(team.owner)
    return lambda **query: client.get(TAB, query).text


def keep(case, **cells):
    key = add(case.tree, "study", **{"title": "Margin of the pump"} | cells)
    work()
    return key


def work():
    """Only what has been queued, as a worker would."""
    jobs.run_queued(Job.objects.all())


def result(case, key="STU-001"):
    return LiveCase(case.project).calculation(key).output


def swept(case):
    return [point["probability"] for point in result(case)]


def blocking(case):
    return {(one.code, one.record) for one in findings(case.tree) if one.blocks and not one.waivable}


def test_a_study_that_was_run_is_kept_with_its_result(case, client, page):
    page(ask=1, **SWEEP | {"lowest": "1e-6"})
    work()
    assert "Keep in this document" in page(ask=1, **SWEEP)
    answer = client.post(f"{TAB}keep/", {"title": ""}, query_params=SWEEP)
    assert answer["HX-Redirect"] == f"{TAB}#calculated-STU-001"
    kept = row(case.tree, "STU-001")
    assert (kept.title, kept["events"], kept["highest"]) == ("Sweep of the probability of E-001", ("E-001",), 1e-4)
    assert swept(case) == approx([2e-11, 2e-10, 2e-9])
    client.post("/p/brakes/d/FT-1/calculated/STU-001/1/delete/")
    assert row(case.tree, "STU-001") is None


def test_a_reader_cannot_keep_one_and_a_bad_question_is_refused(case, client, team):
    client.force_login(team.reader)
    assert client.post(f"{TAB}keep/", query_params=SWEEP).status_code == 403
    client.force_login(team.owner)
    for query, said in ((SWEEP | {"lowest": 1}, "From: This must be above 0"), ({"study": "what-if"}, "Only these")):
        assert said in client.post(f"{TAB}keep/", query_params=query).text
    assert row(case.tree, "STU-001") is None


def test_it_follows_a_change_beneath_and_is_never_shown_stale(case, page):
    keep(case, **SWEEP)
    assert "2e-9" in page()
    action = change(case.tree, "E-002", probability=3e-5).action
    assert "2e-9" not in page() and "being calculated" in page()
    assert ("stale_record", "STU-001") in blocking(case)
    work()
    assert (swept(case), blocking(case)) == (approx([3e-11, 3e-10, 3e-9]), set())
    undo(case.project, action, by=case.owner)
    assert swept(case) == approx([2e-11, 2e-10, 2e-9])


def test_the_verdict_comes_first_and_only_the_study_blocks_submission(case):
    keep(case, **SWEEP)
    change(case.tree, "E-002", probability=3e-5)
    jobs.run_queued(Job.objects.filter(task__in=(LIVE, RECORDS)))
    assert (case.judgement.per_flight, result(case)) == (approx(3e-10), None)
    assert [queue_of(job) for job in Job.objects.filter(task=RECORD, state="queued")] == [LONG]
    assert [one.record for one in Submission(case.tree, case.owner).blockers] == ["STU-001"]
    change(case.tree, "E-002", probability=4e-5)
    jobs.run_queued(Job.objects.filter(task__in=(LIVE, RECORDS)))
    [waiting] = Job.objects.filter(task=RECORD, state="queued")
    assert waiting.input_hash == LiveCase(case.project).calculation("STU-001").input_hash


def test_keeping_one_is_nothing_to_the_assessment_above(case):
    def frozen():
        return canonical(freeze(LiveCase(case.project), "SSA-1", read_report))

    release(case.ssa)
    before, found = frozen(), findings(case.ssa)
    assert '"study"' not in canonical(freeze(LiveCase(case.project), "FT-1", read_report))
    add(case.tree, "study", title="Unfinished")
    keep(case, **SWEEP)
    assert (frozen(), findings(case.ssa)) == (before, found)
    assert out_of_date(LiveCase(case.project)) == {"FT-1"}


def test_dispatch_and_uncertainty(case):
    keep(case, study="dispatch", events=["E-001"])
    assert result(case)["probability"] == approx(2e-5)
    change(case.tree, "E-001", distribution="uniform", spread=0.5)
    spread = result(case, keep(case, study="uncertainty", samples=4000))
    assert (spread["percentiles"]["95"], spread["standard_deviation"]) == approx((2.9e-10, 1e-10 / 3**0.5), rel=0.03)
    change(case.tree, "E-001", spread=0.2)
    assert blocking(case) == {("stale_record", "STU-002")}


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ({"study": None}, "which study"),
        ({"highest": None}, "To is empty."),
        ({"varied": "rate"}, "has no failure rate"),
        ({"seed": 0}, "does not use Seed"),
    ],
)
def test_an_unfinished_study_says_why(case, page, cells, said):
    keep(case, **SWEEP | cells)
    assert said in findings(case.tree, "not_calculated")[0].message and said in page()


def test_a_deleted_event_breaks_it_and_not_the_tree(case):
    keep(case, **SWEEP)
    change(case.tree, "G-001", inputs=["E-002"])
    assert "E-001 is no such event of this tree" in findings(case.tree, "not_calculated")[0].message
    delete(case.tree, "E-001")
    work()
    assert blocking(case) == {("broken_link", "STU-001"), ("not_calculated", "STU-001")}
    assert case.judgement.per_flight == approx(2e-5)


def test_a_merge_does_not_put_it_to_another_top_event(new_document):
    case = SafetyCase(new_document, ("or", ("and", fixed(1e-5), fixed(2e-5)), fixed(1e-9)))
    keep(case, **SWEEP)
    split_off(case.tree, Spot("G-002", "G-001"), "Branch", by=case.owner)
    assert swept(case) == approx([1.02e-9, 1.2e-9, 3e-9])
    add(LiveCase(case.project).documents["FT-2"], "study", title="Of the branch", **SWEEP)
    with pytest.raises(Refused, match="while it keeps STU-002"):
        merge_in(case.tree, Spot("G-002", "G-001"), by=case.owner)


def test_a_failure_is_shown_and_not_tried_again_by_itself(case, page):
    case.edit(case.tree, "E-001", **evident(1e-6, probability=None))
    case.edit(case.tree, "E-002", probability=None)
    keep(case, study="rate", events=["E-001"])
    count = Job.objects.count()
    assert "The calculation failed." in page()
    assert (("stale_record", "STU-001") in blocking(case), Job.objects.count()) == (True, count)


@pytest.mark.parametrize("present", [5, 100])
def test_a_limit_obeys_the_latent_failure_rules_above_and_is_signed_with_them(new_document, page, present):
    # 1e-3, less the other's 4e-4, leaves 600 h at 1e-6.
    case = SafetyCase(new_document, ("and", ("or", latent(1e-6, present), latent(1e-6, 400)), evident(1e-7)))
    keep(case, study="interval", events=["E-001"], objective=1e-3)
    assert (result(case)["value"], result(case)["capped"]) == (600, True)
    revision = release(case.tree)
    assert revision.case.inputs == []
    assert "600 h" in "".join(pages_of(released_pdf(revision)))
    assert list(recompute(revision.case.snapshot, {}, lambda *_: None)) == []
    assert out_of_date(LiveCase(case.project)) == set()
    change(case.fha, "FC-001", classification="major")
    work()
    assert out_of_date(LiveCase(case.project)) == {"FT-1"}
    assert result(case)["outcome"] == "any" and "No limit" in page()


def test_a_limit_follows_the_objective_of_its_tree(new_document, client, page):
    case = SafetyCase(new_document, ("and", evident(1e-6), fixed(1e-2)), "hazardous")
    client.post(f"{TAB}keep/", query_params={"study": "rate", "events": "E-001", "objective": "5e-7"})
    work()
    assert row(case.tree, "STU-001")["objective"] is None
    assert result(case)["value"] == approx(-math.log1p(-5e-7 / 1e-2) / 5, rel=1e-6)
    change(case.fha, "FC-001", classification="major")
    work()
    assert result(case)["value"] == approx(-math.log1p(-5e-5 / 1e-2) / 5, rel=1e-6)


def test_a_supplier_is_not_shown_a_limit_without_the_rules_above(new_document, client, team, page):
    case = SafetyCase(new_document, ("and", latent(1e-6, 100), evident(1e-7)))
    keep(case, study="interval", events=["E-001"], objective=1e-3)
    set_role(case.project, team.reader, Role.SUPPLIER, by=team.administrator)
    give_documents(case.project, team.reader, ["FT-1"], by=team.administrator)
    assert "big-figure" in page()
    client.force_login(team.reader)
    assert "big-figure" not in page() and "a supplier is not given" in page()


def test_it_is_signed_printed_and_recomputed(case):
    keep(case, **SWEEP, remarks="Asked for by the authority")
    revision = release(case.tree)
    word = docx.Document(BytesIO(write_report(revision.case, Standing(released=True)))).element.xml
    for printed in ("".join(pages_of(released_pdf(revision))), word):
        assert [one for one in ("Margin of the pump", "by the authority", "2e-11", "2e-9") if one not in printed] == []
    snapshot = json.loads(canonical(revision.case.snapshot))
    assert list(recompute(snapshot, {}, lambda *_: None)) == []
    forged, other = deepcopy(snapshot), deepcopy(snapshot)
    forged["calculations"]["STU-001"]["output"][0]["probability"] /= 2
    other["documents"]["FT-1"]["records"][-1]["values"]["highest"] = 1e-3
    assert next(recompute(forged, {}, lambda *_: None)).startswith("STU-001: its result[0].probability")
    assert next(recompute(other, {}, lambda *_: None)).startswith("STU-001: its input")
    change(case.tree, "STU-001", points=5)
    changes = [(one.key, one.what) for one in changed_since(revision, LiveCase(case.project))]
    assert changes == [("STU-001", "changed"), ("STU-001", "calculated on other input")]
    assert len(release(case.tree).case.calculation("STU-001").output) == 5


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        (SWEEP, "2e-11 to 2e-9 per flight"),
        ({"study": "dispatch", "events": ["E-001"]}, "2e-5 per flight"),
    ],
)
def test_its_answer_can_be_cited_and_is_in_doubt_with_its_assumption(case, page, cells, said):
    assumed = add(case.fha, "assumption", assumption="It is dry", status="confirmed", confirmation="Test")
    key = keep(case, **cells, assumes=assumed)
    add(case.ssa, "chapter", title="Outcome", text=f"{{{{{key}.answer}}}}")
    assert cite(LiveCase(case.project), "SSA-1", f"{key}.answer").text == said
    assert list(recompute(freeze(LiveCase(case.project), "SSA-1", read_report), {}, lambda *_: None)) == []
    change(case.fha, assumed, status="refuted")
    live = LiveCase(case.project)
    assert cite(live, "SSA-1", f"{key}.answer").text == f"{said} (in doubt)"
    assert next(answer_blocks(live, live.row(key))).words.startswith("This answer is in doubt.")
