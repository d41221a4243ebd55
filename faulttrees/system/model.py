"""A system model as it is written. Each `place` is for messages: a record's key, or a path in a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from assessments.projects.errors import Problem, Refused
from faulttrees.engine.model import Event

LOST, ERRONEOUS = "lost", "erroneous"
MOST_BLOCKS, DEEPEST_NESTING = 20_000, 20


def refusal(message: str, place: str) -> Refused:
    return Refused(message, [Problem(message, place)])


@dataclass(frozen=True)
class Mode:
    # Its name is the mode's. Each block gets a copy, named by its path.
    event: Event
    # Each is a deviation at every output, such as "lost", or at one, such as "out.lost".
    causes: tuple[str, ...] = ()
    place: str = ""

    @property
    def name(self) -> str:
        return self.event.name


@dataclass(frozen=True)
class Rule:
    output: str
    deviation: str
    text: str
    place: str = ""


@dataclass(frozen=True)
class Block:
    name: str
    type: str
    # For sentences, such as "Bus 2".
    label: str = ""
    place: str = ""


@dataclass(frozen=True)
class Connection:
    """Its ends are "block.port", or a composite's own port by its bare name."""

    source: str
    target: str
    feedback: bool = False
    place: str = ""


@dataclass(frozen=True)
class BlockType:
    name: str
    inputs: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()
    modes: tuple[Mode, ...] = ()
    rules: tuple[Rule, ...] = ()
    # Those of a composite, which has no modes and no rules.
    blocks: tuple[Block, ...] = ()
    connections: tuple[Connection, ...] = ()
    # For sentences: what its outputs carry, such as "power".
    carries: str = ""
    place: str = ""

    @property
    def is_composite(self) -> bool:
        return bool(self.blocks or self.connections)


@dataclass(frozen=True)
class Condition:
    name: str
    rule: str
    label: str = ""
    place: str = ""


@dataclass(frozen=True)
class System:
    types: tuple[BlockType, ...]
    blocks: tuple[Block, ...]
    connections: tuple[Connection, ...] = ()
    conditions: tuple[Condition, ...] = ()
    title: str = ""
    # Why no feedback connection invents a source.
    feedback_rationale: str = ""
    # By a mode's path: the event of that one block, in place of its type's.
    own_events: Mapping[str, Event] = field(default_factory=dict, hash=False)

    @cached_property
    def type(self) -> Mapping[str, BlockType]:
        return {one.name: one for one in self.types}

    @cached_property
    def deviations(self) -> tuple[str, ...]:
        caused = (cause.rpartition(".")[2] for one in self.types for mode in one.modes for cause in mode.causes)
        return tuple(dict.fromkeys((LOST, ERRONEOUS, *caused, *(r.deviation for one in self.types for r in one.rules))))
