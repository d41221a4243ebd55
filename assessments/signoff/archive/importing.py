"""Makes a project from an archive: all of it or nothing."""

import json
import re
import secrets
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_slug
from django.db import DataError, IntegrityError, transaction
from django.db.models import Model

from assessments.documents.calculation.calculations import queue_documents
from assessments.documents.cases.live import heading_of
from assessments.documents.core.canonical import JSON, sha256
from assessments.documents.core.registry import REGISTER_KEY, REGISTER_KIND
from assessments.documents.core.rows import Row
from assessments.documents.database import row_writes
from assessments.documents.database.actions import editors
from assessments.documents.models import (
    Change,
    Comment,
    Document,
    ImportDoubt,
    KeyCounter,
    RememberedHeader,
    Thread,
    Waiver,
)
from assessments.documents.services import links
from assessments.documents.services.attachments import store_file
from assessments.items.checks import link_imported
from assessments.projects.errors import BadFile, Refused
from assessments.projects.models import IMPORTED_PREFIX, Project, User
from assessments.projects.profile import Profile
from assessments.projects.services import create_project
from assessments.reports.chapters.outlines import store_outline
from assessments.reports.models import Letterhead
from assessments.reports.word_templates import keep_template
from assessments.signoff.archive import fields
from assessments.signoff.archive.container import open_archive
from assessments.signoff.archive.exporting import stem_of, volume_path
from assessments.signoff.archive.parts import PARTS
from assessments.signoff.models import (
    Acknowledgement,
    Baseline,
    Reassignment,
    Release,
    Report,
    Retraction,
    Review,
    Revision,
    Signature,
    Volume,
)

MALFORMED = (LookupError, TypeError, ValueError, AttributeError, ValidationError, IntegrityError, DataError)


def import_project(name: str, content: bytes, *, by: User, slug: str = "") -> Project:
    """The importer administers it and owns its documents. Its people become accounts that nobody can sign in to."""
    seal, files = open_archive(name, content)
    reader = Import(files, by)
    try:
        with transaction.atomic():
            return reader.run(slug, seal.fingerprint)
    except MALFORMED as fault:
        raise BadFile(
            name, None, f"{reader.place} is not as Wingspar writes it ({type(fault).__name__}: {fault})."
        ) from None


class Import:
    def __init__(self, files: Mapping[str, bytes], by: User) -> None:
        self.files, self.by, self.place = files, by, ""
        self.people: dict[str, User] = {}
        self.documents: dict[str, Document] = {}
        self.revisions: dict[str, Revision] = {}

    def json(self, path: str) -> JSON:
        self.place = path
        return json.loads(self.files[path])

    def create(self, model: type[Model], data: JSON, **more: Any) -> Any:
        return model._default_manager.create(**fields.read(model, data, self.people) | more)

    def run(self, slug: str, fingerprint: str) -> Project:
        data = self.json("project.json")
        given = fields.read(Project, data | {"slug": slug or data["slug"]}, {})
        profile = Profile.from_json(given.pop("profile_json"))
        described = {name: given.pop(name) for name in ("slug", "name", "description")}
        self.project = project = create_project(**described, profile=profile, by=self.by)
        Project.objects.filter(pk=project.pk).update(**given)
        project.refresh_from_db()
        self._settings(data)
        for path, content in self.files.items():
            if path.startswith("files/"):
                store_file(project, content)
        self.documents = self.contents(project, data)
        for number in data["reviews"]:
            self._review(self.json(f"reviews/{number}.json"), fingerprint)
        self.place = "project.json"
        for number, one in enumerate(data["baselines"], 1):
            self._baseline(one, self.files.get(volume_path(number)))
        self._keep_editors_apart(self.documents.values())
        queue_documents(project.documents.present())
        for part in PARTS:
            part.restore(self)
        return project

    def contents(self, project: Project, data: JSON, folder: str = "") -> dict[str, Document]:
        """The documents, Items and history of the project, or of one of its proposals."""
        for type_name, labels in data.get("extra_columns", {}).items():
            project.extra_columns.create(type_name=type_name, labels=list(map(str, labels)))
        paths = [f"{folder}documents/{key}.json" for key in data["documents"]]
        rows = [row for path in paths for row in self._document(project, self.json(path))]
        register = f"{folder}items.json"
        items = self._document(project, self.json(register), is_register=True) if register in self.files else []
        self.place = "A link"
        links.store_links(project, {}, [*rows, *items])
        self.place = "An Item"
        link_imported(project, rows, by=self.by)
        documents = {one.key: one for one in Document.objects.with_register().filter(project=project)}
        self._history(project, documents, f"{folder}history.jsonl")
        if folder:
            self._keep_editors_apart(documents.values())
        return documents

    def _settings(self, data: JSON) -> None:
        mark = secrets.token_hex(4)
        for username, name in data["people"].items():
            # No account can be made with a colon in its name, so these are never taken for local people.
            local = f"{IMPORTED_PREFIX}{mark}:{username}"[:150]
            self.people[username] = User.objects.create_user(
                local, full_name=f"{name} (imported)"[:150], is_active=False
            )
        KeyCounter.objects.bulk_create(
            KeyCounter(project=self.project, prefix=prefix, last=last) for prefix, last in data["counters"].items()
        )
        letterhead = Letterhead(project=self.project, **data["letterhead"])
        letterhead.full_clean()
        if not re.fullmatch(r"(data:image/(png|jpeg);base64,[\w+/=]+)?", letterhead.logo):
            raise ValueError("the logo is no picture")
        letterhead.save()
        if "word-template.docx" in self.files:
            keep_template(self.project, "word-template.docx", self.files["word-template.docx"])
        for header in data.get("remembered_headers", ()):
            texts = {name: {str(k): str(v) for k, v in dict(header[name]).items()} for name in ("targets", "units")}
            self.create(RememberedHeader, header, project=self.project, **texts)
        for name, chapters in data.get("outlines", {}).items():
            store_outline(self.project, name, chapters)
        for role, questions in data["checklists"].items():
            self.project.checklists.create(role=role, questions=list(map(str, questions)))

    def _document(self, project: Project, data: JSON, *, is_register: bool = False) -> list[Row]:
        validate_slug(data["key"])
        if {data["key"] == REGISTER_KEY, data["kind_name"] == REGISTER_KIND} != {is_register}:
            raise ValueError("the register of Items is out of its place")
        state = Document.State.RELEASED if data["state"] == Document.State.RELEASED else Document.State.DRAFT
        local = {"project": project, "owner": self.by, "approver": None, "authorizer": None, "state": state}
        document = self.create(Document, data, **local)
        rows = [self._row(document, record) for record in data["records"]]
        deleted = {record["key"] for record in data["records"] if record["deleted"]}
        row_writes.insert(document, rows, [""] * len(rows), deleted)
        document.inherited_editors.set(self.people[username] for username in data["inherited_editors"])
        for doubt in data.get("import_doubts", ()):
            self.create(ImportDoubt, doubt, document=document)
        for waiver in data["waivers"]:
            self.create(Waiver, waiver, document=document)
        for key, name, file_hash in data["attachments"]:
            document.attachments.create(record_key=key, name=name, file=self.project.files.filter(sha256=file_hash)[0])
        for one in data["threads"]:
            thread = self.create(Thread, one, document=document)
            for comment in one["comments"]:
                self.create(Comment, comment, thread=thread)
        return rows

    def _row(self, document: Document, record: JSON) -> Row:
        validate_slug(record["key"])
        row = Row.from_json(record, document.key)
        if row.type not in document.kind.all_types:
            raise ValueError(f"{row.key} does not belong in this kind of document")
        columns = {column.name: column for column in heading_of(document).columns(row.type)}
        # Anyone can seal an archive, so its cells get the checks of typed ones.
        values = {name: columns[name].parse(value) for name, value in record["values"].items()}
        return replace(row, values=row.type.blanks | values, version=int(record["version"]))

    def _history(self, project: Project, documents: Mapping[str, Document], path: str) -> None:
        self.place = path
        lines = map(json.loads, self.files[self.place].splitlines())
        Change.objects.bulk_create(
            Change(
                project=project,
                document=line["document"] and documents[line["document"]],
                **fields.read(Change, line, self.people),
            )
            for line in lines
        )

    def _review(self, data: JSON, fingerprint: str) -> None:
        if data["state"] in Review.OPEN:
            data |= {
                "state": "withdrawn",
                "ended_by": str(self.by),
                "reason": "The project was moved during the review.",
            }
        review = self.create(Review, data, project=self.project, imported_from=fingerprint)
        made = [self._revision(review, one) for one in data["revisions"]]
        for revision, one in zip(made, data["revisions"], strict=True):
            revision.relies_on.set(self.revisions[stem] for stem in one["relies_on"])

    def _revision(self, review: Review, data: JSON) -> Revision:
        revision = Revision(
            review=review, document=self.documents[data["document"]], **fields.read(Revision, data, self.people)
        )
        revision.snapshot_json = self.files[f"{stem_of(revision)}.json"].decode()
        hashes = {revision.content_hash, *(signature["content_hash"] for signature in data["signatures"])}
        if hashes != {sha256(revision.snapshot_json)} or revision.case.document != data["document"]:
            raise Refused(f"{revision} in the archive does not match its hash or its signatures.")
        revision.save()
        self.revisions[stem_of(revision)] = revision
        for signature in data["signatures"]:
            self.create(Signature, signature, revision=revision)
        for reassignment in data.get("reassignments", ()):
            self.create(Reassignment, reassignment, revision=revision)
        for acknowledgement in data.get("acknowledgements", ()):
            self.create(Acknowledgement, acknowledgement, revision=revision)
        if data["release"]:
            release = self.create(Release, data["release"], revision=revision, document=revision.document)
            Report.objects.create(release=release, pdf=self.files[f"{stem_of(revision)}.pdf"])
            if data["retraction"]:
                self.create(Retraction, data["retraction"], release=release)
        return revision

    def _baseline(self, data: JSON, volume: bytes | None) -> None:
        if (cautions := data.get("cautions")) is not None:
            cautions = {key: list(map(str, some)) for key, some in cautions.items()}
        baseline = self.create(Baseline, data | {"cautions": cautions}, project=self.project)
        baseline.releases.set(self.revisions[stem].release for stem in data["releases"])
        if volume:
            Volume.objects.create(baseline=baseline, pdf=volume)

    def _keep_editors_apart(self, documents: Iterable[Document]) -> None:
        """A local account with an editor's username is probably that person, so it may not approve their draft."""
        usernames = {user.pk: username for username, user in self.people.items()}
        for document in documents:
            same = User.objects.filter(username__in=[usernames[one] for one in editors(document)])
            document.inherited_editors.add(*same)
