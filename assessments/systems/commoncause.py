"""How a common cause analysis bears on the PSSA or SSA that cites it."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator

from assessments.documents.case import Case
from assessments.documents.findings import Finding
from assessments.documents.rows import Row
from assessments.systems.standings import with_gathered


class CommonCauseAnalysis(ABC):
    """For a kind's `details` record type. Registering the kind lets an assessment cite it.

    The record's `uses` must reach all that these methods read, so that the assessment's snapshot keeps it.
    """

    def examined_models(self, case: Case, row: Row) -> Collection[str]:
        """An assessment that rests on one of these must cite the analysis."""
        return ()

    @abstractmethod
    def summary(self, case: Case, row: Row) -> str:
        """A few sentences for the SSA's report."""

    @abstractmethod
    def findings_against(self, case: Case, row: Row, models: Collection[str]) -> Iterable[Finding]:
        """What stands against an assessment that rests on these models. An error blocks its submission."""

    @abstractmethod
    def denies_independence(self, case: Case, row: Row, model: str, events: Collection[str]) -> str:
        """Why these events of a model earn no credit for independence; empty if nothing speaks against it."""


def cited_analyses(case: Case, document: str) -> Iterator[tuple[CommonCauseAnalysis, Row]]:
    keys = dict.fromkeys(key for details in with_gathered(case, document) for key in details["common_cause"])
    for row in map(case.row, keys):
        if row and isinstance(row.type, CommonCauseAnalysis):
            yield row.type, row
