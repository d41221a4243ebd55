"""Monte Carlo uncertainty: the exact figure for each draw of the uncertain rates. The same seed, the same answer."""

import hashlib
import math

import numpy as np
from scipy import special

from assessments.projects.errors import Problem, Refused
from faulttrees.engine.budget import Progress, Watch
from faulttrees.engine.curves import Floats, resolved
from faulttrees.engine.expressions import lognormal_sigma
from faulttrees.engine.laws import Law
from faulttrees.engine.life import checked, figure_on, top_figures
from faulttrees.engine.model import Event, Mission, Model, Uncertainty
from faulttrees.engine.results import Budget, Spread

PERCENTILES = (1, 5, 25, 50, 75, 95, 99)
BINS = 40
MOST_SAMPLES = 1_000_000


def uncertainty(
    model: Model,
    mission: Mission,
    samples: int = 1000,
    seed: int = 1,
    basis: str = "probability",
    budget: Budget | None = None,
    progress: Progress | None = None,
) -> Spread:
    if not 2 <= samples <= MOST_SAMPLES or seed < 0:
        raise Refused(f"Take between 2 and {MOST_SAMPLES:,} samples, with a seed of 0 or more.")
    model, watch = checked(model, mission), Watch(budget, progress)
    watch.stage(0.0, 1.0, "Sampling")
    point = figure_on(top_figures(model, mission, watch), basis)
    draws, remarks = _draws(model, mission, samples, seed)
    if not draws:
        raise Refused("No event under this top event has a distribution.")
    values = np.empty(samples)
    for sample in range(samples):
        watch.check(sample / samples)
        laws = {name: law.changed(**{law.figure: drawn.item(sample)}) for name, (law, drawn) in draws.items()}
        figures = top_figures(model.with_laws(laws), mission, watch, flights=basis != "probability")
        values[sample] = figure_on(figures, basis)
    low, high = values.min(), max(values.max(), values.min() * (1 + 1e-6), 1e-300)
    edges = np.geomspace(low, high, BINS + 1) if low > 0 else np.linspace(low, high, BINS + 1)
    return {
        "basis": basis,
        "samples": samples,
        "seed": seed,
        "point": point,
        "mean": float(values.mean()),
        "standard_deviation": float(values.std(ddof=1)),
        "percentiles": {str(rank): float(np.percentile(values, rank)) for rank in PERCENTILES},
        "edges": edges.tolist(),
        "counts": np.histogram(values, edges)[0].tolist(),
        "uncertain_events": list(draws),
        "remarks": remarks,
    }


def _draws(model: Model, mission: Mission, samples: int, seed: int) -> tuple[dict[str, tuple[Law, Floats]], list[str]]:
    # The members of a group have one law, so one draw serves them all.
    leaders: dict[str, Event] = {}
    for group in model.groups:
        uncertain = [model.event[name] for name in group.members if model.event[name].uncertainty]
        leaders |= dict.fromkeys(group.members, uncertain[0]) if uncertain else {}
    draws, remarks = {}, []
    for name, own in model.event.items():
        event = leaders.get(name, own)
        if event.uncertainty is None or event.law is None or event.kind == "development_error":
            continue
        law = resolved(event.law, mission.flight_hours or mission.hours)
        if not law.figure:
            remarks.append(f"{name} has no single rate or probability, so its distribution is not used.")
            continue
        # Each parameter has a stream of its own: adding an event does not change the others' draws.
        source = f"parameter {event.uncertainty.parameter}" if event.uncertainty.parameter else f"event {event.name}"
        stream = np.random.default_rng([seed, int.from_bytes(hashlib.sha256(source.encode()).digest()[:8])])
        drawn = _quantiles(name, event.uncertainty, getattr(law, law.figure), stream.random(samples))
        kept = np.clip(drawn, 1e-300 if law.figure == "scale_hours" else 0, 1 if law.figure == "probability" else 1e300)
        if outside := int((kept != drawn).sum()):
            remarks.append(f"{outside:,} draws for {name} were out of range, and were moved to its edge.")
        draws[name] = (law, kept)
    return draws, remarks


def _quantiles(name: str, uncertainty: Uncertainty, mean: float, ranks: Floats) -> Floats:
    spread = uncertainty.spread
    if mean == 0 or spread == 0:
        return np.full(len(ranks), float(mean))
    if uncertainty.distribution == "lognormal":
        sigma = lognormal_sigma(spread)
        return mean * np.exp(sigma * special.ndtri(ranks) - sigma**2 / 2)
    if uncertainty.distribution == "normal":
        return mean * (1 + spread * special.ndtri(ranks))
    if uncertainty.distribution == "uniform":
        return mean * (1 + spread * (2 * ranks - 1))
    if uncertainty.distribution == "gamma":
        return mean * spread**2 * special.gammaincinv(spread**-2, ranks)
    size = (1 - mean) / (mean * spread**2) - 1
    if not 0 < size < math.inf:
        raise Refused(problems=[Problem(f"No beta distribution has the mean {mean:g} and so wide a spread.", name)])
    return special.betaincinv(mean * size, (1 - mean) * size, ranks)
