"""Rewrites a tree with priority gates as one without, so that the decision diagram solves order exactly.

Priority gates that share events form a cluster, and a chain gives the joint chance of all that the rest of the tree
sees of it. New independent events choose among those outcomes. A gate that cannot be solved so lies between an AND
and never occurring.
"""

import math
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from faulttrees.engine.commoncause import INTERNAL
from faulttrees.engine.curves import Curve, Flights, Floats, Window
from faulttrees.engine.laws import State
from faulttrees.engine.logic import gate_bits
from faulttrees.engine.model import Event, Gate, Model
from faulttrees.engine.sequences import Chain, TooManyStates

NEVER, ALWAYS = f"{INTERNAL}never", f"{INTERNAL}always"
CONSTANTS = (Event(NEVER, State(False), "house"), Event(ALWAYS, State(True), "house"))


@dataclass(frozen=True)
class Static:
    """A model without priority gates. Each gate of it is an upper bound, and `lower` names its lower bound."""

    model: Model
    curves: Mapping[str, Curve]
    lower: Mapping[str, str] = field(default_factory=dict)
    solved: Sequence[str] = ()
    bounded: Sequence[str] = ()


def ordered_gates(model: Model) -> list[str]:
    return [gate.name for gate in model.gates if gate.kind == "priority" and len(gate.inputs) > 1]


def without_priority(model: Model, curves: Mapping[str, Curve], roots: Sequence[str], flights: int) -> Static:
    if not ordered_gates(model):
        return Static(model, curves)
    names = model.below(*roots)
    timed = _timed(model, curves, names)
    solvable = {name for name in ordered_gates(model) if name in timed}
    uses = Counter(name for gate in model.gates for name in set(gate.inputs))
    while True:
        clusters = _clusters(model, roots, solvable)
        chains = [_chain(model, curves, tops, uses) for tops in clusters]
        too_large = {top for tops, chain in zip(clusters, chains, strict=True) if chain is None for top in tops}
        if not too_large:
            break
        solvable -= too_large
    gates, made = dict(model.gate), dict(curves)
    replaced: set[str] = set()
    inside = [(chain, seen) for chain, seen in filter(None, chains)]
    visible = set(_reached(model, roots, {name for _, seen in inside for name in seen}))
    for number, (chain, seen) in enumerate(inside):
        seen = [name for name in seen if name in visible]
        new_gates, new_curves = _choices(chain, seen, f"{INTERNAL}order {number}", flights)
        gates |= {gate.name: gate for gate in new_gates}
        made |= new_curves
        replaced.update(seen)
    events = [event for event in model.events if event.name not in replaced]
    events += [Event(name) for name in made if name not in curves]
    rewritten = Model(tuple(gates.values()), (*events, *CONSTANTS), model.top)
    left = [name for name in ordered_gates(rewritten) if name in visible]
    enclosed, lower = order_ignored(rewritten, left)
    return Static(enclosed, made, lower, sorted(solvable), left)


def order_ignored(model: Model, unordered: Collection[str]) -> tuple[Model, dict[str, str]]:
    """Every gate as an upper bound, whatever the order at these gates, and the name of each one's lower bound."""
    lower: dict[str, str] = {}
    gates: list[Gate] = []
    if not unordered:
        return model, lower

    def low(names: Sequence[str]) -> tuple[str, ...]:
        return tuple(lower.get(name, name) for name in names)

    for gate in (model.gate[name] for name in model.below(*model.gate) if name in model.gate):
        name, inputs = gate.name, gate.inputs
        if name not in unordered and low(inputs) == inputs:
            gates.append(gate)
            continue
        lower[name] = f"{INTERNAL}lower:{name}"
        if name in unordered:
            gates += [Gate(name, "and", inputs), Gate(lower[name], "and", (NEVER,))]
        elif gate.kind == "not":
            gates += [Gate(name, "not", low(inputs)), Gate(lower[name], "not", inputs)]
        elif gate.kind == "xor":
            # Where any input is in doubt, so is the parity.
            doubts = [
                Gate(f"{lower[name]}:{i}", "xor", (one, lower[one])) for i, one in enumerate(inputs) if one in lower
            ]
            doubt, sure, odd = (f"{lower[name]}:{part}" for part in ("doubt", "sure", "odd"))
            gates += [*doubts, Gate(doubt, "or", tuple(g.name for g in doubts)), Gate(sure, "not", (doubt,))]
            gates += [Gate(odd, "xor", inputs), Gate(name, "or", (odd, doubt)), Gate(lower[name], "and", (odd, sure))]
        else:
            gates += [gate, replace(gate, name=lower[name], inputs=low(inputs))]
    events = model.events if NEVER in model.event else (*model.events, *CONSTANTS)
    return replace(model, gates=tuple(gates), events=events), lower


def cut_set_curve(model: Model, curves: Mapping[str, Curve], flights: int) -> Callable[[Sequence[str]], Curve | None]:
    """For a cut set, the chance that its failures, when all have come, came in an order that causes the top event.

    None where order plays no part or cannot be solved; 1 is then on the safe side.
    """
    names = model.below(model.top)
    timed = _timed(model, curves, names)
    solvable = [name for name in ordered_gates(model) if name in timed]
    beneath = model.below(*solvable)
    inner = [model.gate[name] for name in beneath if name in model.gate]
    rest, _ = order_ignored(model, set(ordered_gates(model)) - set(solvable))
    known = set(beneath)
    outer = [rest.gate[name] for name in rest.below(model.top) if name in rest.gate and name not in known]
    always = [event.name for event in model.events if event.law == State(True)]

    def curve(cut_set: Sequence[str]) -> Curve | None:
        parts = {name: curves[name].windows or () for name in cut_set if name in known}
        if len(parts) < 2 or not all(parts.values()):
            return None
        try:
            chain = Chain.of(inner, parts, always)
        except TooManyStates:
            return None
        final = np.array([parts.keys() <= true for true in chain.states])
        causing = final.copy()
        for state in np.flatnonzero(final):
            true = {*chain.states[state], *cut_set}
            for gate in outer:
                if gate_bits(gate, [int(name in true) for name in gate.inputs], 1):
                    true.add(gate.name)
            causing[state] = model.top in true
        return None if (causing == final).all() else _ratio(chain, chain.at, causing, final, flights)

    return curve


def _timed(model: Model, curves: Mapping[str, Curve], names: Sequence[str]) -> set[str]:
    """What has a known time of occurring, and stays once it has."""
    timed: set[str] = set()
    for name in names:
        if gate := model.gate.get(name):
            if gate.kind not in ("not", "xor") and timed.issuperset(gate.inputs):
                timed.add(name)
        elif isinstance(model.event[name].law, State) or curves[name].windows is not None:
            timed.add(name)
    return timed


def _reached(model: Model, roots: Sequence[str], stops: Collection[str]) -> list[str]:
    return Model(tuple(gate for gate in model.gates if gate.name not in stops), ()).below(*roots)


def _clusters(model: Model, roots: Sequence[str], solvable: Collection[str]) -> list[list[str]]:
    clusters: list[tuple[list[str], set[str]]] = []
    for top in (name for name in _reached(model, roots, solvable) if name in solvable):
        tops = [top]
        events = {n for n in model.below(top) if n in model.event and not isinstance(model.event[n].law, State)}
        for other in [cluster for cluster in clusters if not events.isdisjoint(cluster[1])]:
            clusters.remove(other)
            tops += other[0]
            events |= other[1]
        clusters.append((tops, events))
    return [tops for tops, _ in clusters]


def _chain(
    model: Model, curves: Mapping[str, Curve], tops: Sequence[str], uses: Counter[str]
) -> tuple[Chain, list[str]] | None:
    """The cluster's chain and the names that it decides. An OR of events used nowhere else is one part of it."""
    windows: dict[str, list[Window]] = {}
    for name in model.below(*tops):
        if gate := model.gate.get(name):
            passes_on = gate.kind == "or" or len(gate.inputs) == 1
            if passes_on and all(one in windows and uses[one] == 1 for one in gate.inputs):
                windows[name] = _merged([window for one in dict.fromkeys(gate.inputs) for window in windows[one]])
        elif not isinstance(model.event[name].law, State):
            windows[name] = list(curves[name].windows or ())
    names = _reached(model, tops, windows)
    parts = {name: windows[name] for name in names if name in windows}
    gates = [model.gate[name] for name in names if name in model.gate and name not in parts]
    always = [name for name in names if name in model.event and model.event[name].law == State(True)]
    try:
        return Chain.of(gates, parts, always), [*parts, *(gate.name for gate in gates if gate.kind == "priority")]
    except TooManyStates:
        return None


def _merged(windows: Sequence[Window]) -> list[Window]:
    rates: dict[Window, float] = {}
    for window in windows:
        times = replace(window, rate_per_hour=0.0)
        rates[times] = rates.get(times, 0.0) + window.rate_per_hour
    return [replace(times, rate_per_hour=rate) for times, rate in rates.items()]


def _choices(chain: Chain, seen: Sequence[str], prefix: str, flights: int) -> tuple[list[Gate], dict[str, Curve]]:
    """Event k chooses outcome k, if none before it was chosen. The rarest come first, to keep relative accuracy."""
    shown = [tuple(name in true for name in seen) for true in chain.states]
    outcomes = sorted(set(shown), key=lambda outcome: (-sum(outcome), outcome))
    ranks = np.array([outcomes.index(outcome) for outcome in shown])
    at = _last_answer_kept(chain)
    choices = [f"{prefix}:{rank}" for rank in range(len(outcomes) - 1)]
    curves = {name: _ratio(chain, at, ranks == rank, ranks >= rank, flights) for rank, name in enumerate(choices)}
    gates = [Gate(f"{choice}:not", "not", (choice,)) for choice in choices]
    for place, name in enumerate(seen):
        rest = ALWAYS if outcomes[-1][place] else NEVER
        for choice, outcome in reversed(list(zip(choices, outcomes, strict=False))):
            kind, first = ("or", choice) if outcome[place] else ("and", f"{choice}:not")
            gates.append(Gate(f"{choice}:{place}", kind, (first, rest)))
            rest = gates[-1].name
        gates.append(Gate(name, "or", (rest,)))
    return gates, curves


def _last_answer_kept(chain: Chain) -> Callable[[Flights], tuple[Floats, Floats]]:
    """Every choice of a cluster asks for the same flights in turn."""
    kept: dict[bytes, tuple[Floats, Floats]] = {}

    def at(flights: Flights) -> tuple[Floats, Floats]:
        key = flights.tobytes()
        if key not in kept:
            kept.clear()
            kept[key] = chain.at(flights)
        return kept[key]

    return at


def _ratio(
    chain: Chain, at: Callable[[Flights], tuple[Floats, Floats]], part: np.ndarray, whole: np.ndarray, flights: int
) -> Curve:
    def divided(chances: Floats) -> Floats:
        return np.minimum(chances[..., part].sum(axis=-1) / np.maximum(chances[..., whole].sum(axis=-1), 1e-300), 1.0)

    def by_flight(numbers: Flights) -> tuple[Floats, Floats]:
        dispatch, end = at(numbers)
        return divided(dispatch), divided(end)

    period = min(math.lcm(*(window.period for _, window in chain.windows)), flights)
    return Curve(float(divided(chain.at_full_exposure)), period, by_flight)
