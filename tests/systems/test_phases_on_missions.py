"""No figure by phase or mission is below the truth. The first mission's phases last 0.1 h, 4.7 h and 0.2 h."""

from dataclasses import replace
from math import expm1

import pytest
from django.urls import reverse

from assessments.documents.calculation.calculations import calculate_now
from assessments.documents.cases.live import LiveCase
from assessments.documents.cases.variants import case_for
from assessments.documents.core.variants import Variant
from assessments.documents.services.lifecycle import change_profile
from assessments.projects.profile import Mission, Phase
from assessments.signoff.releases import out_of_date
from assessments.systems.verdicts import verdict_of
from faulttrees.analysis.exposure import exposure_hours
from faulttrees.exchange.conversion import convert
from faulttrees.exchange.exporting import open_psa
from tests.lineage.building import Routes, stands_for
from tests.lineage.test_other_documents import remembered, requirement_for
from tests.signing import release
from tests.steps import add, change, findings
from tests.systems.building import confirm, evident, fixed, latent
from tests.tolerance import approx

FERRY, HOP = Mission("Ferry", 0.1, 20.0), Mission("Hop", 0.3, 0.5)


def q(hazard):
    return -expm1(-hazard)


def phases(**hours):
    return tuple(Phase(name.replace("_", "-"), time) for name, time in hours.items())


HEAVY = Mission("Heavy", 0.2, 5.0, phases(Take_off=1.0, Cruise=3.8, Landing=0.2))


@pytest.fixture
def r(new_document, team):
    routes = Routes(new_document)
    routes.team = team
    return routes


def profile(r, **values):
    r.project.refresh_from_db()
    new = replace(r.project.profile, **values)
    change_profile(r.project, new, version=r.project.profile_version, by=r.team.administrator)
    r.project.refresh_from_db()


def judged(r, evidence, classification="major", **cells):
    r.assess(evidence, classification)
    return recell(r, **cells)


def recell(r, **cells):
    if cells.get("judged") == "arising":
        cells["avoidance"] = add(r.fha, "assumption", assumption="Diverts", status="confirmed", confirmation="Test")
    if cells:
        change(r.fha, "FC-001", **cells)
        confirm(r.ssa, r.assessment, "failure_condition", "FC-001")
    return r.judgement()


def is_not_met(judgement, per_flight, rel=1e-3):
    assert (judgement.verdict, judgement.per_flight) == ("not met", approx(per_flight, rel=rel))


def is_not_shown(judgement, why):
    assert judgement.verdict == "not shown"
    assert why in " ".join(judgement.reasons)


def is_right(judgement, per_flight, rel=1e-3):
    assert (judgement.per_flight, judgement.verdict != "not shown") == (approx(per_flight, rel=rel), True)


TAKE_OFF = {"phase": "Take-off", "judged": "present"}
PEAK = {"phase_rates": "Take-off: 1e-3"}


def test_landing_is_unavoidable_after_a_phase_of_a_further_mission(r):
    first = phases(Take_off=0.1, Landing=0.1)
    long = Mission("Long", 0.5, 5.0, phases(Take_off=0.1, Cruise=4.8, Landing=0.1))
    profile(r, flight_hours=0.2, life_hours=2e4, phases=first, missions=(long,))
    tree = r.tree(("and", evident(4e-5), evident(4e-5)), evident_top=True)
    is_not_shown(judged(r, tree.key, "catastrophic", phase="Take-off, Landing", judged="arising"), "nobody can avoid")


@pytest.mark.parametrize("hours", [5, 6])
def test_an_exposure_above_the_first_flight_on_a_longer_one(r, hours):
    profile(r, missions=(FERRY,))
    event = {"model": "exposed", "rate": 1e-5, "exposure": hours}
    is_not_met(judged(r, ("and", event, evident(1e-5)), "catastrophic"), q(2e-4) ** 2)


@pytest.mark.parametrize("cells", [{}, {"coverage": 0}, {"coverage": 0.1}, {"coverage": 1, "covered_interval": 6}])
def test_a_check_shorter_than_the_ferry(r, cells):
    profile(r, missions=(FERRY,))
    is_not_met(judged(r, ("and", latent(1e-5, 6, **cells), evident(1e-5)), "catastrophic"), q(2e-4) ** 2)


def test_a_mode_checked_every_six_hours_on_the_ferry(r):
    profile(r, missions=(FERRY,))
    event = {"model": "exposed", "exposure": 6, "rate_from": r.mode(1e-5, check_interval=6)}
    is_not_met(judged(r, ("and", event, evident(1e-5)), "catastrophic"), q(2e-4) ** 2)


def test_rates_by_phase_on_a_mission_without_phases(r):
    profile(r, missions=(FERRY,))
    event = evident(1e-8, phase_rates="Take-off: 1e-5; Cruise: 1e-5; Landing: 1e-5")
    is_not_met(judged(r, ("and", event, evident(1e-5)), "catastrophic"), q(2e-4) ** 2)


def test_a_take_off_rate_on_a_hop_without_phases(r):
    profile(r, missions=(HOP,))
    is_not_met(judged(r, ("or", evident(1e-8, phase_rates="Take-off: 3e-4")), **TAKE_OFF), q(3e-4 * 0.5))


@pytest.mark.parametrize(
    "classes",
    ["Landing: catastrophic; Cruise, Landing: major", "Landing: catastrophic; All: major; Take-off: catastrophic"],
)
def test_a_phase_with_two_classes(r, classes):
    cells = {"phase": "Take-off", "judged": "present", "phase_classes": classes}
    is_not_met(judged(r, ("and", evident(1e-4), evident(1e-4)), "catastrophic", **cells), q(5e-4) ** 2)


def test_a_joined_phase_of_another_mission_hides_the_first(r):
    own = phases(Take_off=0.1, Climb=0.9, Cruise=4.0)
    short = Mission("Short", 0.1, 1.0, (Phase("Take-off and climb", 0.05), Phase("Cruise", 0.95)))
    profile(r, phases=own)
    cells = {"phase": "Take-off and climb", "judged": "present"}
    assert judged(r, ("and", evident(1e-4), evident(1e-4)), "catastrophic", **cells).verdict == "not met"
    profile(r, missions=(short,))
    is_not_met(r.judgement(), q(1e-4) ** 2)


def test_a_mission_that_lands_under_another_name(r):
    profile(r, missions=(replace(FERRY, phases=phases(Take_off=0.1, Cruise=19.7, Arrival=0.2)),))
    is_not_met(judged(r, ("and", evident(1e-5), evident(1e-5)), "catastrophic", judged="present"), q(2e-4) ** 2)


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


def by_hand(r, phase_rows=(), **parameter):
    chain = r.new_document("markov")
    change(chain, chain.key, evident_top=True)
    add(chain, "markov_parameter", name="lam", **parameter)
    for name in ("ok", "lost"):
        add(chain, "markov_state", name=name, initial=name == "ok", failed=name == "lost")
    add(chain, "markov_transition", source="ok", target="lost", rate="lam")
    for row in phase_rows:
        add(chain, "markov_phase", **row)
    return chain.key


@pytest.mark.parametrize("typed", [True, False])
@pytest.mark.parametrize("way", ["whole", "present"])
def test_a_chains_own_phase_times_on_another_mission(r, typed, way):
    profile(r, missions=(HEAVY,))
    rows = [{"name": n, "hours": h * typed} for n, h in (("Take-off", "0.1"), ("Cruise", "4.7"), ("Landing", "0.2"))]
    rows[0]["parameters"] = "lam = 2e-4"
    is_not_met(judged(r, by_hand(r, rows, value="1e-8"), judged=way), q(2e-4 + 4e-8))


ROUTES = {
    "mode": lambda r: ("or", evident(None, rate_from=r.mode(1e-9, **PEAK))),
    "summary": lambda r: (r.mode(1e-9, **PEAK), ("or", evident(None, rate_from=r.summary(r.fmea, "Loss")[0])))[1],
    "event": lambda r: ("or", evident(None, rate_from=r.event(**evident(1e-9, **PEAK)))),
    "copy": lambda r: ("or", r.copy(r.gate(("or", evident(1e-9, **PEAK))))),
    "gate": lambda r: (
        g := r.gate(("or", evident(1e-9, **PEAK))),
        change(r.library, r.library.key, top=r.gate(("and", g, fixed(0.1)))),
    )[0],
    "chain": lambda r: r.chain(("or", evident(1e-9, **PEAK))),
    "stands": lambda r: ("or", stands_for(r.chain(("or", evident(1e-9, **PEAK))))),
    "chain_rate": lambda r: ("or", evident(None, rate_from=r.chain(("or", evident(1e-9, **PEAK))))),
    "parameter": lambda r: by_hand(r, value_from=r.mode(1e-9, **PEAK)),
    "parameter_chain": lambda r: by_hand(r, value_from=r.chain(("or", evident(1e-9, **PEAK)))),
    "phase_event_rate": lambda r: (
        "or",
        evident(None, rate_from=r.event(model="phase", phase="Take-off", rate=1e-9, **PEAK)),
    ),
    "repairable": lambda r: ("or", {"model": "repairable", "rate": 1e-9, "repair_time": 0.2, **PEAK}),
    "monitored": lambda r: ("or", latent(1e-9, 5, coverage=0.5, **PEAK)),
    "cycle": lambda r: ("or", evident(None, rate_from=r.mode(rate_per_cycle=1e-4))),
    "group": lambda r: ("or", *[evident(1e-9, group=g, **PEAK) for g in [r.group(0.1)] * 2]),
}


@pytest.mark.parametrize("route", ROUTES)
def test_a_take_off_peak_by_every_route(r, route):
    is_not_met(judged(r, ROUTES[route](r), **TAKE_OFF), 1.9e-4 if route == "group" else 1e-4, rel=0.05)


@pytest.mark.parametrize("as_chain", [False, True])
def test_order_with_rates_by_phase(r, as_chain):
    shape = ("priority_and", evident(1e-12, **PEAK), evident(1e-12, phase_rates="Landing: 1e-3"))
    j = judged(r, r.chain(shape) if as_chain else shape)
    assert j.per_flight >= q(1e-4) * q(2e-4) * 0.999


@pytest.mark.parametrize("basis", ["average_flight", "worst_flight", "full_exposure"])
@pytest.mark.parametrize("kind", ["tree", "chain"])
def test_a_latent_pair_in_a_window_on_each_basis(r, basis, kind):
    profile(r, basis=basis)
    shape = ("and", latent(1e-6, 500), evident(1e-5))
    each = [q(1e-6 * (5 * k + 0.1)) * q(1e-6) for k in range(100)]
    j = judged(r, r.chain(shape) if kind == "chain" else shape, **TAKE_OFF)
    is_right(j, sum(each) / 100 if basis == "average_flight" else each[-1], 0.02)


def test_a_gate_in_a_window_on_two_missions(r):
    profile(r, missions=(HEAVY,))
    gate = r.gate(("and", evident(1e-4), evident(1e-4)))
    change(r.library, r.library.key, top=r.gate(("and", gate, fixed(1e-3))), evident_top=True)
    is_right(judged(r, gate, "catastrophic", **TAKE_OFF), q(1e-4) ** 2)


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


def test_a_later_start_only_on_a_further_mission(r):
    profile(r, missions=(Mission("Taxi", 0.1, 5.0, phases(Taxi=2.0, Take_off=0.1, Cruise=2.9)),))
    event = {"model": "phase", "rate": 1e-4, "from_phase": "Take-off", "phase": "Take-off"}
    is_not_shown(judged(r, ("or", event), **TAKE_OFF), "no check there is stated")


@pytest.mark.parametrize("way", ["whole", "present"])
def test_events_that_end_at_take_off_under_a_landing_condition(r, way):
    event = {"model": "phase", "rate": 1e-4, "phase": "Take-off"}
    is_not_shown(judged(r, ("and", event, event), "catastrophic", judged=way), "ends before that")


def test_a_short_exposure_for_all_of_a_phase_that_is_longer_elsewhere(r):
    profile(r, missions=(HEAVY,))
    event = {"model": "exposed", "rate": 1e-4, "exposure": 0.1, "in_phase": "Take-off"}
    is_not_met(judged(r, ("or", event), **TAKE_OFF), q(1e-4))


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


def test_landings_on_a_training_mission(r):
    profile(r, missions=(Mission("Circuits", 0.1, 1.0, landings_per_flight=8),))
    is_right(
        judged(
            r,
            ("or", evident(None, rate_from=r.mode(rate_per_cycle=1e-6)), {"model": "per_landing", "probability": 1e-6}),
        ),
        1.6e-5,
    )


def test_arising_in_two_apart(r):
    profile(r, phases=phases(Hover=0.1, Cruise=4.7, Descent=0.2))
    tree = r.tree(("and", evident(1e-5), evident(1e-5)), evident_top=True)
    j = judged(r, tree.key, "catastrophic", phase="Hover, Descent", judged="arising")
    is_right(j, q(1e-6) ** 2 + q(5e-5) ** 2 - q(4.8e-5) ** 2)


def test_an_answer_with_a_peak_for_a_flat_event(r):
    event = r.event(**evident(3e-5, budget=2e-4))
    assert judged(r, ("or", event), **TAKE_OFF).verdict == "met"
    add(r.fmea, "budget_answer", requirement=requirement_for(r, event), rate_from=r.mode(1e-9, **PEAK))
    is_not_shown(r.judgement(), "likelier in some phases")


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


def test_a_mode_with_a_check_is_not_evident_on_a_shorter_flight(r):
    profile(r, missions=(HOP,))
    event = evident(None, rate_from=r.mode(1e-5, check_interval=5))
    is_not_shown(judged(r, ("and", event, evident(1e-5)), "catastrophic"), "can stay hidden for 5 h")


def test_a_check_within_the_flight_leaves_the_uncovered_share_exposed_for_all_of_it(r):
    is_right(judged(r, ("or", latent(1e-6, 2, coverage=0.5))), q(5e-6))


@pytest.mark.parametrize("cells", [{}, {"in_phase": "Take-off"}, {"model": "monitor_cycle"}])
@pytest.mark.parametrize("mission", [FERRY, HOP, HEAVY])
def test_a_longer_exposure_is_never_shorter_on_another_mission(r, mission, cells):
    profile(r, missions=(mission,))
    typed = (0.05, 0.1, 0.15, 0.2, 2.5, 2.6, 4.7, 4.8, 5, 6, 19, 21)
    keys = [r.event(**{"model": "exposed", "rate": 1e-6, "exposure": hours} | cells) for hours in typed]
    case = case_for(LiveCase(r.project), Variant(mission.name))
    hours = [exposure_hours(case, case.row(key)) for key in keys]
    assert hours == sorted(hours)
    assert hours[0] == 0.05


def test_events_that_cannot_fail_after_take_off_may_end_there(r):
    event = {"model": "phase", "rate": 0, "phase_rates": "Take-off: 1e-4", "phase": "Take-off"}
    is_right(judged(r, ("and", event, event), "catastrophic"), q(1e-5) ** 2)


@pytest.mark.parametrize(("other", "verdict"), [("Take-off", "not shown"), ("Landing", "met")])
def test_a_condition_of_two_phases_needs_an_event_that_reaches_the_last(r, other, verdict):
    events = ({"model": "phase", "rate": 1e-6, "phase": name} for name in ("Take-off", other))
    assert judged(r, ("or", *events), phase="Take-off, Landing").verdict == verdict


def test_a_chain_of_events_that_end_at_take_off(r):
    event = {"model": "phase", "rate": 1e-4, "phase": "Take-off"}
    is_not_shown(judged(r, r.chain(("and", event, event))), "ends before that")


def test_a_rate_for_a_phase_that_a_mission_has_under_another_name(r):
    profile(r, missions=(replace(HEAVY, phases=phases(Take_off=0.1, Cruise=3.9, Arrival=1.0)),))
    is_not_met(judged(r, ("or", evident(1e-12, phase_rates="Landing: 1e-4"))), q(1e-4))


@pytest.mark.parametrize(
    ("flown", "classes", "said"),
    [
        (phases(Take_off=0.1, Cruise=19.9), "", "no verdict"),
        (phases(Take_off=0.1, Arrival=19.9), "", "its whole flight"),
        (phases(Take_off=0.1, Arrival=19.9), "Arrival: no safety effect", "no verdict"),
    ],
)
def test_a_mission_without_the_conditions_phase_is_a_finding(r, flown, classes, said):
    profile(r, missions=(replace(FERRY, phases=flown),))
    judgement = judged(
        r, ("and", evident(1e-5), evident(1e-5)), "catastrophic", judged="present", phase_classes=classes
    )
    assert judgement.verdict == ("met" if said == "no verdict" else "not met")
    assert any(said in one.message for one in findings(r.fha) if one.code == "mission_lacks_phase")


def test_a_chain_whose_phase_times_are_not_the_profiles(r):
    rows = [
        {"name": name, "hours": hours} for name, hours in (("Take-off", "0.01"), ("Cruise", "4.79"), ("Landing", "0.2"))
    ]
    is_not_shown(judged(r, by_hand(r, rows, value="1e-8")), "lasts 0.1 h in the flight profile")


@pytest.mark.parametrize("cells", [PEAK, {}])
def test_the_export_warns_of_rates_by_phase(r, cells, client):
    tree = r.tree(("or", evident(1e-9, **cells), evident(1e-9)))
    assert (b"only as their mean" in open_psa(LiveCase(r.project), tree.key)) == bool(cells)
    calculate_now(r.project)
    client.force_login(r.team.owner)
    page = client.get(reverse("document-tab", args=(r.project.slug, tree.key, "results")))
    assert (page.status_code, b"only as their mean" in page.content) == (200, bool(cells))


def test_a_diagram_and_a_pssa_doubt_events_that_end_at_take_off_too(r):
    event = {"model": "phase", "rate": 1e-4, "phase": "Take-off"}
    diagram = convert(r.tree(("and", event, event)), by=r.team.owner)
    is_not_shown(judged(r, diagram.key), "ends before that")
    objective = add(r.new_document("pssa"), "design_objective", source="FC-001", evidence=diagram.key)
    calculate_now(r.project)
    case = LiveCase(r.project)
    is_not_shown(verdict_of(case, case.row(objective)), "ends before that")
