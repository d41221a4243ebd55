"""A file that a user gives, and what a reader makes of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from assessments.documents.core.edits import Add
from assessments.projects.errors import Refused
from assessments.projects.profile import Profile
from assessments.sheets.import_notes import Remembered
from assessments.sheets.worksheet import Worksheet


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes


@dataclass(frozen=True)
class Aftermath:
    # What was guessed or left unread. Each stays as a finding until someone accepts it.
    doubts: Sequence[str] = ()
    # The corrections to remember for the grids of a record type, by the digest of the file's header.
    type_name: str = ""
    headers: Mapping[str, Remembered] = field(default_factory=dict)


@dataclass(frozen=True)
class Imported:
    """What a reader made of the files. Nothing is stored yet."""

    title: str
    records: Sequence[Add]
    # Values for the kind's `details` record; link cells may name the records' refs.
    details: Mapping[str, object] = field(default_factory=dict)
    # Record type name to the labels of columns that the kind does not have.
    extra_columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    # Each record's ref to its file and line, for refusals.
    places: Mapping[str, tuple[str, int | None]] = field(default_factory=dict)
    aftermath: Aftermath = field(default_factory=Aftermath)
    # Further documents of the same kind, which are made first. Link cells may name the refs of any earlier one.
    before: Sequence["Imported"] = ()

    @property
    def all_records(self) -> list[Add]:
        return [record for one in (*self.before, self) for record in one.records]


@dataclass(frozen=True)
class Tables:
    """The sheets that an importer reads together. They can be shown and corrected even if `read` refuses them."""

    # By their numbers in the files, from 1.
    taken: Mapping[int, Worksheet]
    others: Mapping[int, Worksheet]
    # What a column can be taken as, with its label.
    targets: Mapping[str, str]
    # The sheets that the option `sheet` may name, with the present one first.
    starts: Sequence[str]
    read: Callable[[Mapping[str, str], Profile], Imported]


@dataclass(frozen=True)
class Question:
    """Something that the files leave open. The answer comes back among the options, under `name`."""

    name: str
    label: str
    choices: Mapping[str, str]


class NeedsAnswer(Refused):
    code = "needs_answer"

    def __init__(self, message: str, question: Question) -> None:
        super().__init__(message)
        self.question = question
