"""Small trees for tests, and brute force to judge the engine by."""

import itertools
import math

from hypothesis import strategies as st

from faulttrees.engine.laws import State
from faulttrees.engine.model import Event, Gate, Model


def tree(gates, events, **more):
    """`gates` maps a name to words such as "and A B" or "2 A B C"; the first is the top. An event may be just a law."""
    made = []
    for name, text in gates.items():
        kind, *inputs = text.split()
        made.append(Gate(name, "vote", tuple(inputs), int(kind)) if kind.isdigit() else Gate(name, kind, tuple(inputs)))
    leaves = [
        law if isinstance(law, Event) else Event(name, law, "house" if isinstance(law, State) else "basic")
        for name, law in events.items()
    ]
    return Model(tuple(made), tuple(leaves), made[0].name, **more)


def holds(model, name, failed):
    if name in model.event:
        law = model.event[name].law
        return law.occurred if isinstance(law, State) else name in failed
    gate = model.gate[name]
    count = sum(holds(model, one, failed) for one in gate.inputs)
    rules = {"or": count > 0, "not": count == 0, "xor": count % 2 == 1, "vote": count >= gate.at_least}
    return rules.get(gate.kind, count == len(gate.inputs))


def variables(model):
    return [event.name for event in model.events if not isinstance(event.law, State)]


def true_sets(model, gate=None):
    names = variables(model)
    subsets = (frozenset(one) for size in range(len(names) + 1) for one in itertools.combinations(names, size))
    return [failed for failed in subsets if holds(model, gate or model.top, failed)]


def chance(sets, probabilities):
    return math.fsum(math.prod(p if name in failed else 1 - p for name, p in probabilities.items()) for failed in sets)


def minimal(sets):
    return {one for one in sets if not any(other < one for other in sets)}


@st.composite
def random_trees(draw, laws, kinds=("and", "or", "vote", "not", "xor", "inhibit"), most_events=7, most_gates=8):
    events = [Event(f"E{number}", draw(laws)) for number in range(draw(st.integers(2, most_events)))]
    if draw(st.integers(0, 3)) == 0:
        events.append(Event("H", State(draw(st.booleans())), "house"))
    names, gates = [event.name for event in events], []
    for number in range(draw(st.integers(1, most_gates))):
        kind = draw(st.sampled_from(kinds))
        inputs = draw(st.lists(st.sampled_from(names[::-1]), min_size=2, max_size=4, unique=True))
        if gates and gates[-1].name not in inputs:
            inputs[draw(st.integers(0, len(inputs) - 1))] = gates[-1].name
        inputs = inputs[:1] if kind == "not" else inputs
        gates.append(Gate(f"G{number}", kind, tuple(inputs), draw(st.integers(1, len(inputs))) * (kind == "vote")))
        names.append(gates[-1].name)
    return Model(tuple(gates), tuple(events)).under(gates[-1].name)


def tangled(random, events, gates, law):
    """A coherent tree in which much is shared, so that its diagram is large."""
    names = [f"E{number}" for number in range(events)]
    pairs = {f"P{number}": "and " + " ".join(random.sample(names, 3)) for number in range(gates)}
    return tree({"TOP": "or " + " ".join(pairs)} | pairs, dict.fromkeys(names, law))
