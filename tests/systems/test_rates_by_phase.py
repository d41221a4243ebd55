"""A rate that peaks in one phase reaches the verdict by every route."""

import pytest
from django.urls import reverse

from assessments.documents.calculation.calculations import calculate_now
from assessments.documents.cases.live import LiveCase
from faulttrees.exchange.exporting import open_psa
from tests.lineage.building import stands_for
from tests.lineage.test_other_documents import requirement_for
from tests.steps import add, change
from tests.systems.building import evident, fixed, latent
from tests.systems.missions import PEAK, TAKE_OFF, by_hand, is_not_met, is_not_shown, is_right, judged, q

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


def test_an_answer_with_a_peak_for_a_flat_event(r):
    event = r.event(**evident(3e-5, budget=2e-4))
    assert judged(r, ("or", event), **TAKE_OFF).verdict == "met"
    add(r.fmea, "budget_answer", requirement=requirement_for(r, event), rate_from=r.mode(1e-9, **PEAK))
    is_not_shown(r.judgement(), "likelier in some phases")


def test_events_that_cannot_fail_after_take_off_may_end_there(r):
    event = {"model": "phase", "rate": 0, "phase_rates": "Take-off: 1e-4", "phase": "Take-off"}
    is_right(judged(r, ("and", event, event), "catastrophic"), q(1e-5) ** 2)


@pytest.mark.parametrize("cells", [PEAK, {}])
def test_the_export_warns_of_rates_by_phase(r, cells, client):
    tree = r.tree(("or", evident(1e-9, **cells), evident(1e-9)))
    assert (b"only as their mean" in open_psa(LiveCase(r.project), tree.key)) == bool(cells)
    calculate_now(r.project)
    client.force_login(r.team.owner)
    page = client.get(reverse("document-tab", args=(r.project.slug, tree.key, "results")))
    assert (page.status_code, b"only as their mean" in page.content) == (200, bool(cells))
