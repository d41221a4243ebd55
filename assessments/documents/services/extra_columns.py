"""Text columns of a document's or a project's own: sharing, renaming and removing them, and undoing that.

A document lists the extra columns that are part of its content. A project's column is only offered by each grid of its
record type, and joins that list with its first text, so that sharing one changes no document and no hash.
"""

from collections.abc import Sequence

from assessments.documents.core.edits import Set
from assessments.documents.core.registry import RECORD_TYPES
from assessments.documents.core.rows import RecordType
from assessments.documents.database import row_writes
from assessments.documents.database.actions import Action, acting, editing
from assessments.documents.models import Change, Document, ProjectColumns, Record
from assessments.documents.services.editing import edit
from assessments.documents.services.lifecycle import LONGEST_TITLE, add_extra_columns, clean_text, list_extra_columns
from assessments.projects.errors import Conflict, Refused
from assessments.projects.models import Project, User
from assessments.sheets.columns import EXTRA, Column, extra_column
from assessments.sheets.import_notes import KEY_HEADING


def labels_of(document: Document, type_name: str) -> list[str]:
    """The project's, then the document's own."""
    shared = ProjectColumns.labels_in(document.project_id, type_name)
    return list(dict.fromkeys([*shared, *document.extra_columns.get(type_name, ())]))


def grid_columns(document: Document, record_type: RecordType) -> tuple[Column, ...]:
    return (*record_type.columns, *map(extra_column, labels_of(document, record_type.name)))


def add_column(document: Document, record_type: RecordType, label: str, *, shared: bool, by: User) -> str:
    with editing(document, by):
        label = _free_label(record_type, label, labels_of(document, record_type.name))
        if shared:
            share_column(document.project, record_type, label, shared=True, by=by)
        else:
            add_extra_columns(document, record_type.name, [label], by=by)
        return label


def share_column(project: Project, record_type: RecordType, label: str, *, shared: bool, by: User) -> None:
    """When a column is no longer shared, the documents that use it keep it as their own."""
    with acting(project, by) as action:
        labels = ProjectColumns.labels_in(project.pk, record_type.name)
        if shared and label not in labels:
            list_shared(action, record_type.name, [*labels, _free_label(record_type, label, labels)])
        elif not shared:
            list_shared(action, record_type.name, [one for one in labels if one != label])


def rename_column(document: Document, record_type: RecordType, label: str, new: str, *, by: User) -> str:
    """A project's column is renamed in every draft. What is signed or under review keeps the old name."""
    name = record_type.name
    with editing(document, by) as action:
        require_column(document, name, label)
        shared, own = ProjectColumns.labels_in(document.project_id, name), document.extra_columns.get(name, [])
        # A column of the document's own may become one of the project's that the document does not use yet.
        others = labels_of(document, name) if label in shared else own
        new = _free_label(record_type, new, [one for one in others if one != label])
        documents = [document]
        if label in shared:
            list_shared(action, name, [new if one == label else one for one in shared])
            documents += action.project.documents.present().filter(state=Document.State.DRAFT).exclude(pk=document.pk)
        for one in documents:
            if label in one.extra_columns.get(name, ()) and label != new:
                _rename(one, name, label, new, by)
        return new


def remove_column(document: Document, record_type: RecordType, label: str, *, by: User) -> None:
    """Empties its cells first, so that the history keeps their text. Other documents keep theirs."""
    name = record_type.name
    with editing(document, by):
        require_column(document, name, label)
        share_column(document.project, record_type, label, shared=False, by=by)
        present = [record for record in _holding(document, name, label) if not record.deleted]
        edit(document, [Set(one.key, one.version, {EXTRA + label: ""}) for one in present], by=by, follow_up=False)
        row_writes.move_extra(_holding(document, name, label), label, None)
        list_extra_columns(document, name, [one for one in document.extra_columns.get(name, ()) if one != label], by=by)


def require_column(document: Document, type_name: str, label: str) -> None:
    if label not in labels_of(document, type_name):
        raise Refused(f"{document.key} has no extra column “{label}”.")


def _free_label(record_type: RecordType, label: str, others: Sequence[str]) -> str:
    label = clean_text("column name", " ".join(label.split()), required=True, longest=LONGEST_TITLE)
    built_in = (text for column in record_type.columns for text in (column.label, column.heading))
    if taken := [one for one in (KEY_HEADING, *built_in, *others) if one.casefold() == label.casefold()]:
        raise Refused(f"There is already a column “{taken[0]}”.")
    return label


def _holding(document: Document, type_name: str, label: str) -> list[Record]:
    """Deleted records too."""
    return [record for record in document.records.filter(type_name=type_name) if label in record.extra]


def _rename(document: Document, type_name: str, label: str, new: str, by: User) -> None:
    with editing(document, by) as action:
        labels = document.extra_columns.get(type_name, [])
        if label not in labels:
            raise Conflict(f"{document.key} no longer has a column “{label}”.")
        if new in labels:
            raise Refused(f"{document.key} has a column “{new}” of its own. Rename that first.")
        row_writes.move_extra(_holding(document, type_name, label), label, new)
        document.extra_columns = document.extra_columns | {type_name: [new if one == label else one for one in labels]}
        document.version += 1
        document.save(update_fields=["extra_columns", "version"])
        before, after = ({"grid": type_name, "column": one} for one in (label, new))
        action.log(Change.Verb.CHANGED, document, before=before, after=after)


def list_shared(action: Action, type_name: str, labels: list[str]) -> None:
    if (had := ProjectColumns.labels_in(action.project.pk, type_name)) != labels:
        ProjectColumns.objects.update_or_create(
            project=action.project, type_name=type_name, defaults={"labels": labels}
        )
        before, after = ({"grid": type_name, "project_columns": one} for one in (had, labels))
        action.log(Change.Verb.CHANGED, None, before=before, after=after)


def is_about_columns(change: Change) -> bool:
    return not change.record_key and change.after.get("grid") in RECORD_TYPES


def bring_back(change: Change, *, by: User) -> None:
    """The part of undoing a change of columns that goes before the undoing of the cells."""
    name, before, after = change.after["grid"], change.before, change.after
    if change.document is None:
        with acting(change.project, by) as action:
            if ProjectColumns.labels_in(change.project_id, name) != after["project_columns"]:
                raise Conflict("The project's columns have been changed again since, so this cannot be undone.")
            list_shared(action, name, before["project_columns"])
    elif "column" in after:
        _rename(change.document, name, after["column"], before["column"], by)
    else:
        with editing(change.document, by):
            labels = [*change.document.extra_columns.get(name, ())]
            for place, label in enumerate(before["columns"]):
                if label not in after["columns"] and label not in labels:
                    labels.insert(place, label)
            list_extra_columns(change.document, name, labels, by=by)


def take_away(change: Change, *, by: User) -> None:
    """The part that goes after: a column that the change added stays if a record that is not deleted has text in it."""
    if change.document and "columns" in change.after:
        name, added = change.after["grid"], set(change.after["columns"]) - set(change.before["columns"])
        with editing(change.document, by):
            cells = change.document.records.filter(type_name=name, deleted=False).values_list("extra", flat=True)
            empty = added.difference(*cells)
            labels = [one for one in change.document.extra_columns.get(name, ()) if one not in empty]
            list_extra_columns(change.document, name, labels, by=by)
