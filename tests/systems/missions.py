"""Missions, and conditions judged by phase. The first mission's phases last 0.1 h, 4.7 h and 0.2 h."""

from dataclasses import replace
from math import expm1

from assessments.documents.services.lifecycle import change_profile
from assessments.projects.profile import Mission, Phase
from tests.steps import add, change
from tests.systems.building import confirm
from tests.tolerance import approx

TAKE_OFF = {"phase": "Take-off", "judged": "present"}
PEAK = {"phase_rates": "Take-off: 1e-3"}
FERRY, HOP = Mission("Ferry", 0.1, 20.0), Mission("Hop", 0.3, 0.5)


def q(hazard):
    return -expm1(-hazard)


def phases(**hours):
    return tuple(Phase(name.replace("_", "-"), time) for name, time in hours.items())


HEAVY = Mission("Heavy", 0.2, 5.0, phases(Take_off=1.0, Cruise=3.8, Landing=0.2))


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
