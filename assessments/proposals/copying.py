"""Copies a project within the database, and drops a copy. In short transactions, so that nobody's save waits."""

import secrets
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

from django.db import connection, transaction
from django.db.models import Model
from django.utils import timezone

from assessments.documents.caching.memory import hand_on_memory
from assessments.documents.calculation.calculations import queue_documents
from assessments.documents.core.registry import RECORD_TYPES
from assessments.documents.models import Attachment, Document, ImportDoubt, Job, ProjectColumns, Record, Waiver
from assessments.projects.models import Project

# No address can hold a short name with a colon, so no page or route reaches such a copy.
UNLISTED = "copy:"
RECORDS_AT_ONCE = 4000
# SQLite has no queue of writers. One that waits looks again about this often.
SECONDS_FOR_OTHERS = 0.03
ABANDONED_AFTER = timedelta(hours=1)
_RECORDS = Record._meta.db_table


@contextmanager
def _turn() -> Iterator[None]:
    start = time.monotonic()
    with transaction.atomic():
        yield
    if connection.vendor == "sqlite" and not connection.in_atomic_block:
        time.sleep(min(SECONDS_FOR_OTHERS, time.monotonic() - start))


def _tables_of_records() -> dict[type[Model], list[str]]:
    """Each with its columns that name a record. The first says whose the row is."""
    tables = dict.fromkeys(
        one.related_model for one in Record._meta.get_fields(include_hidden=True) if one.auto_created
    )
    return {
        table: [field.column or "" for field in table._meta.concrete_fields if field.related_model is Record]
        for table in tables
        if isinstance(table, type)
    }


def _chunks(project: Project) -> list[tuple[int, int, set[type[Model]]]]:
    """Ranges of the records' ids, each with the tables of the record types that it lacks."""
    records = list(Record.objects.filter(project=project).order_by("id").values_list("id", "type_name"))
    every = {one.table for one in RECORD_TYPES.values()}
    groups = (records[start : start + RECORDS_AT_ONCE] for start in range(0, len(records), RECORDS_AT_ONCE))
    return [(some[0][0], some[-1][0], every - {RECORD_TYPES[name].table for _, name in some}) for some in groups]


def _run(query: str, values: Sequence[int]) -> None:
    with connection.cursor() as cursor:
        cursor.execute(query, values)


def _copy_records(project: Project, copy: Project, first: int, last: int) -> None:
    own = ("project_id", "document_id", "id")
    cells = [connection.ops.quote_name(one.attname) for one in Record._meta.concrete_fields if one.attname not in own]
    documents = Document._meta.db_table
    query = f"""INSERT INTO {_RECORDS} (project_id, document_id, {", ".join(cells)})
        SELECT n.project_id, n.id, {", ".join(f"r.{one}" for one in cells)} FROM {_RECORDS} r
        CROSS JOIN {documents} o CROSS JOIN {documents} n
        WHERE r.id BETWEEN %s AND %s AND o.id = r.document_id AND o.project_id + 0 = %s
        AND n.project_id = %s AND n.key = o.key ORDER BY r.id"""
    _run(query, (first, last, project.pk, copy.pk))


def _copy_rows(table: type[Model], naming: list[str], project: Project, copy: Project, first: int, last: int) -> None:
    """CROSS JOIN holds SQLite to this order, in which each step is one look-up. Both sides have the same keys."""
    quoted, fields = connection.ops.quote_name, table._meta.concrete_fields
    cells = [quoted(one.column or "") for one in fields if one.column not in naming and not one.primary_key]
    places = range(len(naming))
    query = f"""INSERT INTO {quoted(table._meta.db_table)} ({", ".join([*naming, *cells])})
        SELECT {", ".join([*(f"n{at}.id" for at in places), *(f"t.{one}" for one in cells)])}
        FROM {quoted(table._meta.db_table)} t
        {" ".join(f"CROSS JOIN {_RECORDS} o{at} CROSS JOIN {_RECORDS} n{at}" for at in places)}
        WHERE t.{naming[0]} BETWEEN %s AND %s AND o0.project_id + 0 = %s
        {" ".join(f"AND o{at}.id = t.{name}" for at, name in enumerate(naming))}
        {" ".join(f"AND n{at}.project_id = %s AND n{at}.key = o{at}.key" for at in places)}
        ORDER BY t.{table._meta.pk.column}"""
    _run(query, (first, last, project.pk, *[copy.pk] * len(naming)))


def _copy_documents(project: Project, copy: Project) -> None:
    """Each is a draft there, and none is under review."""
    documents = list(Document.objects.with_register().filter(project=project))
    earlier = [one.pk for one in documents]
    for one in documents:
        one.revision_number += one.state == Document.State.RELEASED
        one.pk, one.project, one.state = None, copy, Document.State.DRAFT
    homes = dict(zip(earlier, Document.objects.bulk_create(documents), strict=True))
    for table in (Attachment, Waiver, ImportDoubt):
        rows = [one for one in table._default_manager.filter(document__project=project) if one.document_id in homes]
        for row in rows:
            row.pk, row.document = None, homes[row.document_id]
        table._default_manager.bulk_create(rows)  # type: ignore[arg-type]
    for type_name, labels in project.extra_columns.values_list("type_name", "labels"):
        ProjectColumns.objects.create(project=copy, type_name=type_name, labels=labels)


def copy_project(project: Project) -> Project:
    """It has all up to its `last_action`. Of what is changed while it is made, it may have any part."""
    _drop_abandoned(project)
    with _turn():
        project = Project.objects.get(pk=project.pk)
        same = {name: getattr(project, name) for name in ("name", "description", "profile_json", "last_action")}
        copy = Project.objects.create(slug=UNLISTED + secrets.token_hex(8), copy_of=project, **same)
        _copy_documents(project, copy)
    chunks, tables = _chunks(project), _tables_of_records()
    for first, last, unused in chunks:
        with _turn():
            _copy_records(project, copy, first, last)
            for table in (one for one, naming in tables.items() if len(naming) == 1 and one not in unused):
                _copy_rows(table, tables[table], project, copy, first, last)
    for first, last, _ in chunks:
        with _turn():
            for table in (one for one, naming in tables.items() if len(naming) > 1):
                _copy_rows(table, tables[table], project, copy, first, last)
    hand_on_memory(project, copy)
    # The results are shared, but those that are still to come would wake nothing that waits for them in the copy.
    busy = Job.objects.filter(document__project=project, state__in=Job.OPEN).values("document__key")
    queue_documents(copy.documents.present().filter(key__in=busy))
    return copy


def drop_copy(copy: Project) -> None:
    """One that nothing has been done in, since a history is never deleted."""
    assert copy.copy_of_id and copy.slug.startswith(UNLISTED)
    chunks, tables = _chunks(copy), _tables_of_records()
    own = f"SELECT id FROM {_RECORDS} WHERE id BETWEEN %s AND %s AND project_id + 0 = %s"
    # What names two records goes first, from all chunks.
    linking = {table: naming[0] for table, naming in tables.items() if len(naming) > 1}
    cells = {table: naming[0] for table, naming in tables.items() if len(naming) == 1} | {Record: "id"}
    for some in (linking, cells):
        for first, last, unused in chunks:
            with _turn():
                for table in (table for table in some if table not in unused):
                    _run(f"DELETE FROM {table._meta.db_table} WHERE {some[table]} IN ({own})", (first, last, copy.pk))
    copy.delete()


def _drop_abandoned(project: Project) -> None:
    """As a killed process leaves them."""
    unlisted = project.copies.filter(slug__startswith=UNLISTED, created_at__lt=timezone.now() - ABANDONED_AFTER)
    for copy in unlisted.filter(trial=None):
        drop_copy(copy)
