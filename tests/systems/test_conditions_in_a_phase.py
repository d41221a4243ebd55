"""A condition of some phases is judged only on evidence that covers those phases."""

from dataclasses import replace

import pytest

from assessments.documents.calculation.calculations import calculate_now
from assessments.documents.cases.live import LiveCase
from assessments.signoff.releases import out_of_date
from assessments.systems.verdicts import verdict_of
from faulttrees.exchange.conversion import convert
from tests.lineage.building import stands_for
from tests.lineage.test_other_documents import remembered
from tests.signing import release
from tests.steps import add, change
from tests.systems.building import evident, fixed, latent
from tests.systems.missions import (
    HEAVY,
    PEAK,
    TAKE_OFF,
    by_hand,
    is_not_met,
    is_not_shown,
    is_right,
    judged,
    phases,
    profile,
    q,
    recell,
)
from tests.tolerance import approx


@pytest.mark.parametrize(
    "classes",
    ["Landing: catastrophic; Cruise, Landing: major", "Landing: catastrophic; All: major; Take-off: catastrophic"],
)
def test_a_phase_with_two_classes(r, classes):
    cells = {"phase": "Take-off", "judged": "present", "phase_classes": classes}
    is_not_met(judged(r, ("and", evident(1e-4), evident(1e-4)), "catastrophic", **cells), q(5e-4) ** 2)


@pytest.mark.parametrize("way", ["whole", "present"])
@pytest.mark.parametrize("named", ["Take-off", "Take-off, Cruise"])
def test_a_summary_for_take_off_under_a_class_in_cruise(r, way, named):
    r.mode(1e-9, phase="Take-off")
    r.mode(1e-9, phase="Take-off", end_effect="Noise")
    big = r.mode(1e-3, item="Pump", phase="Take-off", end_effect="Noise")
    add(r.fmea, "failure_mode", item="Pump", failure_mode="Fails", continues=big, phase="Cruise", end_effect="Loss")
    loss, _ = r.summary(r.fmea, "Loss", "Noise", phase="Take-off")
    cells = {"phase": named, "judged": way, "phase_classes": "Cruise: major"}
    is_not_shown(judged(r, ("or", evident(None, rate_from=loss)), "hazardous", **cells), "is summed for the phase")


@pytest.mark.parametrize("basis", ["average_flight", "worst_flight", "full_exposure"])
@pytest.mark.parametrize("kind", ["tree", "chain"])
def test_a_latent_pair_in_a_window_on_each_basis(r, basis, kind):
    profile(r, basis=basis)
    shape = ("and", latent(1e-6, 500), evident(1e-5))
    each = [q(1e-6 * (5 * k + 0.1)) * q(1e-6) for k in range(100)]
    j = judged(r, r.chain(shape) if kind == "chain" else shape, **TAKE_OFF)
    is_right(j, sum(each) / 100 if basis == "average_flight" else each[-1], 0.02)


def test_a_gate_with_one_member_of_a_group(r):
    group = r.group(0.1)
    gate = r.gate(("or", evident(1e-5, group=group)))
    change(r.library, r.library.key, top=r.gate(("and", gate, evident(1e-5, group=group))))
    is_right(judged(r, gate, "minor"), q(5e-5))


def test_a_gate_holds_one_mode_twice(r):
    mode = r.mode(1e-6)
    gate = r.gate(("and", evident(None, rate_from=mode), evident(None, rate_from=mode)))
    change(r.library, r.library.key, top=r.gate(("or", evident(1e-9))))
    is_not_shown(judged(r, gate, "catastrophic"), "that is one failure")


@pytest.mark.parametrize("way", ["whole", "present"])
def test_events_that_end_at_take_off_under_a_landing_condition(r, way):
    event = {"model": "phase", "rate": 1e-4, "phase": "Take-off"}
    is_not_shown(judged(r, ("and", event, event), "catastrophic", judged=way), "ends before that")


def test_a_mode_of_take_off_placed_in_landing(r):
    mode = r.mode(rate_per_cycle=1e-3, phase="Take-off")
    r.assess(("or", evident(None, rate_from=mode, in_phase="Landing"), evident(1e-8)), "major")
    recell(r, **TAKE_OFF)
    r.change(mode, failure_condition="FC-001")
    is_not_shown(r.judgement(), "does not hold all of that")


def test_a_cause_in_take_off_exposed_only_in_landing(r):
    mode = r.mode(1e-8, phase="Take-off", **PEAK)
    event = {"model": "phase", "rate_from": mode, "from_phase": "Landing", "phase": "Landing", "start_check": "Test"}
    r.assess(("or", event, evident(1e-8)), "major")
    recell(r, **TAKE_OFF)
    r.change(mode, failure_condition="FC-001")
    is_not_shown(r.judgement(), "does not hold all of that")


@pytest.mark.parametrize("kind", ["tree", "chain", "stands"])
def test_a_cause_that_is_held_in_full_is_met_in_a_window(r, kind):
    mode = r.mode(1e-6)
    shape = ("or", evident(None, rate_from=mode))
    r.assess(
        {"tree": lambda: shape, "chain": lambda: r.chain(shape), "stands": lambda: ("or", stands_for(r.chain(shape)))}[
            kind
        ](),
        "major",
    )
    recell(r, **TAKE_OFF)
    r.change(mode, failure_condition="FC-001")
    j = r.judgement()
    assert (j.verdict, j.per_flight) == ("met", approx(q(1e-7), rel=1e-4))


def test_arising_in_two_apart(r):
    profile(r, phases=phases(Hover=0.1, Cruise=4.7, Descent=0.2))
    tree = r.tree(("and", evident(1e-5), evident(1e-5)), evident_top=True)
    j = judged(r, tree.key, "catastrophic", phase="Hover, Descent", judged="arising")
    is_right(j, q(1e-6) ** 2 + q(5e-5) ** 2 - q(4.8e-5) ** 2)


@pytest.mark.parametrize("what", ["phases", "mission", "rate", "assumption", "top"])
def test_a_change_reaches_the_kept_verdict_and_the_release(r, what):
    profile(r, missions=(HEAVY,))
    event = r.event(**evident(1e-5))
    gate = r.gate(("or", event))
    change(r.library, r.library.key, top=gate, evident_top=True)
    assert judged(r, gate, phase="Take-off", judged="arising").verdict == "met"
    assert remembered(r).verdict == "met"
    release(r.ssa)
    assert out_of_date(LiveCase(r.project)) == set()
    long = phases(Take_off=4.0, Cruise=0.8, Landing=0.2)
    {
        "phases": lambda: profile(r, phases=long),
        "mission": lambda: profile(r, missions=(replace(HEAVY, phases=long),)),
        "rate": lambda: r.change(event, **PEAK),
        "assumption": lambda: r.change("ASM-001", status="refuted"),
        "top": lambda: change(r.library, r.library.key, top=r.gate(("and", gate, fixed(0.1)))),
    }[what]()
    kept, fresh = remembered(r), r.judgement()
    assert (kept.verdict, kept.per_flight) == (fresh.verdict, fresh.per_flight)
    assert (fresh.verdict == "met") == (what in ("phases", "mission"))
    if what in ("phases", "mission"):
        assert r.ssa.key in out_of_date(LiveCase(r.project))


def test_a_gate_within_a_system_that_lacks_a_cause(r):
    mode, gate = r.mode(1e-3), r.gate(("or", evident(1e-7)))
    change(r.library, r.library.key, top=r.gate(("or", gate, evident(None, rate_from=mode))))
    judged(r, gate, **TAKE_OFF)
    r.change(mode, failure_condition="FC-001")
    is_not_shown(r.judgement(), "does not hold all of that")


def test_a_check_within_the_flight_leaves_the_uncovered_share_exposed_for_all_of_it(r):
    is_right(judged(r, ("or", latent(1e-6, 2, coverage=0.5))), q(5e-6))


@pytest.mark.parametrize(("other", "verdict"), [("Take-off", "not shown"), ("Landing", "met")])
def test_a_condition_of_two_phases_needs_an_event_that_reaches_the_last(r, other, verdict):
    events = ({"model": "phase", "rate": 1e-6, "phase": name} for name in ("Take-off", other))
    assert judged(r, ("or", *events), phase="Take-off, Landing").verdict == verdict


def test_a_chain_of_events_that_end_at_take_off(r):
    event = {"model": "phase", "rate": 1e-4, "phase": "Take-off"}
    is_not_shown(judged(r, r.chain(("and", event, event))), "ends before that")


def test_a_chain_whose_phase_times_are_not_the_profiles(r):
    rows = [
        {"name": name, "hours": hours} for name, hours in (("Take-off", "0.01"), ("Cruise", "4.79"), ("Landing", "0.2"))
    ]
    is_not_shown(judged(r, by_hand(r, rows, value="1e-8")), "lasts 0.1 h in the flight profile")


def test_a_diagram_and_a_pssa_doubt_events_that_end_at_take_off_too(r):
    event = {"model": "phase", "rate": 1e-4, "phase": "Take-off"}
    diagram = convert(r.tree(("and", event, event)), by=r.team.owner)
    is_not_shown(judged(r, diagram.key), "ends before that")
    objective = add(r.new_document("pssa"), "design_objective", source="FC-001", evidence=diagram.key)
    calculate_now(r.project)
    case = LiveCase(r.project)
    is_not_shown(verdict_of(case, case.row(objective)), "ends before that")
