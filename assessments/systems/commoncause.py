"""How a common cause analysis bears on the PSSA or SSA that cites it."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from assessments.documents.case import Case
from assessments.documents.findings import Finding
from assessments.documents.live import LiveCase
from assessments.documents.rows import Row
from assessments.systems.gathering import with_gathered


class CommonCauseAnalysis(ABC):
    """For a kind's `details` record type. Registering the kind lets an assessment cite it.

    The record's `uses` must reach all that these methods read, so that the assessment's snapshot keeps it.
    """

    def examined_models(self, case: Case, row: Row) -> Collection[str]:
        """An assessment that rests on one of these must cite the analysis."""
        return ()

    def unresolved(self, case: Case, row: Row) -> Mapping[str, Sequence[str]]:
        """For each model whose independence is in question, why. A verdict that rests on the model says so."""
        return {}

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


def unresolved_independence(case: Case, document: str, model: str) -> tuple[str, ...]:
    """A draft answers to every analysis of the project. A snapshot holds only those that are cited."""

    def collect(analyses: Iterable[tuple[CommonCauseAnalysis, Row]]) -> list[Mapping[str, Sequence[str]]]:
        return [analysis.unresolved(case, row) for analysis, row in analyses]

    if isinstance(case, LiveCase):
        found = case.remember("unresolved", lambda: collect(_all_analyses(case)))
    else:
        found = case.remember(("unresolved", document), lambda: collect(cited_analyses(case, document)))
    return tuple(reason for by_model in found for reason in by_model.get(model, ()))


def _all_analyses(case: LiveCase) -> Iterator[tuple[CommonCauseAnalysis, Row]]:
    for key, document in case.documents.items():
        if isinstance(analysis := document.kind.details, CommonCauseAnalysis) and (row := case.row(key)):
            yield analysis, row
