"""Compares the project as it is with the project as supposed."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from assessments.documents.altered import AlteredCase
from assessments.documents.calculations import given_status, reached_documents
from assessments.documents.differences import differences
from assessments.documents.live import LiveCase
from assessments.documents.models import Document
from assessments.documents.protocols import EvidenceSource
from assessments.documents.rows import Row
from assessments.sheets.figures import figure_beside
from assessments.signoff.releases import changed_since, current_revisions
from assessments.systems.evidence import Examined, examine
from assessments.systems.home.memory import use_memory
from assessments.systems.pssa.records import OBJECTIVE, judge_objective
from assessments.systems.ssa.records import ASSESSMENT
from assessments.systems.standings import with_reservations
from assessments.systems.verdicts import Judgement, judge_assessment


@dataclass(frozen=True)
class MovedResult:
    before: Examined
    after: Examined

    @property
    def factor(self) -> str:
        before, after = self.before.evidence.per_flight, self.after.evidence.per_flight
        return f"× {figure_beside(after / before, 1)}" if before and after is not None else ""


@dataclass(frozen=True)
class MovedVerdict:
    row: Row
    source: Row
    before: Judgement
    after: Judgement

    @property
    def flips(self) -> bool:
        return not self.after.stale and self.before.verdict != self.after.verdict


@dataclass
class Preview:
    results: list[MovedResult] = field(default_factory=list)
    verdicts: list[MovedVerdict] = field(default_factory=list)
    outdated: list[Document] = field(default_factory=list)
    # Keys of the models that the worker has yet to solve, and why others could not be.
    waiting: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    @property
    def flips(self) -> int:
        return sum(one.flips for one in self.verdicts)


def preview(actual: LiveCase, supposed: AlteredCase) -> Preview:
    """Queues what it needs. Ask again, with new cases, until nothing is `waiting`."""
    new_profile = supposed.profile != actual.profile
    changed = list(filter(None, map(actual.row, supposed.changes)))
    reached = {one for row in changed for one in reached_documents(actual.documents[row.document], [row.key])}
    documents = [one for one in actual.documents.values() if new_profile or one.pk in reached]
    found = Preview()
    use_memory(actual)
    for document in documents:
        if document.kind.method and supposed.calculation(document.key).missing:
            status = given_status(document, document.kind.method, supposed.calculation(document.key).input)
            if status.pending or status.output is not None:
                found.waiting.append(document.key)
            else:
                found.failures.append(f"The calculation of {document.key} is {status.state}. {status.note}")
        if isinstance(document.kind.details, EvidenceSource):
            moved = MovedResult(examine(actual, document.key), examine(supposed, document.key))
            if moved.before.evidence.per_flight != moved.after.evidence.per_flight or moved.after.stale:
                found.results.append(moved)
    found.outdated = list(_outdated(actual, supposed, {row.document for row in changed}))
    found.verdicts = sorted(_verdicts(actual, supposed, documents), key=lambda one: not one.flips)
    return found


def _outdated(actual: LiveCase, supposed: AlteredCase, changed: set[str]) -> Iterator[Document]:
    """The releases that would differ from the case in a way that they do not already."""
    for revision in current_revisions(actual.project).values():
        may_differ = (
            supposed.profile != actual.profile or revision.reads is None or changed.intersection(revision.reads)
        )
        if may_differ and (found := differences(revision.case, supposed)) and found != changed_since(revision, actual):
            yield revision.document


def _verdicts(actual: LiveCase, supposed: AlteredCase, documents: list[Document]) -> Iterator[MovedVerdict]:
    reached = {document.key for document in documents}
    judges = ((ASSESSMENT, "failure_condition", judge_assessment), (OBJECTIVE, "source", judge_objective))
    for record_type, column, judge in judges:
        for document in documents:
            for row in actual.rows(document.key, record_type) if record_type in document.kind.record_types else ():
                source = actual.linked(row, column)
                # A requirement's budget can move an objective while the evidence stays.
                if source and (reached.intersection(row["evidence"]) or source.values.get("budget_of")):
                    before, after = judge(actual, row), judge(supposed, row)
                    if any(getattr(before, n) != getattr(after, n) for n in ("verdict", "per_flight", "objective")):
                        # No supposed number resolves a common cause.
                        yield MovedVerdict(row, source, *(with_reservations(actual, row, j) for j in (before, after)))
