from itertools import permutations
from unittest import mock

import pytest

from assessments.commoncause.filling import take_in_conditions
from assessments.commoncause.installation import installation_of
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.table import Table
from assessments.projects.errors import Refused
from faulttrees.formats.system_toml import read_system
from faulttrees.system.effects import effects_of, with_one_more
from faulttrees.system.library import LIBRARY
from faulttrees.system.playing import Play
from faulttrees.systemmodel.cascades import cascade_blocks
from faulttrees.systemmodel.effects import effect_table
from faulttrees.systemmodel.filling import add_library_type, group_like_blocks, like_modes
from faulttrees.systemmodel.translation import reading_of
from tests.steps import add, change, delete, derived, findings
from tests.systemmodel.building import CASES, key_of, lost
from tests.tolerance import approx


def reading(document):
    case = LiveCase(document.project)
    return case, reading_of(case, document.key).network


@pytest.mark.parametrize("name", ["four-lift-units", "command-monitor", "voter", "self-excited"])
@pytest.mark.parametrize("most_bits", [5000, 10**9])
def test_effects_are_those_of_playing_each_mode_and_each_pair(name, most_bits):
    network = read_system("", (CASES / f"{name}.toml").read_bytes()).network
    modes = list(network.events)
    alone = {mode: Play(network, [[mode]]).conditions() for mode in modes}
    pairs = {mode: {} for mode in modes}
    for first, second in permutations(modes, 2):
        for condition in set(Play(network, [[first, second]]).conditions()) - {*alone[first], *alone[second]}:
            pairs[first].setdefault(condition, []).append(second)
    assert {one.mode: one.alone for one in effects_of(network, modes)} == alone
    with mock.patch("faulttrees.system.effects.MOST_BITS", most_bits):
        assert list(with_one_more(network, modes)) == list(pairs.values())


def test_a_modes_line_says_its_effects_and_their_class(pumps):
    def line():
        case, network = reading(pumps.model)
        return [cell.text for cell in effect_table(case, pumps.model.key, network, ["pump1.stops"]).rows[0][2:]]

    assert line() == ["No pressure at pump 1", "None", "None alone", "", "Dry, with pump2.stops", "Catastrophic"]
    delete(pumps.model, key_of(pumps.model, "block_rule"))
    assert line() == ["No pressure at pump 1", "No pressure at line", "Dry", "Catastrophic", "Nothing worse", ""]


@pytest.mark.parametrize(
    ("cells", "end"),
    [({"type": "external"}, "Dry"), ({"type": "house", "occurs": True}, "Dry"), ({"type": "house"}, "None alone")],
)
def test_a_mode_that_needs_only_icing_causes_its_condition_alone(pumps, cells, end):
    add(pumps.model, "block_mode", block_type="manifold", name="ice", **cells)
    change(pumps.model, "CD-001", rule="pump1.stops and line.ice")
    case, network = reading(pumps.model)
    lines = effect_table(case, pumps.model.key, network, ["pump1.stops", "pump2.stops"]).rows
    assert [line[4].text for line in lines] == [end, "None alone"]


def test_a_written_row_that_disagrees_is_a_finding(pumps, new_document):
    fmea = new_document("fmea")
    written = add(fmea, "failure_mode", item="Pump", failure_mode="Stops", rate=1e-6, end_effect="None")
    change(pumps.model, pumps.mode, rate="", rate_from=[written])

    def said():
        return [one.message for one in findings(pumps.model, "effect_disagrees")]

    assert said() == []
    change(fmea, written, failure_condition="FC-001")
    assert said() == ["FM-001 says that it causes FC-001 alone. In the model, pump1.stops does not."]
    delete(pumps.model, key_of(pumps.model, "block_rule"))
    assert said() == []
    change(fmea, written, failure_condition="")
    assert said() == ["In the model, pump1.stops causes FC-001 alone. FM-001 does not say so."]


def test_a_written_row_is_held_against_the_class_and_each_condition(pumps, new_document):
    fmea = new_document("fmea")
    written = add(fmea, "failure_mode", item="Pump", failure_mode="Stops", rate=1e-6, severity="Catastrophic")
    change(pumps.model, pumps.mode, rate="", rate_from=[written])

    def said():
        return [(one.severity, one.message) for one in findings(pumps.model, "effect_disagrees")]

    assert said() == [
        ("warning", "FM-001 is rated catastrophic. In the model, pump1.stops alone causes nothing that severe.")
    ]
    change(fmea, written, redundancy_lost=True, failure_condition="FC-001")
    assert said() == []
    add(pumps.model, "block_mode", block_type="manifold", name="bursts", causes="lost", rate=1e-9)
    change(pumps.model, "CD-001", rule="line.bursts")
    assert said() == [("error", "FM-001 names FC-001. In the model, pump1.stops takes no part in that.")]
    change(pumps.model, "CD-001", rule="pump1.stops")
    change(fmea, written, redundancy_lost=False, severity="Minor")
    assert said() == [
        ("error", "FM-001 is rated minor. In the model, pump1.stops causes FC-001 alone, which is catastrophic.")
    ]
    change(fmea, written, severity="Catastrophic")
    assert said() == []
    milder = add(new_document("fha"), "failure_condition", failure_condition="Slow", classification="major")
    add(pumps.model, "system_condition", name="slow", rule="pump2.stops", failure_condition=[milder])
    assert said() == [("warning", f"In the model, pump2.stops causes {milder} alone. FM-001 does not say so.")]


@pytest.mark.parametrize("linked", ["FC-001", ""])
@pytest.mark.parametrize(("alone", "severity"), [("minor", "warning"), ("catastrophic", "error")])
def test_a_row_with_a_second_failure_may_cause_something_milder_alone(pumps, new_document, linked, alone, severity):
    cells = {"severity": "Catastrophic", "failure_condition": linked, "second_failure": "The other pump stops"}
    written = add(new_document("fmea"), "failure_mode", item="Pump", failure_mode="Stops", rate=1e-6, **cells)
    change(pumps.model, pumps.mode, rate="", rate_from=[written])
    other = add(new_document("fha"), "failure_condition", failure_condition="Slow", classification=alone)
    add(pumps.model, "system_condition", name="slow", rule="pump2.stops", failure_condition=[other])
    assert [one.severity for one in findings(pumps.model, "effect_disagrees")] == [severity]


def test_a_kept_case_is_followed_step_by_step(pumps):
    change(pumps.model, key_of(pumps.model, "block", name="pump2"), zone="Bay 1")
    key = add(pumps.model, "failure_case", title="Fire", failed="pump1", zone="bay 1")
    case, network = reading(pumps.model)
    _, table, outcome = cascade_blocks(case, case.row(key), network)
    assert isinstance(table, Table)
    assert [row[1].text for row in table.rows] == [
        "Pump 1: stops; Pump 2: stops",
        "No pressure at pump 1; No pressure at pump 2",
        "No pressure at line",
    ]
    assert outcome.words == "It causes CD-001 Dry (Catastrophic)."
    change(pumps.model, key, failed="pump1.stop")
    assert [one.message for one in findings(pumps.model, "case_unknown")] == [
        "“pump1.stop” matches no mode of any block."
    ]


def test_a_zonal_analysis_sees_each_block_with_no_more_typing(pumps, new_document):
    zsa = new_document("zsa")
    zone, _ = (add(zsa, "zone", number=number, name=f"Bay {number}") for number in ("110", "120"))
    blocks = [key_of(pumps.model, "block", name=name) for name in ("pump1", "pump2")]
    for key in blocks:
        change(pumps.model, key, zone="110", supplier="Acme")
    take_in_conditions(zsa, by=pumps.owner)
    pumps.calculate()
    assert "causes FC-001" in " ".join(pumps.judgement.unresolved)
    assert "FC-001" in str(derived(zsa, zone, "caused"))
    assert installation_of(LiveCase(pumps.project), zsa.key).items["pump 2"].values["Manufacturer"] == ["Acme"]
    change(pumps.model, blocks[1], zone="120")
    pumps.calculate()
    assert "FC-001" not in str(derived(zsa, zone, "caused"))


def test_like_blocks_are_offered_as_a_group_that_later_ones_join(pumps):
    assert [(row.key, count) for row, count in like_modes(LiveCase(pumps.project), pumps.model.key)] == [
        (pumps.mode, 2)
    ]
    [group] = group_like_blocks(pumps.model, pumps.mode, "10 %", by=pumps.owner).added
    pumps.add_pump()
    assert pumps.shown == ("not met", approx(lost(1e-6) + lost(9e-6) ** 3, rel=1e-4))
    delete(pumps.model, group)
    assert pumps.shown[0] == "not shown"


def test_the_librarys_types_make_a_sound_model(new_document):
    document = new_document("system_model")
    for name in LIBRARY:
        add_library_type(document, name, by=document.owner)
    with pytest.raises(Refused, match="already"):
        add_library_type(document, "bus", by=document.owner)
    for name, of in {"a": "sensor", "b": "sensor", "c": "sensor", "vote": "voter", "lane": "command_monitor"}.items():
        add(document, "block", name=name, block_type=of)
    for source, target in (*((f"{one}.out", "vote.votes") for one in "abc"), ("vote.out", "lane.signal")):
        add(document, "connection", source=source, target=target)
    add(document, "system_condition", name="wrong", rule="lane.out.erroneous")
    _, network = reading(document)
    assert list(with_one_more(network, ["a.misreads", "lane.monitor_blind"])) == [
        {"wrong": ["b.misreads", "c.misreads"]},
        {"wrong": ["lane.command_wrong"]},
    ]
    assert not findings(document, "stopped_deviation")
