"""Files attached to a record or a document. They are content: locked under review, and signed by their hashes."""

import hashlib

from assessments.documents.core.rows import RECORD_TYPES
from assessments.documents.database.actions import editing
from assessments.documents.models import Attachment, Change, Document, StoredFile
from assessments.documents.services.lifecycle import LONGEST_TITLE, clean_text
from assessments.documents.services.pictures import for_print
from assessments.projects.errors import BadFile, Refused
from assessments.projects.models import Project, User

LARGEST_BYTES = 25_000_000
_PICTURES = (".png", ".jpg", ".jpeg")


def store_file(project: Project, content: bytes) -> StoredFile:
    """In the database, so that workers need no shared disk. It is never deleted: a revision may cite it."""
    sha256 = hashlib.sha256(content).hexdigest()
    files = project.original.files
    return files.filter(sha256=sha256).first() or files.create(
        sha256=sha256, content=content, size=len(content), picture=for_print(content)
    )


def _is_narrative(key: str) -> bool:
    """Such as a chapter, whose pictures are there to be printed."""
    return any(key.startswith(f"{one.prefix}-") for one in RECORD_TYPES.values() if not one.in_analysis)


def attach(document: Document, key: str, name: str, content: bytes, *, by: User) -> Attachment:
    """A file of the same name on the same record is replaced."""
    with editing(document, by) as action:
        name = clean_text("file name", " ".join(name.split()), required=True, longest=LONGEST_TITLE)
        if not 0 < len(content) <= LARGEST_BYTES:
            raise BadFile(name, None, f"an attachment must hold between 1 byte and {LARGEST_BYTES / 1e6:g} MB.")
        if key != document.key and not document.records.filter(key=key, deleted=False).exists():
            raise Refused(f"{document.key} has no record {key}.")
        file = store_file(action.project, content)
        if not file.picture and name.lower().endswith(_PICTURES) and _is_narrative(key):
            raise BadFile(name, None, "it is no complete PNG or JPEG picture, or is too large to print.")
        attachment, _ = document.attachments.update_or_create(record_key=key, name=name, defaults={"file": file})
        action.log(Change.Verb.ATTACHED, document, key, after={"file": name, "sha256": file.sha256})
        return attachment


def detach(attachment: Attachment, *, by: User) -> None:
    with editing(attachment.document, by) as action:
        gone = {"file": attachment.name, "sha256": attachment.file.sha256}
        if Attachment.objects.filter(pk=attachment.pk).delete()[0]:
            action.log(Change.Verb.DETACHED, attachment.document, attachment.record_key, before=gone)
