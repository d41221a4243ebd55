"""How a model of another kind, such as a Markov chain, stands as one event in a tree."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence

from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Incomplete, Progress
from assessments.documents.core.lineage import Lineage, Root
from assessments.documents.core.rows import Row
from assessments.documents.core.variants import Window

# For each phase, a probability for each flight.
ByPhaseEnd = Sequence[Sequence[float]]


class EventModel(ABC):
    """For a record type. The method of its document's kind implements `FlightSeries`."""

    @abstractmethod
    def series_input(self, case: Case, row: Row) -> JSON:
        """All that `flight_series` needs, free of wording. May raise `Incomplete`."""

    def phase_series_input(self, case: Case, row: Row, window: Window) -> JSON:
        """All that `phase_series` needs, for a tree that has this window. May raise `Incomplete`."""
        raise Incomplete("It gives no figures by phase.")

    def model_lineage(self, case: Case, row: Row) -> Lineage:
        """What its figures are made of. A type that takes rates from others composes theirs."""
        roots = tuple(map(Root, (row.key, *self.components(case, row))))
        return Lineage(roots=roots, multiplies=True).within_model(row.key)

    def components(self, case: Case, row: Row) -> Collection[str]:
        """Keys of the events and failure modes inside the model, which the tree must not use again."""
        return ()

    def has_single_failure(self, case: Case, row: Row) -> bool:
        """Whether one failure can fail the model; true where that is not known."""
        return True


class FlightSeries(ABC):
    """For a method. It runs in the worker, as part of the tree's calculation."""

    @abstractmethod
    def flight_series(self, model: JSON, progress: Progress) -> tuple[Sequence[float], Sequence[float]]:
        """The probability of being failed at dispatch, and at the end, of every flight of the life."""

    def phase_series(self, model: JSON, progress: Progress) -> tuple[Sequence[float], ByPhaseEnd, ByPhaseEnd]:
        """Likewise at dispatch; then a lower and an upper bound at the end of each phase."""
        raise NotImplementedError
