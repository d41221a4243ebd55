"""Advances probabilities through time with a small *relative* error in every entry.

Only non-negative numbers are ever added, so nothing cancels and 1e-29 is as accurate as 0.5.

- Uniformisation (Jensen, 1953) sums powers of a sparse matrix with Poisson weights. It has a proven error bound, and
  costs in proportion to transitions × fastest rate × time.
- Squaring (Xue and Ye, Math. Comp. 82, 2013) takes that series for a tiny step and squares the dense matrix. Its cost
  grows only with the logarithm of the stiffness. It is checked against the limit of Euler steps.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse, special

from markov.engine.chain import Chain, Progress, silent
from markov.engine.expressions import Floats
from markov.engine.model import ModelError

UNIFORMISATION, SQUARING, EULER = "uniformisation", "squaring", "Euler steps"
REQUIRED_ACCURACY = 1e-6
# Probabilities below this are not held to a relative error.
SMALLEST = 1e-250
ROUNDING = 2.0**-53
TRUNCATION = 1e-14
STEADY_STATE_SLACK = 1e-8
MOST_DENSE_STATES = 3000
MOST_JUMPS = 2e6
SERIES_TERMS = 14


class InaccurateError(ModelError):
    def __init__(self, error: float) -> None:
        super().__init__(f"The result cannot be shown to be accurate to 1e-6 (only to {error:.1e}), so none is given.")


@dataclass(frozen=True)
class Accuracy:
    method: str
    # A bound on the relative error, or the relative difference from the second method.
    error: float
    second_method: str = ""

    def __post_init__(self) -> None:
        if not self.error <= REQUIRED_ACCURACY:
            raise InaccurateError(self.error)


def relative_difference(first: Floats, second: Floats) -> float:
    return float(np.max(np.abs(first - second) / np.maximum(np.maximum(first, second), SMALLEST), initial=0))


def choose_method(chain: Chain, rates: Floats, hours: float, *, uses: int, matrices: int = 1) -> str:
    """The quicker way to advance `uses` times, with that many different sets of rates. Costs are rough nanoseconds."""
    jumps = np.bincount(chain.sources, rates, chain.size).max() * hours
    if chain.size > MOST_DENSE_STATES:
        if jumps * uses > MOST_JUMPS:
            raise ModelError(
                f"The model is too stiff for its {chain.size:,} states: its fastest state is left {jumps * uses:.1e} "
                f"times. Describe fast recoveries as fault handling, or keep to {MOST_DENSE_STATES:,} states."
            )
        return UNIFORMISATION
    products = (jumps + 8 * math.sqrt(jumps) + 20) * uses
    # Its bound on the rounding error grows with each product.
    if products * np.bincount(chain.sources, minlength=1).max() > 5e7:
        return SQUARING
    sparse_cost = products * (15_000 + 2 * len(rates)) + 300_000 * matrices
    dense_cost = (chain.size**3 / 15 + 3 * chain.size**2 + 100) * 100 * matrices + uses * chain.size**2 / 2
    return UNIFORMISATION if sparse_cost < dense_cost else SQUARING


class Uniformised:
    """One stretch of time. `error_bound` is the sum of the bounds of all advances so far.

    An advance stops at the steady state if that adds no more than `slack` to the bound.
    """

    def __init__(self, rates: sparse.csr_array, hours: float, progress: Progress = silent, slack: float = 0) -> None:
        exit_rates = rates.sum(axis=1)
        # The margin keeps the chance of staying above 1/51, and so bounds the cancellation in it.
        uniform_rate = 1.02 * exit_rates.max() or 1.0
        self._jumps = uniform_rate * hours if exit_rates.any() else 0.0
        self._stay = 1 - exit_rates / uniform_rate
        self._move = rates.T.tocsr()
        self._move.data /= uniform_rate
        self._progress, self._slack = progress, slack
        self._weights: list[float] = []
        self._tails: list[float] = []
        # A sum of n terms errs by at most n roundings. An absorbing state is entered once, others again and again.
        entering = np.diff(self._move.indptr)
        self._rounding_once = ROUNDING * (entering.max() + 10)
        per_jump = entering[exit_rates > 0].max(initial=0) + 52 * (np.diff(rates.indptr).max() + 2)
        self._rounding_per_jump = ROUNDING * (per_jump + 8 * math.log(self._jumps + 3))
        self.error_bound = 0.0

    def _extend_weights(self) -> None:
        counts = np.arange(len(self._weights), 2 * len(self._weights) + 64)
        self._weights += np.exp(special.xlogy(counts, self._jumps) - self._jumps - special.gammaln(counts + 1)).tolist()
        self._tails += special.pdtrc(counts, self._jumps).tolist()

    def __call__(self, probabilities: Floats) -> Floats:
        result = np.zeros_like(probabilities)
        count = reached = 0
        while True:
            if count == len(self._weights):
                self._extend_weights()
            if weight := self._weights[count]:
                result += weight * probabilities
            if (tail := self._tails[count]) < TRUNCATION:
                # What is left out adds at most the tail to any entry, once no further state can be reached.
                before, reached = reached, int(np.count_nonzero(result))
                smallest = max(result.min(where=result > 0, initial=1), SMALLEST) if reached == before else SMALLEST
                if tail <= TRUNCATION * smallest:
                    self.error_bound += TRUNCATION + self._rounding_once + count * self._rounding_per_jump
                    return result
            earlier, probabilities = probabilities, self._move @ probabilities
            probabilities += self._stay * earlier
            count += 1
            if count % 32 == 0:
                self._progress(min(count / (self._jumps + 30), 1), "Solving the chain")
                # If one jump changes no entry by more than a share, no later jump does, for the matrix is non-negative.
                drift = relative_difference(earlier, probabilities) * self._jumps
                if count < self._jumps and drift < self._slack:
                    self.error_bound += 2 * (drift + self._jumps * self._rounding_per_jump) + self._rounding_once
                    return result + tail * probabilities


def transition_matrices(chain: Chain, rates: Floats, hours: float, method: str, progress: Progress = silent) -> Floats:
    """For each row of transition rates, the dense matrix of the probabilities of going from i to j in that time."""
    size, diagonal = chain.size, np.arange(chain.size)
    step = np.zeros((len(rates), size, size))
    np.add.at(step, (np.arange(len(rates))[:, None], chain.sources, chain.targets), rates * hours)
    leaving = step.sum(axis=2)
    jumps = leaving.max()
    # A path has about `jumps + size` jumps at most, so few paths have more in one step than the series has terms.
    # Euler's method allows one in a step, and needs far smaller steps.
    squarings = math.ceil(math.log2(4 * (jumps + size))) + (38 + size.bit_length() if method == EULER else 0)
    step *= 2.0**-squarings
    step[:, diagonal, diagonal] = ((2.0**squarings if method == EULER else jumps) - leaving) * 2.0**-squarings
    matrices: Floats = step
    if method != EULER:
        matrices = identity = np.eye(size)
        for term in range(SERIES_TERMS, 0, -1):
            matrices = identity + step @ matrices / term
    for done in range(squarings):
        progress(done / squarings, "Solving the chain")
        # Rows that sum to 1 again keep the rounding error from doubling with each squaring.
        matrices = matrices / matrices.sum(axis=2, keepdims=True)
        matrices = matrices @ matrices
    return matrices / matrices.sum(axis=2, keepdims=True)


@dataclass(frozen=True)
class Course:
    # One row of state probabilities for time 0, and one for the end of each step.
    probabilities: Floats
    accuracy: Accuracy


def solve_at(chain: Chain, hours: float, *, steps: int = 1, progress: Progress = silent, method: str = "") -> Course:
    """Continuous time, in equal steps. Checks play no part."""
    rates = chain.term_values()[chain.term_of]
    method = method or choose_method(chain, rates, hours / steps, uses=steps)
    rows = [chain.start]
    if method == UNIFORMISATION:

        def report(share: float, note: str) -> None:
            progress((len(rows) - 1 + share) / steps, note)

        advance = Uniformised(chain.rate_matrix(rates), hours / steps, report, STEADY_STATE_SLACK / steps)
        for _ in range(steps):
            rows.append(advance(rows[-1]))
        return Course(np.array(rows), Accuracy(method, float(advance.error_bound)))
    [matrix] = transition_matrices(chain, rates[None], hours / steps, SQUARING, progress)
    for _ in range(steps):
        rows.append(rows[-1] @ matrix)
    [second] = transition_matrices(chain, rates[None], hours, EULER, progress)
    return Course(np.array(rows), Accuracy(method, relative_difference(rows[-1], chain.start @ second), EULER))
