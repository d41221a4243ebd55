"""A decision is made for the models as they were. It turns suspect once what it was made for has changed."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.canonical import JSON, digest
from assessments.documents.core.case import Case
from assessments.documents.core.edits import Edited, Set
from assessments.documents.core.rows import RecordType, Row
from assessments.documents.database.actions import editing
from assessments.documents.models import Document
from assessments.documents.services.editing import edit
from assessments.projects.errors import Conflict, Refused
from assessments.projects.models import User


def short_digest(facts: JSON) -> str:
    # The letter keeps a spreadsheet from reading it as a number.
    return "v" + digest(facts)[:11]


class Decided(RecordType, ABC):
    """Its column `examined` holds the `basis` that the decision was made for."""

    # To change one of these columns is to decide again.
    decisive: tuple[str, ...]

    @abstractmethod
    def is_decided(self, row: Row) -> bool: ...

    @abstractmethod
    def basis(self, case: Case, row: Row) -> str:
        """From the cross-check's input, so that it is known before the result."""

    def kept_basis(self, old: Row, new: Row) -> str:
        """What `examined` holds after an edit that does not decide again."""
        return old["examined"]

    def is_suspect(self, case: Case, row: Row) -> bool:
        return self.is_decided(row) and row["examined"] != self.basis(case, row)


def note_basis(
    document: Document, changes: Sequence[tuple[Row | None, Row]], by: User, *, deciding: bool = True
) -> None:
    """A file is not `deciding`: whoever wrote it may have seen other models."""
    case = LiveCase(document.project)
    edits = []
    for old, new in changes:
        if not isinstance(new.type, Decided) or not new.type.is_decided(new) or not (stored := case.row(new.key)):
            continue
        basis = new["examined"]
        kept = old if old and old["examined"] == basis else None
        if deciding and (not basis or (kept and any(kept[name] != new[name] for name in new.type.decisive))):
            basis = new.type.basis(case, stored)
        elif kept and basis:
            basis = new.type.kept_basis(kept, new)
        if basis != new["examined"]:
            edits.append(Set(new.key, stored.version, {"examined": basis}))
    if edits:
        edit(document, edits, by=by, follow_up=False)


def confirm_decision(document: Document, key: str, *, seen_basis: str, by: User) -> Edited:
    with editing(document, by) as action:
        case = LiveCase(action.project)
        row = case.row(key)
        if row is None or row.document != document.key or not isinstance(row.type, Decided):
            raise Refused(f"{document.key} has no decision {key}.")
        if row.type.basis(case, row) != seen_basis:
            raise Conflict(f"What {key} rests on has changed again since you read it. Read it once more.")
        return edit(document, [Set(key, row.version, {"examined": seen_basis})], by=by)
