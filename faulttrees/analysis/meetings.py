"""Where two events meet in a tree. It reads the gates, and not a list of cut sets, which may be cut short."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import compress
from operator import or_

from assessments.commoncause.logic import Logic, places
from assessments.documents.core.case import Case
from assessments.documents.core.protocols import Inputs
from faulttrees.analysis.monotone import both_senses, negated
from faulttrees.analysis.translation import tree_logic
from faulttrees.engine.model import Model


@dataclass(frozen=True)
class Meeting:
    gate: str
    first: str
    second: str
    # They can be in one cut set, or one of them is negated. Otherwise to count both errs on the safe side.
    together: bool


class Gates:
    """A tree's gates with each NOT pushed down to the events, each after its inputs."""

    def __init__(self, model: Model) -> None:
        gates: dict[str, Inputs] = {}
        self.owner: dict[str, str] = {}
        for name in (name for name in model.below(model.top) if name in model.gate):
            gates |= (made := both_senses(model.gate[name]))
            self.owner |= dict.fromkeys(made, name)
        self.top, self.reached = model.top, {model.top}
        for name in reversed(gates):
            if name in self.reached:
                self.reached.update(gates[name].keys)
        self.gates = {name: gate for name, gate in gates.items() if name in self.reached}

    def meetings(self, pairs: Iterable[tuple[str, str]]) -> Iterator[Meeting]:
        """For each of these pairs, the lowest gate at which it is together, or else the lowest at which it meets."""
        partners: dict[str, set[str]] = defaultdict(set)
        for one, other in pairs:
            partners[one].add(other)
            partners[other].add(one)
        events = list(partners)
        bit = {name: 1 << place for place, name in enumerate(events)}
        open_pairs = [sum(map(bit.__getitem__, partners[name])) for name in events]
        inverted = sum(bit[name] for name in events if negated(name) in self.reached)
        beneath = bit | {negated(name): one for name, one in bit.items()}
        for name, gate in self.gates.items() if events else ():
            beneath[name] = reduce(or_, (beneath.get(one, 0) for one in gate.keys), beneath.get(name, 0))
        for together in (True, False) if events else ():
            for name, gate in self.gates.items():
                earlier = 0
                for side in filter(None, map(beneath.get, gate.keys)):
                    for second in places(side) if earlier else ():
                        counts = gate.needed > 1 or not together or inverted >> second & 1
                        for first in places(open_pairs[second] & earlier & (-1 if counts else inverted)):
                            open_pairs[first] &= ~(1 << second)
                            open_pairs[second] &= ~(1 << first)
                            yield Meeting(self.owner[name], events[first], events[second], together)
                    earlier |= side

    def combine(self, failures: Collection[str]) -> bool:
        return combines(self.gates, failures)

    def causing_alone(self, events: Sequence[str], given: Iterable[str] = ()) -> set[str]:
        """Those that need nothing beside them but the `given` events, not even a condition."""
        gates = [(name, gate.needed, gate.keys) for name, gate in self.gates.items()]
        logic = Logic(self.top, [*((name, 0, ()) for name in given), *gates], ())
        alone = set(compress(events, logic.each_causes([[name] for name in events]))) if events else set()
        return alone | {name for name in events if name in self.gates and self.occur_through([name], ())}

    def occur_through(self, some: Collection[str], given: Collection[str]) -> bool:
        """Whether these events or gates take part in the top event, with no help but from the `given` ones."""
        events = self.reached - self.gates.keys()
        true = {name for name in events if name in some or name in given or name.startswith(negated(""))}
        through = true.intersection(some)
        for name, gate in self.gates.items():
            if name in some or sum(one in true for one in gate.keys) >= gate.needed:
                true.add(name)
                if name in some or not through.isdisjoint(gate.keys):
                    through.add(name)
        return self.top in through


def gates_of(case: Case, document: str) -> Gates:
    return case.remember(("tree gates", document), lambda: Gates(tree_logic(case, document)))


def combines(gates: Mapping[str, Inputs], failures: Collection[str]) -> bool:
    """Whether some gate needs failures under two of its inputs. The gates may form loops, as states do."""
    failing = set(failures)
    while True:
        before = len(failing)
        for name, gate in gates.items():
            sides = sum(one in failing for one in gate.keys)
            if sides > 1 and gate.needed > 1:
                return True
            if sides:
                failing.add(name)
        if len(failing) == before:
            return False
