"""A rate by phase keeps its phases on every route to a figure. The flight: take-off 0.1 h, cruise 4.7, landing 0.2."""

from dataclasses import replace
from math import exp, expm1

import pytest

from assessments.documents.cases.live import LiveCase
from assessments.documents.cases.variants import case_for
from assessments.documents.core.protocols import total_lineage
from assessments.documents.core.variants import Variant, Window
from assessments.documents.services.lifecycle import change_profile
from assessments.projects.errors import Refused
from assessments.projects.profile import Mission, Phase
from faulttrees.exchange.exporting import open_psa
from faulttrees.exchange.importing import law_cells
from faulttrees.formats.files import read_files
from tests.faulttrees.app.trees import evidence, found, output, plant
from tests.fmea.steps import mode, summarised
from tests.steps import add, change, derived, findings
from tests.systems.building import SafetyCase, confirm, evident, fixed, latent
from tests.systems.test_missions import fly
from tests.tolerance import approx

TYPED = {"rate": 1e-7, "phase_rates": "take-off: 1e-5; Landing: 20 fpmh"}
HAZARDS = {"Take-off": 1e-6, "Cruise": 4.7e-7, "Landing": 4e-6}
FLIGHT = sum(HAZARDS.values())


def calculated(document, way="", *phases, mission=""):
    """The output, or why there is none."""
    variant = Variant(mission, document.key, Window(way, phases) if way else None)
    wanted = case_for(LiveCase(document.project), variant).calculation(document.key)
    return wanted.incomplete or document.kind.method.run(wanted.input, lambda share, note: None)


def figure(document, *window, **more):
    result = calculated(document, *window, **more)
    return (result["flights"] if document.kind_name == "markov" else result)["average_flight"]


def arising(document):
    return {name: figure(document, "arising", name) for name in HAZARDS}


def scaled(factor):
    return approx({name: factor * hazard for name, hazard in HAZARDS.items()}, rel=1e-4)


@pytest.fixture
def tree(new_document):
    return lambda *shape, kind="fault_tree": plant(new_document(kind), shape, evident_top=True)


@pytest.fixture
def fmea(new_document):
    return new_document("fmea")


@pytest.fixture
def chain(new_document):
    def make(source):
        document = new_document("markov")
        add(document, "markov_parameter", name="stops", value_from=[source])
        add(document, "markov_component", name="rotor", rate="stops", checked_every="flight")
        change(document, document.key, criterion="rotor", evident_top=True)
        return document

    return make


@pytest.mark.parametrize("kind", ["fault_tree", "dependence_diagram"])
def test_an_event_has_its_typed_rate_in_each_phase(tree, kind):
    document = tree("or", TYPED, kind=kind)
    assert output(document)["average_flight"] == approx(-expm1(-FLIGHT))
    assert figure(document, "present", "Cruise") == approx(-expm1(-1.47e-6))
    assert figure(document, "arising", "Landing") == approx(exp(-1.47e-6) * -expm1(-4e-6))
    assert derived(document, "E-001", "rate_used") == approx(FLIGHT / 5)
    assert findings(document) == []


def test_sums_shares_summaries_and_items_keep_the_phases(tree, fmea, new_document):
    first, second = (mode(fmea, name, end_effect="Stops", **TYPED) for name in ("Open", "Short"))
    [summary] = summarised(new_document("fmes"), fmea).values()
    upper = new_document("fmea")
    assembly = add(upper, "item", name="Drive")
    add(upper, "item", name="Motor", parent=assembly, quantity=3, rate_from=[summary])
    for factor, source in [
        (1, first),
        (2, summary),
        (1.5, mode(upper, part=assembly, mode_ratio=0.25)),
        (2, mode(upper, "Drags", rate_from=[second], mode_ratio=0.5, quantity=4)),
    ]:
        assert arising(tree("or", {"rate_from": [source]})) == scaled(factor)
        lineage = total_lineage(LiveCase(fmea.project), [source])
        assert (lineage.per_hour, lineage.by_phase["Landing"]) == approx((factor * FLIGHT / 5, factor * 2e-5), rel=1e-4)
    assert arising(tree("or", {"rate_from": [first, second], "share": 0.25})) == scaled(0.5)
    assert arising(tree("or", {"rest_of": "E-005"})) == scaled(1.5)
    assert arising(tree("or", {"rate_from": ["E-005"]})) == scaled(0.5)
    assert arising(tree("or", "E-001", ("similar", "E-001"))) == scaled(2)


def test_a_short_exposure_has_the_highest_rate_unless_it_names_its_phase(tree, fmea):
    document = tree("or", {"model": "exposed", "exposure": 0.05, "rate_from": [mode(fmea, **TYPED)]})
    assert figure(document) == approx(-expm1(-1e-6))
    change(document, "E-001", in_phase="Take-off")
    assert figure(document) == approx(-expm1(-5e-7))


def test_a_common_cause_group_keeps_the_phases(tree, new_document):
    group = add(new_document("fault_tree"), "ccf_group", factors="0.1")
    assert arising(tree("and", TYPED | {"group": group}, TYPED | {"group": group})) == scaled(0.1)


def test_chains_agree_with_trees_in_every_phase(tree, fmea, chain, new_document):
    source = mode(fmea, **TYPED)
    drawn, generated = chain(source), new_document("markov")
    plain = tree("and", {"rate_from": [source]}, latent(1e-6, 50) | {"phase_rates": "Cruise: 1e-8"})
    change(generated, generated.key, tree=plain.key)
    assert arising(drawn) == scaled(1)
    assert arising(generated) == approx(arising(plain), rel=1e-4)
    assert figure(generated, "present", "Cruise") == approx(figure(plain, "present", "Cruise"), rel=1e-4)
    holding = tree("and", {"model": "markov", "markov_model": drawn.key}, "E-002")
    assert arising(holding) == approx(arising(plain), rel=1e-6)


def test_a_rate_per_cycle_has_no_place_in_time(tree, fmea, chain):
    source = mode(fmea, rate_per_cycle=1e-6)
    document, drawn = tree("or", {"rate_from": [source]}), chain(source)
    for one in (document, drawn, tree("or", {"model": "markov", "markov_model": drawn.key})):
        assert figure(one, "present", "Take-off") == approx(-expm1(-1e-6))
        assert "no place in time" in calculated(one, "arising", "Landing")
    change(document, "E-001", in_phase="landing")
    assert arising(document) == approx({"Take-off": 0, "Cruise": 0, "Landing": -expm1(-1e-6)})
    # A rate per hour does not keep to that phase.
    change(document, "E-001", rate_from=[source, mode(fmea, "Short", rate=1e-6)])
    assert "no place in time" in calculated(document, "arising", "Landing")


def test_hours_on_the_ground_come_before_the_first_phase(tree, project, team):
    powered = replace(project.profile, operating_hours_per_flight=8.0)
    change_profile(project, powered, version=project.profile_version, by=team.administrator)
    for cells in ({}, {"model": "latent", "coverage": 1.0}):
        assert figure(tree("or", evident(1e-6) | cells | {"powered": True}), "present", "Take-off") == approx(
            -expm1(-3.1e-6)
        )
        assert figure(tree("or", TYPED | cells | {"powered": True}), "present", "Take-off") == approx(-expm1(-1.3e-6))


def test_what_the_method_forbids_says_why(tree):
    assert "whole flight only" in calculated(tree("xor", evident(1e-6), evident(1e-6)), "present", "Cruise")
    document = tree("or", fixed(1e-6))
    assert "E-003" in calculated(document, "arising", "Cruise")
    change(document, "E-003", in_phase="Cruise")
    assert figure(document, "arising", "Cruise") == approx(1e-6)
    change(document, document.key, evident_top=False)
    assert "evident" in calculated(document, "arising", "Cruise")


def test_a_phase_that_a_mission_lacks_lasts_no_time_there(tree, project, team):
    fly(project, team, Mission("Hop", 0.5, 1.0, (Phase("Hover", 0.25), Phase("Landing", 0.75))))
    document = tree("or", TYPED | {"phase_rates": "Take-off: 1e-5; Hover: 4e-6"})
    assert figure(document, mission="Hop") == approx(-expm1(-1.075e-6))
    assert figure(document, "present", "Take-off", "Hover", mission="Hop") == approx(-expm1(-1e-6))
    assert evidence(document).doubts == ()
    document = tree("or", {"model": "phase", "rate": 1e-6, "phase": "Cruise"})
    assert figure(document, mission="Hop") == approx(-expm1(-1e-6))


def test_a_name_that_is_no_phase_is_an_error_and_a_doubt(tree, fmea):
    source = mode(fmea, rate=1e-7, phase_rates="Hoover: 1e-4")
    assert [one.severity for one in findings(fmea, "unknown_phase")] == ["error"]
    for cells in (
        {"rate_from": [source]},
        {"rate": 1e-7, "phase_rates": "Hoover: 1e-4"},
        fixed(5e-4, in_phase="Hoover"),
    ):
        document = tree("or", cells)
        assert "Hoover" in evidence(document).doubts[0]
        assert "Hoover" in found(document, "source_in_doubt")[0]
        assert evidence(document).per_flight == approx(5e-4, rel=1e-3)


def test_a_phase_with_no_rate_is_unknown(tree, fmea):
    assert derived(fmea, mode(fmea, phase_rates="Landing: 1e-4"), "mode_rate") is None
    document = tree("or", {"phase_rates": "Landing: 1e-4"})
    assert "leaves out" in found(document, "no_data")[0]
    change(document, "E-001", phase_rates="Take-off: 1e-5; Cruise: 1e-7; Landing: 2e-5")
    assert arising(document) == scaled(1)


@pytest.mark.parametrize(
    "text", ["1e-4", "Cruise: soon", "Cruise: -1", "Cruise: 1; cruise: 2", "Cruise: 1e-6, Landing: 1e-4"]
)
def test_a_cell_that_cannot_be_read_is_refused(fmea, text):
    with pytest.raises(Refused):
        mode(fmea, phase_rates=text)


def test_criticality_has_the_rate_of_the_rows_phase(fmea):
    assert derived(fmea, mode(fmea, phase="Landing", **TYPED), "criticality") == approx(4.0)


def test_limiting_the_events_to_a_late_phase_shows_nothing_without_a_check_there(new_document):
    late = {"model": "phase", "rate": 1e-4, "from_phase": "Landing", "phase": "Landing"}
    case = SafetyCase(new_document, ("and", late, late))
    assert case.judgement.verdict == "not shown"
    assert len(found(case.tree, "source_in_doubt")) == 2
    for key in ("E-001", "E-002"):
        case.edit(case.tree, key, start_check="Built-in test on the approach")
    assert (case.judgement.verdict, case.judgement.per_flight) == ("met", approx(expm1(-2e-5) ** 2))
    for key in ("E-001", "E-002"):
        case.edit(case.tree, key, start_check="", from_phase="")
    assert case.judgement.verdict == "not met"


def test_a_plain_exposure_keeps_its_verdict_until_it_names_a_late_phase(new_document):
    case = SafetyCase(new_document, ("and", {"model": "exposed", "rate": 1e-5, "exposure": 0.2}, evident(1e-5)))
    assert case.judgement.verdict == "met"
    case.edit(case.tree, "E-001", in_phase="Landing")
    assert case.judgement.verdict == "not shown"


def test_an_export_brings_the_phases_back(tree, project):
    document = tree("or", latent(1e-7, 50) | TYPED, fixed(1e-6, in_phase="Cruise"))
    model = read_files([("tree.xml", open_psa(LiveCase(project), document.key))], None).model
    rated, placed = (law_cells(model.event[key].law, project.profile) for key in ("E-001", "E-002"))
    assert (rated["rate"], rated["phase_rates"]) == (1e-7, "Take-off: 1e-5; Landing: 2e-5")
    assert placed["in_phase"] == "Cruise"


def test_an_answer_to_a_budget_is_held_against_the_event_in_each_phase(new_document, fmea):
    case = SafetyCase(new_document, ("and", evident(2e-6, budget=1e-4), evident(1e-5)))
    requirement = add(new_document("pssa"), "requirement", text="Rarely", budget_of="E-001")
    add(fmea, "budget_answer", requirement=requirement, rate_from=mode(fmea, **TYPED))
    case.edit(case.fha, "FC-001", phase="Take-off", judged="present")
    confirm(case.ssa, "AS-001", "failure_condition", "FC-001")
    case.calculate()
    assert case.judgement.verdict == "not shown"
    assert "likelier in some phases" in " ".join(case.judgement.reasons)
    case.edit(case.tree, "E-001", phase_rates=TYPED["phase_rates"])
    assert case.judgement.verdict == "met"
