"""Takes a draft back to the document's last release. `Draft` says first what that loses."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict

from django.utils.functional import cached_property

from assessments.documents.cases.cell_changes import json_changes
from assessments.documents.cases.dependents import verdicts_above
from assessments.documents.cases.differences import Difference, heading_differences, row_changes, waiver_difference
from assessments.documents.cases.live import LiveCase, rows_by_key
from assessments.documents.core.canonical import digest
from assessments.documents.core.edits import Delete, Edit, Move, Restore, Set
from assessments.documents.core.orders import moves_to
from assessments.documents.core.rows import Row, filled
from assessments.documents.database import row_writes
from assessments.documents.database.actions import Action, editing
from assessments.documents.models import Attachment, Change, Document, Link, Record
from assessments.documents.services import attachments, links
from assessments.documents.services.editing import edit
from assessments.documents.services.findings import take_back_waiver
from assessments.documents.services.lifecycle import clean_text, describe_document, list_extra_columns
from assessments.projects.access import has_role
from assessments.projects.errors import Conflict, Forbidden, Problem, Refused
from assessments.projects.mail import mail
from assessments.projects.models import Role, User
from assessments.signoff.releases import current_revisions
from assessments.signoff.signing import Blocked


def may_discard(document: Document, user: User) -> bool:
    return has_role(document.project, user, Role.ANALYST if user == document.owner else Role.ADMINISTRATOR)


class Draft:
    """What a document holds beyond its last release."""

    def __init__(self, document: Document) -> None:
        self.live = LiveCase(document.project)
        self.document = document = self.live.documents[key := document.key]
        if document.locked:
            raise Conflict(f"{key} is under review. Withdraw it from review first.")
        if document.state == Document.State.RELEASED:
            raise Conflict(f"{key} is as it was released, so there is no draft to discard.")
        if (release := current_revisions(self.live.project).get(key)) is None:
            why = "Its last release is withdrawn" if document.releases.exists() else "It has never been released"
            raise Conflict(f"{why}, so {key} has nothing to go back to.")
        self.release, self.heading = release, release.case.heading(key)
        self.released = {row.key: row for row in release.case.all_rows(key)}
        self.present = {row.key: row for row in self.live.all_rows(key)}
        self.going = [key for key in self.present if key not in self.released]
        self.changes = document.changes.filter(action__gt=document.released_at_action).exclude(
            verb__in=Change.PROCEDURAL
        )

    @cached_property
    def authors(self) -> dict[str, int]:
        """Who has worked on the draft, each with the number of their changes."""
        return dict(Counter(self.changes.values_list("user_name", flat=True)).most_common())

    @cached_property
    def losses(self) -> list[Difference]:
        """What discarding does: each reads from the draft to the release."""
        key, now = self.document.key, self.live.heading(self.document.key)
        found = list(heading_differences(now, self.heading))
        if cells := list(json_changes(now.extra_columns, self.heading.extra_columns)):
            found.append(Difference(key, key, "Extra columns", "changed", cells))
        found += self.waivers.values()
        for record_type in now.kind.all_types:
            was, kept = (
                [row.key for row in some.values() if row.type is record_type and row.key in others]
                for some, others in ((self.released, self.present), (self.present, self.released))
            )
            if was != kept:
                found.append(Difference(key, key, record_type.plural, "reordered", []))
        for row in (self.released | self.present).values():
            before, after = self.present.get(row.key), self.released.get(row.key)
            if (cells := row_changes(before, after)) or not (before and after):
                what = "changed" if before and after else "restored" if after else "deleted"
                found.append(Difference(row.key, key, row.title, what, cells))
        return found

    @cached_property
    def waivers(self) -> dict[str, Difference]:
        """By their findings' ids. One that had lapsed before the release is in no snapshot, and is left alone."""
        key, signed = self.document.key, {one.id: one for one in self.release.case.findings}
        before, after = self.release.case.waivers(key) or {}, self.live.waivers(key)
        waived = self.changes.filter(verb=Change.Verb.WAIVED).values_list("after", flat=True)
        since = {one["rationale"]: one["finding"] for one in waived}
        found = {}
        for name in {**before, **after}:
            if before.get(name) != after.get(name) and (name in signed or after[name][0] in since):
                record, message = (
                    (signed[name].record, signed[name].message) if name in signed else ("", since[after[name][0]])
                )
                found[name] = waiver_difference(record, key, message, after.get(name), before.get(name))
        return found

    @cached_property
    def dependents(self) -> list[Problem]:
        """What rests, in other documents, on the records that would go."""
        return links.dependents_elsewhere(self.document, self.going)

    @cached_property
    def verdicts(self) -> list[Row]:
        """Those that it can move."""
        return verdicts_above(
            self.live, *(row for one in self.losses if (row := self.present.get(one.key))), *self._whole()
        )

    def _whole(self) -> list[Row]:
        # No tie leads from a deleted record, so all of the document stands in for it.
        return list(self.present.values()) if self.released.keys() - self.present.keys() else []

    @cached_property
    def blockers(self) -> list[Problem]:
        found = []
        self.live.fetch(self.released)
        for key in self.released:
            if (now := self.live.row(key)) and now.document != self.document.key:
                advice = "Move it back, or delete it there, first."
                found.append(Problem(f"It has been moved to {now.document} since the release. {advice}", key))
        stored = {row.key: row for row in rows_by_key(self.live.project, list(self.released))}
        for row in self.released.values():
            for column, source in links.new_links(stored[row.key], row):
                if source not in self.released and self.live.row(source) is None:
                    said = f"In the release it {column.verb} {source}, which has been deleted since."
                    found.append(Problem(f"{said} Restore that from its history first.", row.key))
        return found

    @property
    def fingerprint(self) -> str:
        """Of all that the user is shown, and of the last change."""
        last = self.changes.order_by("id").values_list("id", flat=True).last()
        return digest([self.release.content_hash, last, *map(asdict, self.losses), *map(str, self.dependents)])


def discard_draft(document: Document, *, seen_hash: str, by: User, reason: str = "") -> None:
    """One action, whose history keeps every value that goes. `seen_hash` is `Draft.fingerprint`."""
    said = ": ".join(filter(None, ("Discarded draft", clean_text("reason", reason))))
    with editing(document, by, reason=said) as action:
        if not may_discard(document, by):
            raise Forbidden(f"Only the owner of {document.key} or a project administrator can discard its draft.")
        draft = Draft(document)
        if draft.blockers:
            raise Blocked(problems=draft.blockers)
        if seen_hash != draft.fingerprint:
            raise Conflict(
                "The draft, or what rests on it, has changed since you read what would be lost. Read it again."
            )
        authors = list(User.objects.filter(pk__in=draft.changes.values("user")).exclude(pk=by.pk))
        _put_back_records(draft, action)
        _put_back_the_rest(draft, action)
        if left := Draft(document).losses:
            raise Refused(f"{left[0].key} cannot be put back as it was released. Nothing was discarded.")
        document.refresh_from_db()
        before, after = ({"revision": one} for one in (document.revision_number, draft.release.number))
        action.log(Change.Verb.DISCARDED, document, before=before, after=after)
        # Nothing of the draft is left, so those who wrote it are no longer editors.
        document.state, document.revision_number = Document.State.RELEASED, draft.release.number
        document.released_at_action = action.number
        document.save(update_fields=["state", "revision_number", "released_at_action"])
        document.inherited_editors.clear()
        mail(authors, f"{by} has discarded the draft of {document}", f"{document.get_absolute_url()}history/")


def _put_back_records(draft: Draft, action: Action) -> None:
    document, project, by = draft.document, action.project, action.user
    # Those that were handed to another document and deleted there.
    records = row_writes.records_by_key(project, list(draft.released)).values()
    if strayed := [one for one in records if one.document_id != document.pk]:
        row_writes.hand_over(strayed, document)
    for name, labels in draft.heading.extra_columns.items():
        list_extra_columns(document, name, list(dict.fromkeys([*document.extra_columns.get(name, ()), *labels])), by=by)
    edits: list[Edit] = []
    for stored in rows_by_key(project, list(draft.released)):
        if stored.key not in draft.present:
            edits.append(Restore(stored.key))
        wanted = draft.released[stored.key]
        was, now = filled(wanted.values), filled(stored.values)
        if values := {name: was.get(name) for name in was | now if was.get(name) != now.get(name)}:
            edits.append(Set(stored.key, stored.version, values, confirmed=wanted.confirmed))
    edits += _moves(draft)
    edits += (Delete(key, draft.present[key].version, despite_dependents=True) for key in draft.going)
    edit(document, edits, by=by, follow_up=False)
    for row in rows_by_key(project, list(draft.released)):
        for column, marks in draft.released[row.key].confirmed.items():
            for source in (key for key, mark in marks.items() if row.confirmed.get(column, {}).get(key) != mark):
                link = Link.objects.filter(target__document=document, target__key=row.key, column=column)
                link.filter(source__key=source).update(fingerprint=marks[source])
    for name, labels in dict(document.extra_columns).items():
        kept = list(draft.heading.extra_columns.get(name, ()))
        for label in set(labels) - set(kept):
            holding = [one for one in document.records.filter(type_name=name) if label in one.extra]
            row_writes.move_extra(holding, label, None)
        list_extra_columns(document, name, kept, by=by)


def _moves(draft: Draft) -> Iterator[Move]:
    stored = Record.objects.filter(document=draft.document).order_by("position").values_list("key", flat=True)
    for record_type in draft.document.kind.all_types:
        wanted = [row.key for row in draft.released.values() if row.type is record_type]
        yield from moves_to(wanted, list(stored.filter(type_name=record_type.name)))


def _put_back_the_rest(draft: Draft, action: Action) -> None:
    document, heading, by = draft.document, draft.heading, action.user
    document.refresh_from_db()
    words = {"title": heading.title, "description": heading.description, "number": heading.number}
    describe_document(document, **words, version=document.version, by=by)
    wanted = {(one.record, one.name): one.sha256 for one in heading.attachments}
    # The files of a record that goes stay with it, in case it is restored.
    for one in Attachment.objects.filter(document=document).select_related("file"):
        if wanted.get((one.record_key, one.name)) == one.file.sha256:
            del wanted[one.record_key, one.name]
        elif one.record_key in draft.released or one.record_key == document.key:
            attachments.detach(one, by=by)
    for (key, name), sha256 in wanted.items():
        attachments.attach(document, key, name, bytes(action.project.files.get(sha256=sha256).content), by=by)
    since = document.import_doubts.filter(action__gt=document.released_at_action, undone=False)
    since.update(undone=True, action=action.number)
    signed = draft.release.case.waivers(document.key) or {}
    for name, difference in draft.waivers.items():
        take_back_waiver(document, name, by=by)
        if name in signed:
            rationale, author = signed[name]
            document.waivers.create(finding_id=name, rationale=rationale, user_name=author)
            action.log(Change.Verb.WAIVED, document, after={"finding": difference.title, "rationale": rationale})
