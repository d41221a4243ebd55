"""Steady-state availability and mean times, from the continuous transitions alone.

All come from stationary distributions by the elimination of Grassmann, Taksar and Heyman (1985), which never
subtracts. O'Cinneide (Numer. Math. 65, 1993) bounds its relative error by about 1.5·n³ roundings.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from markov.engine.chain import Chain, Progress, reached_from, silent
from markov.engine.expressions import Floats
from markov.engine.transient import ROUNDING

MOST_STATES = 1200


@dataclass(frozen=True)
class LongRun:
    # None where failure is not certain to come.
    mean_hours_to_failure: float | None
    # None where the long run depends on the chain's early history.
    availability: float | None
    unavailability: float | None
    # None where failures do not recur.
    mean_hours_between_failures: float | None
    error_bound: float


def long_run(chain: Chain, progress: Progress = silent) -> LongRun:
    rates = chain.rate_matrix()
    with np.errstate(all="ignore"):
        figures = (_time_to_failure(chain, rates, progress), *_steady_state(chain, rates, progress))
    to_failure, up, down, between = (None if one is None or not np.isfinite(one) else float(one) for one in figures)
    return LongRun(to_failure, up, down, between, 3 * (chain.size + 3) ** 3 * ROUNDING)


def stationary(rates: Floats, progress: Progress = silent) -> Floats:
    """For a chain in which every state leads to every other. The diagonal is ignored."""
    rates, size = rates.copy(), len(rates)
    for last in range(size - 1, 0, -1):
        progress(1 - last / size, "Solving the long run")
        rates[:last, last] /= rates[last, :last].sum()
        entering = np.flatnonzero(rates[:last, last])
        rates[entering, :last] += np.outer(rates[entering, last], rates[last, :last])
    weights = np.ones(size)
    for state in range(1, size):
        weights[state] = weights[:state] @ rates[:state, state]
    return weights / weights.sum()


def _time_to_failure(chain: Chain, rates: sparse.csr_array, progress: Progress) -> float | None:
    """If every failure led back to the start after a mean of one hour, working / failed would be the mean time."""
    graph = sparse.diags_array(~chain.failed * 1.0) @ rates
    graph.eliminate_zeros()
    working = reached_from(graph, chain.start > 0) & ~chain.failed
    if (working & ~reached_from(graph.T, chain.failed)).any():
        return None
    rows = graph[working].toarray()
    renewed = np.zeros((len(rows) + 1, len(rows) + 1))
    renewed[1:, 1:], renewed[1:, 0] = rows[:, working], rows[:, chain.failed].sum(axis=1)
    renewed[0, 1:] = chain.start[working]
    shares = stationary(renewed, progress)
    return shares[1:].sum() / shares[0]


def _steady_state(chain: Chain, rates: sparse.csr_array, progress: Progress) -> tuple[float | None, ...]:
    _, groups = csgraph.connected_components(rates, connection="strong")
    sources, targets = rates.nonzero()
    left = groups[sources[groups[sources] != groups[targets]]]
    final = reached_from(rates, chain.start > 0) & ~np.isin(groups, left)
    failed = chain.failed[final]
    if failed.all():
        return 0.0, 1.0, None
    if len(set(groups[final])) > 1:
        return None, None, None
    closed = rates[final].toarray()[:, final]
    shares = stationary(closed, progress)
    frequency = shares[~failed] @ closed[~failed][:, failed].sum(axis=1)
    return shares[~failed].sum(), shares[failed].sum(), 1 / frequency if frequency else None
