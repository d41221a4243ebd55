"""Makes a document from files: all of it or nothing."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from assessments.documents.actions import acting
from assessments.documents.editing import edit
from assessments.documents.edits import Add, Edit, Set
from assessments.documents.lifecycle import LONGEST_TITLE, add_extra_columns, create_document
from assessments.documents.models import Document
from assessments.projects.errors import BadFile, Refused
from assessments.projects.models import Project, User
from assessments.projects.profile import Profile


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes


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


@dataclass(frozen=True)
class Importer:
    label: str
    suffixes: tuple[str, ...]
    # Takes the files, the user's options and the project's profile. Raises `BadFile` or `NeedsAnswer`.
    read: Callable[[Sequence[Upload], Mapping[str, str], Profile], Imported]


# Kind name to the ways in which a document of the kind can be read.
IMPORTERS: dict[str, list[Importer]] = {}


def register_importer(kind_name: str, importer: Importer) -> None:
    IMPORTERS.setdefault(kind_name, []).append(importer)


def read_files(project: Project, kind_name: str, files: Sequence[Upload], options: Mapping[str, str]) -> Imported:
    if not files:
        raise Refused("Choose a file.")
    importers = IMPORTERS.get(kind_name, [])
    for importer in importers:
        if files[0].name.lower().endswith(importer.suffixes):
            return importer.read(files, options, project.profile)
    suffixes = ", ".join(suffix for importer in importers for suffix in importer.suffixes)
    cause = f"this kind of document is read from {suffixes}." if suffixes else "this kind cannot be imported."
    raise BadFile(files[0].name, None, cause)


def import_document(project: Project, kind_name: str, imported: Imported, *, by: User, title: str = "") -> Document:
    with acting(project, by, reason="Import"):
        document = create_document(project, kind_name, title=title or imported.title[:LONGEST_TITLE], by=by)
        for type_name, labels in imported.extra_columns.items():
            add_extra_columns(document, type_name, labels, by=by)
        edits: list[Edit] = [*imported.records]
        if imported.details:
            edits.append(Set(document.key, 1, imported.details))
        try:
            edit(document, edits, by=by)
        except Refused as refusal:
            for problem in refusal.problems:
                if problem.record in imported.places:
                    raise BadFile(*imported.places[problem.record], problem.message) from None
            raise
        return document
