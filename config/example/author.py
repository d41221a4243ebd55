"""Writes an example's documents. Documents and records have names such as "@green" until they get their keys."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from assessments.documents.calculation.calculations import calculate_now
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Add, Set
from assessments.documents.core.rows import Row
from assessments.documents.models import Document
from assessments.documents.services.editing import edit
from assessments.documents.services.lifecycle import create_document, name_signers
from assessments.projects.models import Project, User
from assessments.projects.profile import Profile
from assessments.signoff import signing
from assessments.signoff.models import Review, SigningRole
from assessments.signoff.submission import Submission

STANDARD = "ARP4761 Appendix L"
ASSUMED = "Assumed for the example"


def record(type_name: str, ref: str = "", /, **values: object) -> Add:
    return Add(type_name, values, ref)


def assumed(report: str) -> str:
    return f"{report} (assumed for the example)"


class Author:
    def __init__(self, project: Project, stand_ins: Mapping[str, User]) -> None:
        self.project = project
        self.analyst, self.approver, self.authorizer = (stand_ins[one] for one in ("analyst", "approver", "authorizer"))
        self.keys: dict[str, str] = {}

    def document(self, ref: str) -> Document:
        return self.project.documents.get(key=self.keys[ref])

    def write(self, kind: str, ref: str, title: str, description: str, *records: Add, **details: object) -> Document:
        document = create_document(self.project, kind, title=title, description=description, by=self.analyst)
        self.adopt(ref, document)
        self.add(document, *records)
        self.change(document, {ref: details} if details else {})
        return document

    def adopt(self, ref: str, document: Document) -> None:
        signers = {"owner": self.analyst, "approver": self.approver, "authorizer": self.authorizer}
        name_signers(document, **signers, version=document.version, by=self.analyst)
        self.keys[ref] = document.key

    def add(self, document: Document, *records: Add) -> None:
        edits = [Add(one.type_name, self._with_keys(one.values), one.ref) for one in records]
        self.keys |= edit(document, edits, by=self.analyst).refs

    def change(self, document: Document, changes: Mapping[str, Mapping[str, object]]) -> None:
        """`changes` has the new cells of each record, by its name or key."""
        rows = {row.key: row for row in LiveCase(self.project).all_rows(document.key)}
        keyed = {self.keys.get(name, name): values for name, values in changes.items()}
        edits = [Set(key, rows[key].version, self._with_keys(values)) for key, values in keyed.items()]
        edit(document, edits, by=self.analyst)

    def rows(self, document: Document, type_name: str) -> list[Row]:
        return [row for row in LiveCase(self.project).all_rows(document.key) if row.type.name == type_name]

    def complete(
        self, document: Document, type_name: str, column: str, changes: Mapping[str, Mapping[str, object]]
    ) -> None:
        """Fill in rows that a service has added. Each is known by the record that its `column` links to."""
        by_source = {row[column][0]: row.key for row in self.rows(document, type_name) if row[column]}
        self.change(document, {by_source[self.keys[name]]: values for name, values in changes.items()})

    def add_chapters(self, ref: str, texts: Mapping[str, str]) -> None:
        def written(text: str) -> str:
            paragraphs = re.sub(r"(?<=[^\n|])\n(?=[A-Za-z{])", " ", text)
            return re.sub(r"@\w+", lambda name: self.keys[name[0]], paragraphs)

        chapters = (record("chapter", title=title, text=written(text)) for title, text in texts.items())
        self.add(self.document(ref), *chapters)

    def calculate(self) -> None:
        """Never after a release, whose PDFs would then be printed here and not by the worker."""
        calculate_now(self.project)

    def submit(self, ref: str, note: str, *others: str) -> Review:
        document, choices = self.document(ref), {self.keys[name]: True for name in others}
        seen = Submission(document, self.analyst, choices).fingerprint
        return signing.submit(document, by=self.analyst, password="", seen_hash=seen, choices=choices, note=note)

    def release(self, ref: str, note: str, *others: str) -> None:
        review = self.submit(ref, note, *others)
        for role, signer in ((SigningRole.APPROVER, self.approver), (SigningRole.AUTHORIZER, self.authorizer)):
            signing.sign(review, by=signer, role=role, password="", seen_hash=review.manifest_hash)

    def _with_keys(self, values: Mapping[str, object]) -> dict[str, object]:
        return {
            column: [self.keys.get(one, one) for one in value] if isinstance(value, list) else value
            for column, value in values.items()
        }


@dataclass(frozen=True)
class Example:
    name: str
    description: str
    profile: Profile
    # Each links only to what those before it wrote.
    steps: Sequence[Callable[[Author], None]]
