"""Comment threads. Any member may comment, also under review; a comment changes no content."""

import re
from datetime import datetime

from django.urls import reverse

from assessments.documents.cases.dependents import above
from assessments.documents.cases.live import LiveCase
from assessments.documents.database.actions import acting, editors
from assessments.documents.models import Change, Document, Thread
from assessments.documents.services.lifecycle import clean_text
from assessments.projects.errors import Forbidden, Refused
from assessments.projects.mail import mail
from assessments.projects.models import STAND_IN_PREFIX, Role, User

MENTION = re.compile(rf"(?<!\w)@((?:{STAND_IN_PREFIX})?[\w.@+-]*\w)")


def mentions(text: str, user: User) -> bool:
    return user.username.casefold() in map(str.casefold, MENTION.findall(text))


def start_thread(document: Document, key: str, text: str, *, by: User, blocking: bool = False) -> Thread:
    with acting(document.project, by, role=Role.READER):
        if key != document.key and not document.records.filter(key=key).exists():
            raise Refused(f"{document.key} has no record {key}.")
        thread = document.threads.create(record_key=key, blocking=blocking, started_by=by)
        reply(thread, text, by=by)
        return thread


def reply(thread: Thread, text: str, *, by: User) -> None:
    with acting(thread.document.project, by, role=Role.READER) as action:
        text = clean_text("comment", text, required=True)
        comment = thread.comments.create(text=text, user=by, user_name=str(by))
        members = action.project.original.memberships.select_related("user")
        readers = (one.user for one in members if one.role != Role.SUPPLIER or thread.document.key in one.documents)
        mentioned = [reader for reader in readers if mentions(text, reader)]
        comment.mentioned.set(mentioned)
        address = reverse("record", args=[action.project.slug, thread.record_key])
        mail(mentioned, f"{by} mentions you on {thread.record_key}", address)
        action.noteworthy = True


def resolve(thread: Thread, *, by: User) -> None:
    with acting(thread.document.project, by, role=Role.READER) as action:
        if thread.blocking and by != thread.started_by:
            _require_reviewer(thread, by)
        Thread.objects.filter(pk=thread.pk, resolved_by="").update(resolved_by=str(by))
        action.noteworthy = True


def _require_reviewer(thread: Thread, user: User) -> None:
    """Else the author of the content could wave a reviewer's objection away."""
    thread.document.refresh_from_db()
    places = [
        (document, role)
        for document in _held_up(thread)
        for role in ("approver", "authorizer")
        if getattr(document, role) == user
    ]
    if not places:
        raise Forbidden("Only its author, the approver or the authorizer can resolve a blocking comment.")
    others = "Its author or another reviewer can."
    independent = [place for place in places if user.pk not in editors(place[0])]
    if not independent or user.pk in editors(thread.document):
        raise Forbidden(f"You have edited what this comment holds up, so you cannot resolve it. {others}")
    made_at = thread.comments.earliest("id").at
    if all(_named_themselves(document, role, user, made_at) for document, role in independent):
        raise Forbidden(
            f"You named yourself as a signer after this comment was made, so you cannot resolve it. {others}"
        )


def _held_up(thread: Thread) -> list[Document]:
    """Its own document, and those under review that rest on what it is about."""
    document = thread.document
    case = LiveCase(document.project)
    if not (locked := [one for one in case.documents.values() if one.locked and one != document]):
        return [document]
    rows = case.all_rows(document.key) if thread.record_key == document.key else [case.row(thread.record_key)]
    resting = {row.document for row in above(case, filter(None, rows)).values()}
    return [document, *(one for one in locked if one.key in resting)]


def _named_themselves(document: Document, role: str, user: User, since: datetime) -> bool:
    namings = document.changes.filter(verb=Change.Verb.ASSIGNED, user=user, at__gte=since)
    return any(one.after.get(role) == one.user_name != one.before.get(role) for one in namings)
