"""Does most of the work for many new records before the project's lock is taken.

Their cells are read, and they are written in turns to a project that nobody sees. The edit then checks them as it does
any others, and moves them over in its one transaction.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from django.db import connection, transaction

from assessments.documents.core.edits import Add, Edit
from assessments.documents.core.kinds import Kind
from assessments.documents.core.rows import RecordType, Row
from assessments.documents.database import row_writes
from assessments.documents.database.actions import lock_project
from assessments.documents.database.keys import give_back, key_of, next_numbers
from assessments.documents.database.row_writes import Stage
from assessments.documents.database.turns import unfinished_project
from assessments.documents.models import Document
from assessments.projects.access import require_role
from assessments.projects.models import Project, Role, User
from assessments.projects.supplier_scope import without_supplier_scope
from assessments.sheets.columns import EXTRA, Links, extra_column

# Fewer hold the lock for less than staging them is worth.
FEWEST_STAGED = 2000


@contextmanager
def staged(project: Project, kind: Kind, edits: Sequence[Edit], *, by: User) -> Iterator[Stage | None]:
    """Gives the `stage` for the edit that makes these additions, or None if that had better do all the work."""
    additions = [one for one in edits if isinstance(one, Add)]
    is_worth_it = len(additions) >= FEWEST_STAGED and not connection.in_atomic_block
    if not (is_worth_it and (rows := _read(kind, additions))):
        yield None
        return
    require_role(project, by, Role.ANALYST)
    with _with_keys(project, rows) as rows, unfinished_project(name="Import", profile_json={}) as aside:
        with without_supplier_scope():
            document = Document.objects.create(project=aside, kind_name=kind.name, key=kind.prefix, owner=by)
            row_writes.insert(document, rows, [""] * len(rows))
        yield Stage(document, rows)


def _read(kind: Kind, additions: Sequence[Add]) -> list[Row]:
    """Without keys and links. None if one is faulty, for the edit to say why, or does not go to the end."""
    types = {one.name: one for one in kind.all_types if one is not kind.details}
    if any(one.before for one in additions):
        return []
    try:
        return [Row("", one.type_name, "", _cells(types[one.type_name], one.values)) for one in additions]
    except (KeyError, ValueError):
        return []


def _cells(record_type: RecordType, typed: Mapping[str, object]) -> dict[str, Any]:
    cells = record_type.fresh_cells.copy()
    for name, text in typed.items():
        is_extra = name.startswith(EXTRA)
        column = extra_column(name.removeprefix(EXTRA)) if is_extra else record_type.stored_columns[name]
        if not isinstance(column, Links):
            cells[name] = column.parse(text)
    return cells


@contextmanager
def _with_keys(project: Project, rows: Sequence[Row]) -> Iterator[list[Row]]:
    with transaction.atomic():
        lock_project(project)
        counts = Counter(row.type.prefix for row in rows)
        taken = {prefix: next_numbers(project, prefix, count) for prefix, count in counts.items()}
    numbers = {prefix: iter(some) for prefix, some in taken.items()}
    rows = [replace(row, key=key_of(row.type, next(numbers[row.type.prefix]))) for row in rows]
    try:
        yield rows
    except Exception:
        with transaction.atomic(), without_supplier_scope():
            lock_project(project)
            # What runs after a commit can fail too.
            if not row_writes.records_by_key(project, [rows[0].key]):
                for prefix, some in taken.items():
                    give_back(project, prefix, some)
        raise
