"""Keeps, in this process, what was worked out from a project, for as long as nothing that it read has changed.

Every write logs a `Change` with its document, so the log says what to forget. Nothing here is stored: a restart,
and with it any new version of a method, starts empty.
"""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from threading import Lock
from typing import Any, TypeVar

from assessments.documents.canonical import JSON
from assessments.documents.case import Case
from assessments.documents.kinds import RecordType
from assessments.documents.live import LiveCase, batches
from assessments.documents.models import Link
from assessments.documents.rows import Heading, Row
from assessments.projects.models import Project

T = TypeVar("T")
MOST_PROJECTS = 20


@dataclass
class _Reading:
    documents: set[str] = field(default_factory=set)
    # It asked what rests on these documents' records, so a new link to one of them changes the answer.
    looked_up_from: set[str] = field(default_factory=set)
    # The list of all documents, if it asked for that.
    headings: list[Heading] | None = None
    # It missed a record, which any document may restore.
    missed_record: bool = False
    # The hashes of the inputs for which it found no result. One can arrive without any change.
    missed_results: set[str] = field(default_factory=set)


class _WatchedCase(LiveCase):
    """Notes what is read through it."""

    def __init__(self, outer: LiveCase) -> None:
        super().__init__(outer.project)
        self.documents = outer.documents
        self.reading = _Reading()

    def heading(self, document: str) -> Heading:
        self.reading.documents.add(document)
        return super().heading(document)

    def headings(self) -> list[Heading]:
        self.reading.headings = super().headings()
        return self.reading.headings

    def all_rows(self, document: str) -> list[Row]:
        self.reading.documents.add(document)
        return super().all_rows(document)

    def rows(self, document: str, record_type: RecordType) -> list[Row]:
        self.reading.documents.add(document)
        return super().rows(document, record_type)

    def row(self, key: str) -> Row | None:
        if row := super().row(key):
            self.reading.documents.add(row.document)
        else:
            self.reading.missed_record = True
        return row

    def dependents(self, keys: Iterable[str]) -> dict[str, list[Row]]:
        found = super().dependents(keys)
        self.fetch(found)
        self.reading.looked_up_from.update(row.document for row in map(self.row, found) if row)
        return found

    def output(self, input_hash: str) -> JSON:
        if (output := super().output(input_hash)) is None:
            self.reading.missed_results.add(input_hash)
        return output


@dataclass
class _Page:
    """What held after one action."""

    action: int
    # With the number it identifies the action, also after a database was restored from a backup.
    at: datetime | None
    entries: dict[Hashable, tuple[Any, _Reading]] = field(default_factory=dict)


_pages: OrderedDict[int, _Page] = OrderedDict()
_turns = Lock()


class Memory:
    def __init__(self, case: LiveCase) -> None:
        self.case, self.project = case, case.project
        with _turns:
            earlier = _pages.get(self.project.pk)
        action = self.project.last_action
        self._page = _Page(action, self._last_change_at(action))
        if earlier and earlier.at and earlier.action <= action and self._last_change_at(earlier.action) == earlier.at:
            self._page = earlier if earlier.action == action else self._carried_over(earlier)
        with _turns:
            _pages[self.project.pk] = self._page
            _pages.move_to_end(self.project.pk)
            while len(_pages) > MOST_PROJECTS:
                _pages.popitem(last=False)
        missed = [one for _, reading in dict(self._page.entries).values() for one in reading.missed_results]
        results = self.project.results.values_list("input_hash", flat=True)
        self._arrived = {one for batch in batches(missed) for one in results.filter(input_hash__in=batch)}

    def _last_change_at(self, action: int) -> datetime | None:
        changes = self.project.changes.filter(action__lte=action).order_by("-action")
        return changes.values_list("at", flat=True).first()

    def _carried_over(self, earlier: _Page) -> _Page:
        since = self.project.changes.filter(action__gt=earlier.action)
        changed = set(since.values_list("document__key", flat=True).distinct())
        # A change without a document is one of the profile or the rules.
        if None in changed:
            return self._page
        links = Link.objects.filter(target__document__project=self.project, target__document__key__in=changed)
        linked = set(links.values_list("source__document__key", flat=True).distinct())
        headings = self.case.headings()
        for name, (value, reading) in dict(earlier.entries).items():
            touched = reading.documents & changed or reading.looked_up_from & linked
            if not (touched or (changed and reading.missed_record)) and reading.headings in (None, headings):
                self._page.entries[name] = (value, reading)
        return self._page

    def holds(self, name: Hashable) -> bool:
        entry = self._page.entries.get(name)
        return entry is not None and self._arrived.isdisjoint(entry[1].missed_results)

    def recall(self, name: Hashable, make: Callable[[Case], T]) -> T:
        if self.holds(name):
            return self._page.entries[name][0]
        watched = _WatchedCase(self.case)
        value = make(watched)
        # After a write in between, the value may mix two states of the project.
        undisturbed = Project.objects.filter(pk=self.project.pk, last_action=self._page.action)
        if undisturbed.exists():
            self._page.entries[name] = (value, watched.reading)
        return value
