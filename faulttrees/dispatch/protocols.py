"""What the dispatch table asks of each kind of model."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Progress
from assessments.documents.core.lineage import Root
from faulttrees.dispatch.engine.study import Degraded


@dataclass(frozen=True)
class Place:
    """Where a model can take a failure as present: an event, a copy of one, a component or a transition."""

    # As the model's engine calls it.
    name: str
    record: str
    roots: tuple[Root, ...]
    # Per flight hour. None where it has no constant rate.
    rate: float | None
    # What it is said to be of, and then the instances that the transfers above it name.
    items: tuple[str, ...] = ()
    transfers: tuple[str, ...] = ()
    # Why to fail it may be to fail too much.
    too_much: str = ""
    # Those that a common cause may have failed with it, unnoticed.
    hidden_partners: tuple[str, ...] = ()
    # The roots that its rate does not simply add, such as one that is squared.
    in_part: frozenset[str] = frozenset()
    # The hours for which its unit is powered, in each flight hour.
    powered: float = 1.0


class Models(ABC):
    @abstractmethod
    def places(self, case: Case, document: str) -> Sequence[Place]:
        """Raises `Incomplete`."""

    @abstractmethod
    def degraded_input(self, case: Case, document: str) -> JSON:
        """All that `degraded` needs, free of wording. Raises `Incomplete`."""

    @abstractmethod
    def degraded(self, model: JSON, progress: Progress) -> Degraded:
        """It runs in the worker. Raises `Refused`."""


# By the name of their kind.
MODELS: dict[str, Models] = {}


def register_models(kind: str, models: Models) -> None:
    MODELS[kind] = models


def places_of(case: Case, document: str) -> Sequence[Place]:
    models = MODELS[case.heading(document).kind_name]
    return case.remember(("dispatch places", document), lambda: models.places(case, document))
