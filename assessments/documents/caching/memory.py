"""Keeps what was worked out from a project in the database, for as long as nothing that it read has changed.

Each value notes what it read and the last action before it began. Every write is in the history, so a value holds
exactly if no later change touches what it read. That also settles a write in the middle of the reading. Only the very
code that stored a value takes it up again, and losing the table loses nothing but time.
"""

import hashlib
import logging
import math
import pickle
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import TypeVar

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError, connection, transaction
from django.utils.crypto import constant_time_compare, salted_hmac

from assessments.documents.caching.marks import DEPENDENTS, TooMuchToRead, Watching, changed_marks, marks_of_change
from assessments.documents.caching.models import Recollection
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.case import Case, Name
from assessments.documents.core.registry import METHODS
from assessments.documents.core.rows import Row
from assessments.documents.database.actions import is_acting
from assessments.documents.database.batches import batches
from assessments.documents.models import Result
from assessments.projects.models import Project
from assessments.projects.prepared import prepared
from assessments.projects.supplier_scope import supplier_scope

log = logging.getLogger(__name__)
T = TypeVar("T")
# Once the history since the oldest value touches more, the values that still hold are dated anew.
MOST_MARKS_CHANGED = 300
MILLISECONDS_FOR_LOCK = 50


def source_hash(packages: Iterable[str]) -> str:
    hashed = hashlib.sha256()
    for package in packages:
        spec = find_spec(package)
        folders = (spec and spec.submodule_search_locations) or ()
        if not (files := sorted(path for folder in folders for path in Path(folder).rglob("*.py"))):
            raise ImproperlyConfigured(f"No source of {package} is found, so an upgrade would leave stale verdicts.")
        for path in files:
            hashed.update(path.read_bytes())
    return hashed.hexdigest()


PACKAGES = sorted({name.partition(".")[0] for name in settings.CASE_APPS})
# Taken at the start, because an upgrade replaces the files under a running process.
_SOURCE = source_hash(PACKAGES)


def _code() -> str:
    versions = sorted((name, method.version) for name, method in METHODS.items())
    return hashlib.sha256(f"{_SOURCE}{versions}".encode()).hexdigest()


def _sealed(pickled: bytes) -> bytes:
    return salted_hmac("recollection", pickled, algorithm="sha256").digest() + pickled


def _unsealed(stored: bytes) -> bytes | None:
    """Unpickling runs code, so whoever can write to the database alone must not choose the bytes."""
    pickled = stored[hashlib.sha256().digest_size :]
    return pickled if constant_time_compare(stored, _sealed(pickled)) else None


@dataclass
class _Entry:
    marks: list[str]
    missed_results: list[str]
    # How many records it took to read.
    rows: int
    pickled: bytes | None


class _Topic:
    """The stored values of one topic. Each is checked when it is asked for, since a job asks for only one."""

    def __init__(self, project: Project, topic: str, code: str) -> None:
        stored = prepared(Recollection.objects.all).filter(project=project, topic=topic, code=code)
        self._stored = {one.subject: one for one in stored}
        self.entries: dict[str, _Entry] = {}
        if not stored:
            return
        oldest, dependents = min(one.action for one in stored), any(DEPENDENTS in one.marks for one in stored)
        self._changed = changed_marks(project, oldest, dependents=dependents)
        missed = [hashed for one in stored for hashed in one.missed_results.split()]
        results = prepared(Result.objects.all).filter(project=project.original_id).values_list("input_hash", flat=True)
        self._arrived = {hashed for batch in batches(missed) for hashed in results.filter(input_hash__in=batch)}
        if len(self._changed) > MOST_MARKS_CHANGED:
            _date_anew({one.id: self.holds(one.subject) for one in stored}, project.last_action)

    def entry(self, subject: str) -> _Entry | None:
        if subject not in self.entries and (one := self._stored.get(subject)):
            entry = self.entries[subject] = _Entry(one.marks.split(), one.missed_results.split(), one.rows, None)
            touched = any(self._changed[mark] > one.action for mark in self._changed.keys() & entry.marks)
            if not touched and self._arrived.isdisjoint(entry.missed_results):
                entry.pickled = _unsealed(bytes(one.value))
        return self.entries.get(subject)

    def holds(self, subject: str) -> bool:
        entry = self.entry(subject)
        return entry is not None and entry.pickled is not None

    def is_still(self, one: Recollection) -> bool:
        """Whether it holds, and has not been replaced since it was read."""
        return self.holds(one.subject) and self._stored[one.subject].pk == one.pk


def _date_anew(holding: dict[int, bool], now: int) -> None:
    """By id, which is new with each value: another process may have replaced one since."""
    with _unless_busy():
        for batch in batches(list(holding)):
            earlier = Recollection.objects.filter(action__lt=now)
            earlier.filter(pk__in=[pk for pk in batch if holding[pk]]).update(action=now)
            earlier.filter(pk__in=[pk for pk in batch if not holding[pk]]).delete()


class Memory:
    """With `most_rows`, whatever would take more records than that to work out is left for later."""

    def __init__(self, case: LiveCase, most_rows: float = math.inf) -> None:
        assert not supplier_scope(), "What one reader can see must not be served to another."
        self.case, self.project, self.rows_left = case, case.project, most_rows
        self.unfinished = False
        self._code = _code()
        self._topics: dict[str, _Topic] = {}
        self._unstored: dict[Name, _Entry] | None = None

    @contextmanager
    def storing_together(self) -> Iterator[None]:
        """One write for many values, since each write waits for the disk."""
        unstored: dict[Name, _Entry] = {}
        self._unstored = unstored
        try:
            yield
        finally:
            self._unstored = None
        self._store(unstored)

    def holds(self, name: Name) -> bool:
        return self._topic(name[0]).holds(name[1])

    def has_read(self, name: Name, rows: Iterable[Row]) -> bool:
        """Whether a change to one of these records would touch a value that has been recalled."""
        marks = {mark for row in rows for mark in marks_of_change(row)}
        return not marks.isdisjoint(self._topic(name[0]).entries[name[1]].marks)

    def recall(self, name: Name | str, make: Callable[[Case], T], reader: Case | None = None) -> T:
        """Raises `TooMuchToRead`. A `reader` that is being watched has then read all that the value did."""
        topic, subject = (name, "") if isinstance(name, str) else name
        known = self._topic(topic)
        if (entry := known.entry(subject)) and entry.pickled is not None:
            value = pickle.loads(entry.pickled)
        else:
            value, entry = self._work_out(make, entry.rows if entry else 1)
            known.entries[subject] = entry
            if self._unstored is None:
                self._store({(topic, subject): entry})
            else:
                self._unstored[topic, subject] = entry
        if isinstance(reader, Watching):
            reader.noted.update(entry.marks)
            reader.missed_results.update(entry.missed_results)
        return value

    def serve(self, reader: Case, name: Name, make: Callable[[Case], T], meanwhile: T | None) -> T:
        try:
            return self.recall(name, make, reader)
        except TooMuchToRead:
            # A stand-in must never become part of a stored value.
            if meanwhile is None or isinstance(reader, Watching):
                raise
            return meanwhile

    def _work_out(self, make: Callable[[Case], T], expected_rows: int) -> tuple[T, _Entry]:
        watching = Watching(self.case, self.rows_left)
        watching.memory = self
        try:
            if expected_rows > self.rows_left:
                raise TooMuchToRead
            value = make(watching)
        except TooMuchToRead:
            self.unfinished = True
            raise
        finally:
            self.rows_left -= len(watching.read)
        return value, _Entry(
            list(watching.marks()), list(watching.missed_results), len(watching.read), pickle.dumps(value)
        )

    def _topic(self, topic: str) -> _Topic:
        if topic not in self._topics:
            self._topics[topic] = _Topic(self.project, topic, self._code)
        return self._topics[topic]

    def _store(self, entries: Mapping[Name, _Entry]) -> None:
        new = [
            Recollection(
                project=self.project,
                topic=topic,
                subject=subject,
                code=self._code,
                action=self.project.last_action,
                marks=" ".join(entry.marks),
                missed_results=" ".join(entry.missed_results),
                rows=entry.rows,
                value=_sealed(entry.pickled or b""),
            )
            for (topic, subject), entry in entries.items()
        ]
        if not new:
            return
        with _unless_busy(), transaction.atomic():
            for topic in {one.topic for one in new}:
                for subjects in batches([one.subject for one in new if one.topic == topic]):
                    Recollection.objects.filter(project=self.project, topic=topic, subject__in=subjects).delete()
            Recollection.objects.bulk_create(new, ignore_conflicts=True)


def hand_on_memory(project: Project, copy: Project) -> None:
    """To a copy that has just been made. A value that held before that began, and still does, holds there too."""
    stored = Recollection.objects.filter(project=project, code=(code := _code()), action__lte=copy.last_action)
    for topic in set(stored.values_list("topic", flat=True)):
        values, known = list(stored.filter(topic=topic)), _Topic(project, topic, code)
        values = [one for one in values if known.is_still(one)]
        for one in values:
            one.pk, one.project, one.action = None, copy, copy.last_action
        with _unless_busy():
            Recollection.objects.bulk_create(values, 100, ignore_conflicts=True)


@contextmanager
def _unless_busy() -> Iterator[None]:
    """SQLite has one writer at a time, and no page should wait for an import just to save work later."""
    sqlite = connection.vendor == "sqlite"
    with connection.cursor() as cursor:
        if sqlite:
            [usual] = cursor.execute("PRAGMA busy_timeout").fetchone()
            cursor.execute(f"PRAGMA busy_timeout = {MILLISECONDS_FOR_LOCK}")
        try:
            yield
        except OperationalError as fault:
            log.info("A value was not kept for later: %s", fault)
        finally:
            if sqlite:
                cursor.execute(f"PRAGMA busy_timeout = {usual}")


def memory_of(case: LiveCase, most_rows: float = math.inf) -> Memory:
    """For pages that are closed to suppliers."""
    use_memory(case, most_rows)
    assert isinstance(case.memory, Memory)
    return case.memory


def use_memory(case: Case, most_rows: float = math.inf) -> None:
    """From now on `case.recall` takes up stored values.

    Not within an action, whose changes the history lacks, and not for a supplier, who sees only part of the project.
    """
    if case.memory is None and isinstance(case, LiveCase) and not is_acting() and not supplier_scope():
        # Without a cycle, all that the case has read is freed with the request and not in the middle of a later one.
        case.memory = Memory(weakref.proxy(case), most_rows)
