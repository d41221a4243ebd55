"""What the example's pages say at first sight."""

from collections import defaultdict

from assessments.documents.calculation.calculations import calculate_now
from assessments.documents.cases.live import LiveCase
from assessments.systems.trace.matrices import condition_matrix, has_gap
from tests.signoff.reading import text_of
from tests.steps import change


def test_no_failure_condition_has_a_gap(example):
    assert [cells[0].text for cells in condition_matrix(LiveCase(example)).rows if has_gap(cells)] == []


def test_a_headline_is_not_green_beside_verifications_that_are_not_met(example, admin, client):
    change(example.documents.get(key="FMEA-1"), "IT-001", rate=6e-7)
    calculate_now(example)
    for path in ("?in-full", "d/SSA-1/verdicts/"):
        response = client.get(f"/p/example/{path}")
        assert "are met. 2 verifications of requirements are not met: VER-005" in text_of(response)
        assert "good" not in response.text.partition('id="conclusion"')[0].rpartition("<")[2]


def test_a_claim_cites_only_the_requirements_that_bear_on_it(example):
    case, citing = LiveCase(example), defaultdict(set)
    for answer in (row for row in case.all_rows("CMA-1") if row.type_name == "common_mode"):
        for key in answer["requirements"]:
            citing[key] |= {case.linked(case.row(claim), "made_by").title for claim in answer["claims"]}
    assert citing["REQ-007"] == {"All three braking modes are lost"}
    assert len(citing["REQ-008"]) == 3 and citing["REQ-007"].isdisjoint(citing["REQ-008"])
