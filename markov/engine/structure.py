"""What the shape of a chain says, whatever its probabilities: gaps in the model, single failures, latent failures."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from markov.engine.chain import Chain, Mask, certainly, reached_from
from markov.engine.expressions import Age, Floats, whole_flights
from markov.engine.flights import Life
from markov.engine.model import FAILURE, Model
from markov.engine.parameters import Scope

# No part fails within ten hours on average, so a faster transition with no stated cause is not counted as a failure.
FASTEST_FAILURE = 0.1


@dataclass(frozen=True)
class Remark:
    code: str
    message: str
    place: str = ""


NO_FAILURE = Remark("no_failed_state", "No failed state can be reached, so the model shows nothing.")


@dataclass(frozen=True)
class Fault:
    label: str
    place: str


@dataclass(frozen=True)
class Latent:
    label: str
    place: str
    rate_per_hour: float
    check_hours: float


def highest_rates(chain: Chain, life: Life | None = None) -> Floats:
    """Of each transition, over the phases and a spread of ages."""
    age = Age(_some_flights(life), life.flight_hours if life else 1.0)
    return np.vstack([chain.term_values(phase, age) for phase in chain.model.phases or (None,)]).max(0)[chain.term_of]


def _some_flights(life: Life | None) -> np.ndarray:
    return np.unique(np.linspace(0, life.flights - 1 if life else 0, 97).astype(np.int64))


def failure_counts(chain: Chain, rates: Floats) -> np.ndarray:
    """How many failures each transition takes: 0, 1 or 2."""
    stated = np.array([(term.cause == FAILURE) + term.double for term in chain.terms], int)[chain.term_of]
    unstated = np.array([not term.cause for term in chain.terms], bool)[chain.term_of]
    return np.where(unstated, rates <= FASTEST_FAILURE, stated)


def _graph(chain: Chain, arcs: Mask, *, with_checks: bool = True) -> sparse.csr_array:
    checks = chain.repairs if with_checks else ()
    sources = np.concatenate([chain.sources[arcs], *(np.arange(chain.size) for _ in checks)])
    targets = np.concatenate([chain.targets[arcs], *(repair.targets for repair in checks)])
    return sparse.csr_array((np.ones(len(sources)), (sources, targets)), shape=(chain.size, chain.size))


def remarks(chain: Chain, life: Life | None) -> Iterator[Remark]:
    """For a drawn chain."""
    live = highest_rates(chain, life) > 0
    origins = (chain.start + certainly(chain.initial, chain.size)) > 0
    reached, failed = reached_from(_graph(chain, live), origins), chain.ever_failed
    moved = np.zeros(chain.size, bool)
    for repair in chain.repairs:
        moved |= repair.targets != np.arange(chain.size)
    has_exit = np.bincount(chain.sources, minlength=chain.size) > 0
    if not (reached & failed).any():
        yield NO_FAILURE
    for number, state in enumerate(chain.model.states):
        if not reached[number]:
            yield Remark("unreachable_state", f"The state {state.name} cannot be reached.", state.place)
        elif not (failed[number] or has_exit[number] or moved[number]):
            message = f"Nothing leads out of the working state {state.name}: once there, the system can never fail."
            yield Remark("dead_end", message, state.place)
        elif failed[number] and life and not life.evident_top and not moved[number]:
            message = f"No check repairs the failed state {state.name}, so one loss counts in every later flight."
            yield Remark("never_repaired", message, state.place)


def single_failures(chain: Chain, life: Life | None) -> list[Fault]:
    """The failures on the paths from the initial to a failed state that hold no other failure."""
    rates, failed = highest_rates(chain, life), chain.ever_failed
    counts, live = failure_counts(chain, rates), (rates > 0) & ~chain.failed[chain.sources]
    free = _graph(chain, live & (counts == 0))
    before = reached_from(free, certainly(chain.initial, chain.size) > 0)
    after = reached_from(free.T, failed)
    arcs = np.flatnonzero(live & (counts <= 1) & before[chain.sources] & after[chain.targets])
    # Where external conditions suffice, every failure would qualify: the conditions are named instead.
    arcs = arcs[counts[arcs] == 0] if (before & failed).any() else arcs[counts[arcs] == 1]
    return list(dict.fromkeys(fault_of(chain, arc) for arc in arcs))


def fault_of(chain: Chain, arc: int) -> Fault:
    term = chain.terms[chain.term_of[arc]]
    if chain.model.generated:
        return Fault(term.parts[0], term.place)
    return Fault(f"{chain.name_of(chain.sources[arc])} → {chain.name_of(chain.targets[arc])}", term.place)


def latent_transitions(chain: Chain, life: Life) -> list[Latent]:
    """For each state that can outlast a flight, the fastest failure that leads into it."""
    rates, states = highest_rates(chain, life), np.arange(chain.size)
    counts, live = failure_counts(chain, rates), rates > 0
    depth = csgraph.dijkstra(_graph(chain, live, with_checks=False), indices=chain.initial, unweighted=True)
    flights = np.full(chain.size, life.flights)
    for repair in chain.repairs:
        period = min(repair.flights(life.flight_hours), life.flights)
        flights = np.where(repair.targets != states, np.minimum(flights, period), flights)
    passing = np.bincount(chain.sources, rates * (counts == 0), chain.size) * life.flight_hours >= 1
    lasts = (flights > 1) & ~passing & reached_from(_graph(chain, live).T, chain.ever_failed) & np.isfinite(depth)
    lasts &= ~(chain.failed & (life.evident_top | (depth > 1))) & (states != chain.initial)
    found = []
    for state in np.flatnonzero(lasts):
        # A fault may arrive by way of a short-lived state, as while it is being handled.
        ways_in = reached_from(_graph(chain, live & passing[chain.sources], with_checks=False).T, states == state)
        if (arcs := np.flatnonzero(live & (counts == 1) & ways_in[chain.targets])).size:
            arc = arcs[np.argmax(rates[arcs])]
            fault = fault_of(chain, arc)
            found.append(Latent(fault.label, fault.place, float(rates[arc]), float(flights[state] * life.flight_hours)))
    return found


def latent_components(model: Model, names: set[str], life: Life) -> list[Latent]:
    age = Age(_some_flights(life), life.flight_hours)
    scopes = [Scope(model, phase, age) for phase in model.phases or (None,)]
    found = []
    for one in model.components:
        owner = f"Component {one.name}"
        hours = scopes[0].interval(one.checked_every, owner, one.place) if one.checked_every else life.life_hours
        flights = min(whole_flights(hours, life.flight_hours), life.flights)
        rate = max(float(np.max(scope.rate(one.rate or "0", owner, one.place))) for scope in scopes)
        mended = np.min(scopes[0].rate(one.repair_rate or "0", owner, one.place)) * life.flight_hours >= 1
        if one.name in names and flights > 1 and rate and not mended and not one.condition:
            found.append(Latent(one.name, one.place, rate, flights * life.flight_hours))
    return found
