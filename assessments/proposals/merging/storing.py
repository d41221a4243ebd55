"""Makes a project's contents what a merge has worked out, through the services, within one action."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from django.db.models import Q

from assessments.documents.core.orders import moves_to, out_of_place
from assessments.documents.core.registry import REGISTER_KEY, item_register
from assessments.documents.core.rows import Row
from assessments.documents.database import row_writes
from assessments.documents.database.actions import Action, editing
from assessments.documents.models import Attachment, Change, Document
from assessments.documents.services import attachments, lifecycle
from assessments.documents.services.editing import edit, put_rows
from assessments.documents.services.extra_columns import list_shared
from assessments.documents.services.findings import take_back_waiver
from assessments.projects.profile import Profile
from assessments.proposals.merging.contents import (
    COLUMNS,
    DELETED,
    DOUBT,
    FILE,
    HOME,
    KIND,
    PROFILE,
    PROJECT,
    TYPE,
    WAIVER,
    WORDS,
    Cells,
    Contents,
    by_document,
    is_present,
    row_of,
    under,
)


def changed_entries(now: Contents, wanted: Contents) -> Contents:
    """What is to be written. A record that is not wanted is deleted, and a deleted one only changes hands."""
    surplus = {key: cells | {DELETED: True} for key, cells in now.items() if key not in wanted}
    return {
        key: cells
        for key, cells in (wanted | surplus).items()
        if cells != now.get(key)
        and (key not in now or is_present(cells) or is_present(now[key]) or cells[HOME] != now[key][HOME])
    }


def reordered(now: Contents, wanted: Contents) -> list[str]:
    before = by_document(now)
    return [key for key, own in by_document(wanted).items() if out_of_place(list(own), list(before.get(key, ())))]


def touched_documents(now: Contents, wanted: Contents) -> list[str]:
    changed = changed_entries(now, wanted)
    homes = (side[key][HOME] for key in changed for side in (changed, now) if key in side)
    return list(dict.fromkeys([*homes, *reordered(now, wanted)]))


def store_contents(action: Action, now: Contents, wanted: Contents, merging: Collection[str] | None = None) -> set[str]:
    """`now` is what the project holds of the documents of `wanted`. Returns those that were then generated anew.

    A trial writes more documents than its merge would, and names those of the merge in `merging`.
    """
    project, by, changed = action.project, action.user, changed_entries(now, wanted)
    if PROJECT in changed:
        _store_settings(action, now[PROJECT], changed[PROJECT])
    headings = now | wanted | changed
    documents = {key: _opened(action, key, headings[key]) for key in touched_documents(now, wanted) if key != PROJECT}
    _hand_over(action, documents, now, changed)
    rows: dict[Document, list[Row]] = defaultdict(list)
    for key, cells in changed.items():
        if TYPE in cells:
            rows[documents[cells[HOME]]].append(row_of(key, cells))
    put_rows(project, rows, {key for key, one in changed.items() if DELETED in one and key not in documents}, by=by)
    for key, own in by_document(wanted).items():
        if key in documents:
            _put_in_order(action, documents[key], own)
    for key, cells in changed.items():
        if key in documents:
            _store_heading(action, documents[key], now.get(key, {}), cells)
        if key != PROJECT and (is_present(cells) or key in documents):
            _store_files(action, documents[cells[HOME]], key, under(FILE, now.get(key, {})), under(FILE, cells))
    for key in (key for key in list(documents) if DELETED in headings[key]):
        lifecycle.remove_document(documents.pop(key), by=by, despite_dependents=True)
    return _catch_up(
        action, documents.values() if merging is None else project.documents.present().filter(key__in=merging)
    )


def _store_settings(action: Action, now: Cells, wanted: Cells) -> None:
    if (profile := under(PROFILE, wanted)) != under(PROFILE, now):
        version = action.project.profile_version
        lifecycle.change_profile(action.project, Profile.from_json(profile), version=version, by=action.user)
    for name in under(COLUMNS, now | wanted):
        list_shared(action, name, wanted.get(COLUMNS + name, []))


def _opened(action: Action, key: str, heading: Cells) -> Document:
    """Made or restored if need be, even if it is to be deleted: a link may lead to one of its records."""
    if key == REGISTER_KEY:
        return item_register().document(action.project)
    if (document := action.project.documents.filter(key=key).first()) is None:
        return lifecycle.create_document(
            action.project, heading[KIND], title=heading["@title"], by=action.user, key=key
        )
    if document.deleted:
        lifecycle.restore_document(document, action)
    return document


def _hand_over(action: Action, documents: Mapping[str, Document], now: Contents, changed: Contents) -> None:
    ways = defaultdict(list)
    for key in (key for key in changed if key in now and now[key][HOME] != changed[key][HOME]):
        ways[now[key][HOME], changed[key][HOME]].append(key)
    for (source, target), keys in ways.items():
        if present := [key for key in keys if is_present(now[key])]:
            lifecycle.rehome(documents[source], present, documents[target], by=action.user)
        deleted = row_writes.records_by_key(action.project, [key for key in keys if not is_present(now[key])])
        row_writes.hand_over(list(deleted.values()), documents[target])


def _put_in_order(action: Action, document: Document, wanted: Contents) -> None:
    """Only the order within a type means anything."""
    stored, ordered = defaultdict(list), defaultdict(list)
    for type_name, key in document.records.filter(deleted=False).order_by("position").values_list("type_name", "key"):
        stored[type_name].append(key)
    present = {key for keys in stored.values() for key in keys}
    for key in (key for key in wanted if key in present):
        ordered[wanted[key][TYPE]].append(key)
    if moves := [move for name, keys in ordered.items() for move in moves_to(keys, stored[name])]:
        edit(document, moves, by=action.user, follow_up=False)


def _store_heading(action: Action, document: Document, now: Cells, wanted: Cells) -> None:
    by = action.user
    with editing(document, by):
        if document.key != REGISTER_KEY:
            words = {field: wanted.get(name, "") for name, field in WORDS.items()}
            lifecycle.describe_document(document, **words, version=document.version, by=by)
        for name in document.extra_columns | under(COLUMNS, wanted):
            lifecycle.list_extra_columns(document, name, wanted.get(COLUMNS + name, []), by=by)
        for name in (
            name for name in under(WAIVER, now | wanted) if now.get(WAIVER + name) != wanted.get(WAIVER + name)
        ):
            take_back_waiver(document, name, by=by)
            if waiver := wanted.get(WAIVER + name):
                document.waivers.create(finding_id=name, rationale=waiver[0], user_name=waiver[1])
                action.log(Change.Verb.WAIVED, document, after=_as_waived(action, document, waiver[0]))
        had, doubts = under(DOUBT, now), under(DOUBT, wanted)
        gone = document.import_doubts.filter(message__in=had.keys() - doubts.keys(), undone=False)
        gone.update(undone=True, action=action.number)
        for message in (message for message in doubts if message not in had):
            document.import_doubts.create(action=action.number, message=message)
        action.noteworthy |= had != doubts


def _as_waived(action: Action, document: Document, rationale: str) -> Cells:
    """Only the history of the side that waived it has the finding's words."""
    original = action.project.original_id
    waived = Change.objects.filter(Q(project=original) | Q(project__copy_of=original), verb=Change.Verb.WAIVED)
    said = waived.filter(document__key=document.key).order_by("-id").values_list("after", flat=True)
    return next((one for one in said if one["rationale"] == rationale), {"finding": "", "rationale": rationale})


def _store_files(action: Action, document: Document, key: str, now: Cells, wanted: Cells) -> None:
    for name in (name for name in now | wanted if now.get(name) != wanted.get(name)):
        if name in wanted:
            content = bytes(action.project.original.files.get(sha256=wanted[name]).content)
            attachments.attach(document, key, name, content, by=action.user)
        elif attachment := Attachment.objects.filter(document=document, record_key=key, name=name).first():
            attachments.detach(attachment, by=action.user)


def _catch_up(action: Action, documents: Iterable[Document]) -> set[str]:
    """In the order of the process, so that a model comes before the trees that are generated from it."""
    logged = len(action.changes)
    for document in sorted(documents, key=lambda one: one.kind.order):
        document.kind.catch_up(document, action.user)
    ids = {change.document_id for change in action.changes[logged:] if change.document_id}
    return set(Document.objects.with_register().filter(pk__in=ids).values_list("key", flat=True))
