import math

import pytest

from assessments.documents.cases.live import LiveCase
from assessments.documents.services.attachments import attach
from assessments.documents.services.lifecycle import add_extra_columns, create_document
from assessments.documents.services.undo import undo
from assessments.projects.errors import Forbidden, Refused
from assessments.projects.services import create_project
from fmea.library.copying import copy_from, tailor_scale
from fmea.library.starter import ASSUMED, RATIOS, STARTER
from fmea.summaries.lists import table_of
from tests.conftest import PROFILE
from tests.fmea.steps import mode, rate, rows, summarised
from tests.steps import add, change, derived, findings, row
from tests.tolerance import approx


def names(fmea):
    return [one["failure_mode"] for one in rows(fmea, "failure_mode")]


def test_choosing_a_type_adds_its_modes_as_one_step(fmea):
    item = add(fmea, "item", name="R1", rate=1e-9)
    step = change(fmea, item, part_type="resistor")
    assert names(fmea) == ["Open", "Parameter change", "Short"]
    assert sum(rate(fmea, one.key) for one in rows(fmea, "failure_mode")) == approx(1e-9, rel=1e-12)
    undo(fmea.project, step.action, by=fmea.owner)
    assert names(fmea) == []


def test_each_starter_part_shares_out_its_whole_rate_and_nothing_else_has_ratios():
    for part_type, (family, _) in STARTER.items():
        ratios = RATIOS[part_type].values()
        assert math.fsum(ratios) == approx(1) if family == "part" else not any(ratios)


def test_a_starter_ratio_is_an_error_until_it_is_replaced_or_given_a_source(new_document, fmea, fmes):
    add(fmea, "item", name="F1", part_type="Filter", rate=1e-9)
    modes, entries = ([one.key for one in rows(fmea, name)] for name in ("failure_mode", "library_mode"))
    [finding] = findings(fmea, "ratio_assumed")
    assert finding.blocks
    assert "3 modes" in finding.message
    change(fmea, modes[0], end_effect="No output")
    summarised(fmes, fmea)
    summarised(higher := new_document("fmes"), fmes)
    assert findings(fmes, "ratio_assumed")
    assert findings(higher, "ratio_assumed")
    [source] = table_of(LiveCase(fmea.project), fmea.key, "rate_sources").rows
    assert ASSUMED in source[0].text
    change(fmea, modes[0], mode_ratio=0.5)
    change(fmea, entries[1], mode_ratio=0.2)
    assert "1 mode " in findings(fmea, "ratio_assumed")[0].message
    change(fmea, entries[2], source="Returns, 2030")
    assert [row(fmea, key)["ratio_source"] for key in modes] == ["", "", "Returns, 2030"]
    assert not findings(fmea, "ratio_assumed")


def test_a_library_mode_serves_every_fmea_and_is_changed_everywhere(new_document, fmea):
    entry = add(fmea, "library_mode", part_type="Relay", failure_mode="Welds", mode_ratio=0.25)
    other = new_document("fmea")
    add(other, "item", name="K1", part_type="Relay", rate=4e-6)
    add(other, "item", name="K2", part_type="Relay", rate=4e-6)
    usual, special = (one.key for one in rows(other, "failure_mode"))
    change(other, special, mode_ratio=1)
    change(fmea, entry, failure_mode="Contacts weld", mode_ratio=0.5)
    assert names(other) == ["Contacts weld"] * 2
    assert (rate(other, usual), rate(other, special)) == (2e-6, 4e-6)


def test_rewording_a_term_rewords_worksheets_and_summaries_and_can_be_undone(fmea, fmes):
    key = mode(fmea, rate=1e-6, end_effect="no braking", remarks="No braking")
    [summary] = summarised(fmes, fmea).values()
    step = change(fmea, add(fmea, "term", wording="No braking"), wording="Loss of braking")
    assert (row(fmea, key)["end_effect"], row(fmea, key)["remarks"]) == ("Loss of braking", "No braking")
    assert (row(fmes, summary)["effect"], rate(fmes, summary)) == ("Loss of braking", 1e-6)
    undo(fmea.project, step.action, by=fmea.owner)
    assert (row(fmea, key)["end_effect"], rate(fmes, summary)) == ("no braking", 1e-6)


@pytest.fixture
def later(team):
    project = create_project(slug="later", name="A later aircraft", profile=PROFILE, by=team.owner)
    return create_document(project, "fmea", title="Again", by=team.owner)


def test_a_whole_fmea_is_copied_with_its_inner_links(new_document, fmea, later):
    condition = add(new_document("fha"), "failure_condition", failure_condition="No braking")
    add_extra_columns(fmea, "failure_mode", ["Zone"], by=fmea.owner)
    change(fmea, fmea.key, ground_rules="Single failures only.")
    item = add(fmea, "item", name="Pump", rate=2e-6)
    mode(fmea, part=item, mode_ratio=0.5, failure_condition=condition, **{"extra:Zone": "141"})
    add(later, "item", name="Takes the first key", rate=1)
    attach(fmea, item, "pump.txt", b"Data sheet", by=fmea.owner)
    copied = copy_from(later, fmea, whole=True, by=later.owner)
    assert list(later.attachments.values_list("record_key", "name")) == [("IT-002", "pump.txt")]
    [copy] = rows(later, "failure_mode")
    assert (copied.records, copied.links_left) == (2, 1)
    assert (rate(later, copy.key), copy["extra:Zone"]) == (1e-6, "141")
    assert row(later, later.key)["ground_rules"] == "Single failures only."


def test_libraries_are_copied_once(fmea, later):
    add(fmea, "item", name="R1", part_type="Resistor")
    assert copy_from(later, fmea, whole=False, by=later.owner).records == 3
    assert copy_from(later, fmea, whole=False, by=later.owner).passed_over == 3
    assert not rows(later, "failure_mode")


def test_nothing_is_copied_from_a_project_that_one_cannot_read(fmea, later, team):
    with pytest.raises(Forbidden):
        copy_from(fmea, later, whole=True, by=team.approver)


@pytest.mark.parametrize(
    ("scale", "severity", "aircraft_class"),
    [
        ("mil", "1", "Catastrophic"),
        ("ten", "1.0", "No safety effect"),
        ("mil", "Critical", "Hazardous"),
        ("aerospace", "Critical", "Catastrophic"),
        ("", "Critical", "Catastrophic"),
        ("", "Cat. III", "Major"),
        ("aircraft", "7", ""),
        ("", "4", ""),
        ("ten", "High (8)", "Major"),
        ("mil", "Marginal (III)", "Major"),
        ("mil", "Minor (1)", ""),
        ("ten", "Catastrophic (1)", ""),
        ("ten", "Hazardous (10)", "Catastrophic"),
        ("mil", "Hazardous - 4", ""),
        ("mil", "I/II", ""),
        ("", "Cat I - II", ""),
        ("ten", "1,0", "No safety effect"),
    ],
)
def test_a_severity_maps_to_an_aircraft_class_by_its_scale(fmea, scale, severity, aircraft_class):
    change(fmea, fmea.key, severity_scale=scale)
    assert derived(fmea, mode(fmea, severity=severity), "severity_class") == aircraft_class


def test_a_tailored_scale_replaces_the_built_in_one(fmea):
    key = mode(fmea, severity="III", occurrence=2, detection=1, rate=1e-6)
    tailor_scale(fmea, "mil", by=fmea.owner)
    tailor_scale(fmea, "probability", by=fmea.owner)
    levels = {one["name"]: one.key for one in rows(fmea, "scale_level")}
    change(fmea, levels["III Marginal"], classification="minor", rank=3)
    change(fmea, levels["A"], lowest_probability=0.05)
    assert [derived(fmea, key, name) for name in ("severity_class", "rpn", "probability_level")] == ["Minor", 6, "A"]
    with pytest.raises(Refused, match="already names"):
        add(fmea, "scale_level", name="Marginal")
