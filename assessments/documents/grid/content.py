"""A document's records of one type, as JSON for the grid.

Stored cells change only with their record, so the grid holds them all and asks what changed. Worked cells (derived
columns and the state of links) can change with anything in the project, so it asks anew for the rows on screen.
"""

import math
from collections.abc import Sequence
from typing import Any

from assessments.documents.cases.live import LiveCase, read_rows, rows_by_key
from assessments.documents.core.canonical import JSON
from assessments.documents.core.rows import RecordType, Row, Shown
from assessments.documents.models import Change, Document, ProjectColumns
from assessments.documents.services.extra_columns import grid_columns
from assessments.projects.models import Project, User
from assessments.sheets.columns import EXTRA, Choice, Column, Flag, Links, Text

REORDERING = {Change.Verb.ADDED, Change.Verb.DELETED, Change.Verb.RESTORED, Change.Verb.MOVED, *Change.FOLLOWING}


def stored_cells(document: Document, record_type: RecordType, since: int | None = None, *, reader: User) -> JSON:
    """All rows, or those changed after an action. `order` is null where no row came, went or moved."""
    # Read before all else: what is written meanwhile is then sent again, and never missed.
    action = Project.objects.values_list("last_action", flat=True).get(pk=document.project_id)
    document.refresh_from_db(fields=["extra_columns", "state", "deleted"])
    order = None
    changes, reshaped = ([], False) if since is None else _changes(document, since)
    added = [key for key, verb, user in changes if verb == Change.Verb.ADDED and user == reader.pk]
    if since is None or reshaped:
        rows = read_rows([record_type], document=document, type_name=record_type.name, deleted=False)
        order = [row.key for row in rows]
    else:
        keys = list({key for key, _, _ in changes})
        rows = list(rows_by_key(document.project, keys, deleted=False))
        rows = [row for row in rows if row.type is record_type]
        if any(verb in REORDERING for _, verb, _ in changes):
            present = document.records.filter(type_name=record_type.name, deleted=False)
            order = list(present.order_by("position").values_list("key", flat=True))
    columns = grid_columns(document, record_type)
    shared = {EXTRA + label for label in ProjectColumns.labels_in(document.project_id, record_type.name)}
    stored = {column.name: column for column in columns if not column.derived}
    return {
        "action": action,
        "locked": document.locked or document.deleted,
        "columns": [_describe(column) | ({"shared": True} if column.name in shared else {}) for column in columns],
        "order": order,
        # The reader's own, so that a row whose answer was lost on the way is not added twice.
        "added": added,
        "rows": [[row.key, row.version, _texts(row, stored)] for row in rows],
        "called": {row.key: row.called for row in rows if row.identifier},
    }


def _changes(document: Document, since: int) -> tuple[list[tuple[str, str, int]], bool]:
    """Each later change's record, verb and user; and whether all rows must be read again.

    That is so after a column was renamed or records were handed over, since neither logs each row that it changes.
    """
    # Filtered here, so that the database goes by the index on actions and not through the document's history.
    later = Change.objects.filter(project=document.project_id, action__gt=since).order_by("action", "id")
    logged = later.values_list("document", "record_key", "verb", "user", "after__column", "after__records")
    own = [one for where, *one in logged if where == document.pk]
    changes: list[Any] = [(key, verb, user) for key, verb, user, *_ in own if key]
    reshaping = (verb == Change.Verb.HANDED or (not key and any(after)) for key, verb, _, *after in own)
    return changes, any(reshaping)


def _texts(row: Row, columns: dict[str, Column]) -> dict[str, str]:
    return {
        name: columns[name].show(value)
        for name, value in row.values.items()
        if (value or value == 0) and name in columns
    }


def _describe(column: Column) -> JSON:
    described = {name: getattr(column, name) for name in ("name", "label", "unit", "help", "type", "width")}
    described |= {"derived": column.derived, "required": column.required}
    match column:
        case Choice():
            described["choices"] = list(column.choices.values())
        case Flag():
            described["choices"] = [column.show(True), column.show(False)]
        case Links():
            described["many"] = column.many
        case Text():
            described["suggest"] = column.suggest or bool(column.vocabulary or column.offers or column.names_item)
    return described


def worked_cells(document: Document, record_type: RecordType, keys: Sequence[str] | None = None) -> JSON:
    """For these rows, or all: each derived cell, and the title and state of each link."""
    case = LiveCase(document.project)
    if keys is None:
        rows = case.rows(document.key, record_type)
    else:
        case.fetch(keys)
        rows = [row for key in keys if (row := case.row(key)) and row.type is record_type]
    derived = [column for column in record_type.columns if column.derived]
    links = _links(case, rows)
    return {
        row.key: {"cells": {c.name: _shown(case.cell(row, c)) for c in derived}, "links": links.get(row.key, {})}
        for row in rows
    }


def _shown(cell: Shown) -> JSON:
    shown: dict[str, JSON] = {name: part for name in ("text", "tone", "source") if (part := getattr(cell, name))}
    # For sorting. JSON has no infinity.
    if isinstance(cell.value, int | float) and math.isfinite(cell.value):
        shown["number"] = float(cell.value)
    return shown


def _links(case: LiveCase, rows: Sequence[Row]) -> JSON:
    """Row key to column name to source key."""
    doubts = {(link.row.key, link.column.name, link.source): link for link in case.doubtful_links(rows)}
    found: JSON = {}
    for row in rows:
        for column, key in row.links():
            source = case.row(key)
            link = {"title": _title(case, source) if source else ""}
            if source and source.identifier:
                link["called"] = source.called
            if doubt := doubts.get((row.key, column.name, key)):
                link["doubt"] = "broken" if doubt.broken else "refuted" if doubt.refuted else "suspect"
            found.setdefault(row.key, {}).setdefault(column.name, {})[key] = link
    return found


def _title(case: LiveCase, row: Row) -> str:
    return case.heading(row.document).title if row.key == row.document else row.title
