"""Where the sides of a merge differ, and what has been said about which counts."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

from assessments.documents.core.canonical import JSON, digest
from assessments.proposals.merging.contents import Cells

OF_PROJECT, OF_PROPOSAL, OF_BOTH = "project", "proposal", "both"


@dataclass(frozen=True)
class Clash:
    """A cell in which the sides differ, and someone has to say which counts."""

    key: str
    name: str
    start: JSON
    project: JSON
    proposal: JSON
    # For a deletion: the records that the other side has changed, added or linked to it meanwhile, with their cells.
    touched: Mapping[str, Cells] | None = None
    _: KW_ONLY
    # For a deleted Item: the name of the one that has taken its place.
    successor: str = ""
    # For a deleted document: the project has released it, so it can only stay.
    is_released: bool = False

    @property
    def id(self) -> str:
        """A choice holds only for what its author saw."""
        more = filter(None, (self.successor, self.is_released))
        return digest([self.key, self.name, self.project, self.proposal, self.touched, *more])[:16]


class Choices:
    def __init__(self, made: Mapping[str, JSON]) -> None:
        self.made, self.keys = made, {choice["key"] for choice in made.values()}
        self.open: list[Clash] = []
        self.settled: list[Clash] = []

    def decide(self, clash: Clash) -> str:
        """Until it is settled, the proposal's side counts if it can."""
        choice = self.made.get(clash.id)
        (self.settled if choice else self.open).append(clash)
        return choice["side"] if choice else OF_PROJECT if clash.is_released else OF_PROPOSAL
