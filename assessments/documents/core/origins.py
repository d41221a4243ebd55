"""Records that are generated from others. Their generated cells are locked, and all else survives regeneration."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Iterator, Mapping
from hashlib import blake2s
from typing import Any

from assessments.documents.core.case import Case
from assessments.documents.core.edits import Add, Set
from assessments.documents.core.findings import ERROR, Finding
from assessments.documents.core.rows import RecordType, Row
from assessments.projects.errors import Problem

Cells = Mapping[str, Any]
# The history's reason for what follows from an edit of its source. An undo does not take it back, but generates anew.
GENERATED = "Generated"


class Origin(RecordType, ABC):
    """Numbers are best left to derived columns, which follow their source without waiting for a regeneration."""

    # The stored columns that the source decides. Any other cell that it gives is only what a new record starts with.
    generated_columns: tuple[str, ...] = ()

    @abstractmethod
    def generated(self, case: Case, document: str) -> Mapping[Hashable, Cells] | None:
        """The cells of each record that the source calls for, by its origin. None while the source cannot say."""

    @abstractmethod
    def origins_of(self, case: Case, row: Row) -> Collection[Hashable]:
        """What in the source this record stands for; empty for a record of the user's own."""


def ref_of(origin: Hashable) -> str:
    """By which generated cells link to a record that is yet to be added. Links are read in upper case."""
    return f"@{blake2s(repr(origin).encode(), digest_size=12).hexdigest().upper()}"


def _differing(record_type: Origin, row: Row, cells: Cells) -> dict[str, Any]:
    wanted = {name: cells.get(name, record_type.blanks[name]) for name in record_type.generated_columns}
    return {name: value for name, value in wanted.items() if row[name] != value}


def _types(case: Case, document: str) -> list[Origin]:
    return [one for one in case.heading(document).kind.record_types if isinstance(one, Origin)]


def regeneration(case: Case, document: str) -> Iterator[Add | Set]:
    """A record that the source no longer calls for stays, with its comments, until someone deletes it."""
    for record_type in _types(case, document):
        waiting = dict(record_type.generated(case, document) or {})
        for row in case.rows(document, record_type):
            found = [waiting.pop(origin) for origin in record_type.origins_of(case, row) if origin in waiting]
            if found and (cells := _differing(record_type, row, found[0])):
                yield Set(row.key, row.version, cells)
        yield from (Add(record_type.name, cells, ref_of(origin)) for origin, cells in waiting.items())


def locked_cells(case: Case, old: Row | None, new: Row) -> Iterator[Problem]:
    """The generated cells that an edit has set to something else than their source says."""
    record_type = new.type
    if not isinstance(record_type, Origin) or not record_type.generated_columns:
        return
    if not (origins := record_type.origins_of(case, old or new)):
        return
    called_for = record_type.generated(case, new.document) or {}
    cells = next((called_for[origin] for origin in origins if origin in called_for), {})
    for name in _differing(record_type, new, cells):
        if new[name] != (old[name] if old else record_type.blanks[name]):
            label = record_type.stored_columns[name].label
            yield Problem(f"{label} is generated, and follows its source. Change it there.", new.key, name)


def out_of_step(case: Case, document: str) -> Iterator[Finding]:
    """For a document that holds generated cells, so that none is signed beside a source that says otherwise."""
    for record_type in (one for one in _types(case, document) if one.generated_columns):
        rows = [row for row in case.rows(document, record_type) if record_type.origins_of(case, row)]
        if not rows or (called_for := record_type.generated(case, document)) is None:
            continue
        for row in rows:
            if called_for.keys().isdisjoint(record_type.origins_of(case, row)):
                yield Finding("origin_gone", ERROR, row.key, "Its source no longer has it.", "Delete it.")
        if any(regeneration(case, document)):
            message = f"The {record_type.plural.lower()} no longer match their source."
            yield Finding("out_of_step", ERROR, "", message, f"Regenerate them under {record_type.plural}.", False)
