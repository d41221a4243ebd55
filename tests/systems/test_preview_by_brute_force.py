"""The trace and the preview, held against making the change and calculating everything again."""

import pytest
from django.db import transaction

from assessments.documents.calculation import jobs
from assessments.documents.cases.dependents import verdicts_above
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Set
from assessments.documents.models import Job
from assessments.documents.services.editing import edit
from assessments.documents.services.findings import findings_of
from assessments.sheets.columns import Number
from assessments.systems.filling import take_in
from assessments.systems.impact.preview import preview
from assessments.systems.impact.what_if import suppose
from tests.commoncause.building import Aircraft
from tests.steps import add, change
from tests.systems.building import condition, evident

VERDICTS = {"assessment": "verdict", "design_objective": "verdict", "verification": "verdict"}
VERDICTS["budget_answer"] = "standing"


def all_rows(case):
    return [row for key in case.documents for row in case.all_rows(key)]


def verdicts(case):
    """Each with all its cells, so that a moved figure counts too."""
    return {
        row.key: (case.derived(row)[VERDICTS[row.type_name]].text, case.derived(row))
        for row in all_rows(case)
        if row.type_name in VERDICTS
    }


def blocking(case):
    found = ((key, one) for key, document in case.documents.items() for one in findings_of(case, document))
    return {(key, one.record, one.code) for key, one in found if one.blocks}


def settled(project, typed):
    while True:
        case = LiveCase(project)
        if not (found := preview(case, suppose(case, typed))).waiting:
            return found
        jobs.run_queued(Job.objects.all())


def worse(row):
    """All of a record's numbers, each far enough to flip what it can."""
    numbers = {name: one for name, one in row.type.stored_columns.items() if isinstance(one, Number) and row[name]}
    return {
        name: repr(
            row[name] / 1000
            if name.endswith(("budget", "ratio", "limit"))
            else min(row[name] * 100, one.maximum or 1e5)
        )
        for name, one in numbers.items()
    }


@pytest.fixture
def project_of_every_kind(new_document):
    """A board reaches one condition through an FMES and a tree; a valve and a scenario another through a chain."""
    fmea, fmes, chain = map(new_document, ("fmea", "fmes", "markov"))
    add(fmea, "item", name="Board", quantity=1)
    add(fmea, "item", name="C1", parent="IT-001", rate=1e-5)
    add(fmea, "failure_mode", part="IT-001", failure_mode="Dead", mode_ratio=1, end_effect="Loss")
    add(fmea, "failure_mode", continues="FM-001", failure_mode="Dead", phase="Landing", check_interval=5)
    add(fmea, "failure_mode", item="Valve", failure_mode="Stuck", rate=1e-8, end_effect="Jam")
    for effect in ("Loss", "Jam"):
        add(fmes, "fmes_row", effect=effect)
    change(fmes, fmes.key, sources=fmea.key)
    lines = ({"rate_from": "FS-001", "item": "Green line", "budget": 1e-4}, evident(1e-5, item="Blue line"))
    case = Aircraft(new_document, ("and", *lines))
    pssa = case.add_pssa()
    change(case.tree, case.top, budget=5e-9)
    for part in ("E-001", case.top):
        add(pssa, "requirement", text="Rarely", budget_of=part, derives_from="FC-001")
    take_in(case.ssa, pssa.key, by=case.owner)
    add(fmes, "budget_answer", requirement="REQ-001", rate_from="FS-001")
    case.zonal(**{"Green line": "141", "Blue line": "142"})
    case.common_modes(**{"Green line": "FW 1", "Blue line": "FW 2"})
    change(case.tyre_burst(probability=1e-8), "PRA-1", sources="ZSA-1")
    add(chain, "markov_parameter", name="jam", value_from=["FS-002", "SCN-001"])
    add(chain, "markov_state", name="Up", initial=True)
    add(chain, "markov_state", name="Down", failed=True)
    add(chain, "markov_transition", source="Up", target="Down", rate="jam")
    change(chain, chain.key, evident_top=True)
    add(case.ssa, "assessment", failure_condition=condition(case.fha, "hazardous"), evidence=chain.key)
    case.calculate()
    return case.project


def test_a_changed_number_moves_only_what_its_trace_reaches_and_flips_what_its_preview_names(
    project_of_every_kind, team
):
    case = LiveCase(project_of_every_kind)
    before, blocked, flipping = verdicts(case), blocking(case), set()
    for row in filter(worse, all_rows(case)):
        reached = {one.key for one in verdicts_above(case, row)}
        found = settled(case.project, {row.key: worse(row)})
        with transaction.atomic():
            edit(case.documents[row.document], [Set(row.key, row.version, worse(row))], by=team.owner)
            jobs.run_queued(Job.objects.all())
            changed = LiveCase(case.project)
            after, new = verdicts(changed), blocking(changed) - blocked
            transaction.set_rollback(True)
        assert {key: after[key] for key in before.keys() - reached} == {
            key: before[key] for key in before.keys() - reached
        }, row.key
        flips = {key: after[key][0] for key in before if before[key][0] != after[key][0]}
        assert {one.row.key: one.after.label for one in found.verdicts if one.flips} == flips, row.key
        assert {(one.document.key, one.finding.record, one.finding.code) for one in found.findings} == new, row.key
        flipping |= {key.partition("-")[0] for key in flips}
    assert flipping == {"AS", "OBJ", "VER", "BA"}


def test_a_likelier_accepted_scenario_flips_the_verdict_though_no_figure_moves(new_document):
    case = Aircraft(new_document)
    case.zonal(**{"Green line": "141", "Blue line": "142"})
    case.common_modes(**{"Green line": "FW 1", "Blue line": "FW 2"})
    case.justify(case.top)
    pra = case.tyre_burst(probability=1e-11, classification="catastrophic")
    case.edit(pra, "SCN-001", acceptability="acceptable", rationale="One line stays")
    found = settled(case.project, {"SCN-001": {"probability": "1e-3"}})
    flips = [(one.row.key, one.before.label, one.after.label) for one in found.verdicts if one.flips]
    assert (found.results, flips) == ([], [("AS-001", "Met", "Not shown")])
    assert ("PRA-1", "suspect_scenario") in {(one.document.key, one.finding.code) for one in found.findings}
