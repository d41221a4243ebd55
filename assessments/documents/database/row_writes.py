"""Writes rows to their tables, many at a time. Only the services that hold the project's lock call it."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from django.db.models import F

from assessments.documents.core.rows import Row, plain_name
from assessments.documents.database.batches import batches
from assessments.documents.database.inserts import as_json, insert_all
from assessments.documents.models import Document, Record, SearchText
from assessments.projects.errors import Refused
from assessments.projects.models import Project
from assessments.projects.prepared import prepared
from assessments.sheets.columns import EXTRA


@dataclass(frozen=True)
class Stage:
    """New rows, with their keys and without links, that are written already to a document that nobody sees."""

    document: Document
    rows: Sequence[Row]


def records_by_key(project: Project, keys: Sequence[str]) -> dict[str, Record]:
    found = (prepared(Record.objects.all).filter(project=project, key__in=batch) for batch in batches(keys))
    return {record.key: record for records in found for record in records}


def deleted_among(document: Document, keys: Sequence[str]) -> set[str]:
    return {key for key, record in records_by_key(document.project, keys).items() if record.deleted}


def insert(document: Document, rows: Sequence[Row], places: Sequence[str], deleted: Collection[str] = ()) -> None:
    """Each row goes before the record that its place names, or to the end."""
    groups = defaultdict(list)
    for row, before in zip(rows, places, strict=True):
        groups[before].append(row)
    starts = _make_rooms(document, {before: len(group) for before, group in groups.items()})
    columns = ("project_id", "document_id", "type_name", "key", "position", "version", "deleted", "extra")
    owners = (document.project_id, document.pk)
    for before, group in groups.items():
        entries = (
            (*owners, row.type_name, row.key, position, row.version or 1, row.key in deleted, as_json(_extra(row)))
            for position, row in enumerate(group, starts[before])
        )
        insert_all(Record, columns, entries)
        room = (starts[before], starts[before] + len(group) - 1)
        written = prepared(Record._base_manager.all).filter(document=document, position__range=room)
        ids = dict(written.values_list("key", "pk"))
        _write_columns([ids[row.key] for row in group], group, are_new=True)


def insert_staged(document: Document, rows: Sequence[Row], stage: Stage) -> None:
    """At the end. `rows` are the stage's as they have come out, such as with an Item's name in its own spelling."""
    owners = {"project": document.project_id, "document": document.pk}
    shift = _make_room(document, "", len(rows)) - 1
    moved = Record._base_manager.filter(document=stage.document).update(**owners, position=F("position") + shift)
    assert moved == len(rows)
    unlinked = {one: {column.name: () for column in one.link_columns} for one in document.kind.all_types}
    pairs = zip(rows, stage.rows, strict=True)
    differing = [row for row, staged in pairs if {**row.values, **unlinked[row.type]} != staged.values]
    stored = records_by_key(document.project, [row.key for row in differing])
    _write_columns([stored[row.key].pk for row in differing], differing)


def update(document: Document, rows: Sequence[Row], deleted: Collection[str]) -> None:
    stored = records_by_key(document.project, [row.key for row in rows])
    records = [stored[row.key] for row in rows]
    for record, row in zip(records, rows, strict=True):
        record.version += 1
        record.deleted = row.key in deleted
        record.extra = _extra(row)
    _save(records)
    _write_columns([record.pk for record in records], rows)


def move_extra(records: Sequence[Record], label: str, new_label: str | None) -> None:
    """Put these records' text in an extra column under another label, or drop it."""
    for record in records:
        record.version += 1
        text = record.extra.pop(label)
        if new_label is not None:
            record.extra[new_label] = text
    _save(records)


def _save(records: Sequence[Record]) -> None:
    # An upsert, because bulk_update's CASE expressions are slow on thousands of rows.
    changing = ["version", "deleted", "extra"]
    Record.objects.bulk_create(records, update_conflicts=True, unique_fields=["id"], update_fields=changing)


def move(document: Document, key: str, before: str) -> str:
    """Returns the key of the record that it stood before."""
    record = document.records.get(key=key)
    later = document.records.filter(position__gt=record.position, type_name=record.type_name).order_by("position")
    was_before = later.values_list("key", flat=True).first() or ""
    position = _make_room(document, before, 1)
    document.records.filter(key=key).update(position=position)
    return was_before


def hand_over(records: Sequence[Record], document: Document) -> None:
    for position, record in enumerate(records, _make_room(document, "", len(records))):
        record.document, record.position = document, position
        record.version += 1
    Record.objects.bulk_update(records, ["document", "position", "version"], batch_size=200)


def _make_room(document: Document, before: str, count: int) -> int:
    return _make_rooms(document, {before: count})[before]


def _make_rooms(document: Document, counts: Mapping[str, int]) -> dict[str, int]:
    """The first free position before each of these keys, or at the end. No record is shifted more than once."""
    places: dict[str, int] = {}
    for batch in batches([key for key in counts if key]):
        found = Record.objects.filter(project=document.project_id, key__in=batch).values_list(
            "key", "position", "document"
        )
        places |= {key: position for key, position, owner in found if owner == document.pk}
    if missing := [key for key in counts if key and key not in places]:
        raise Refused(f"{document.key} has no record {missing[0]}.")
    starts, shift = {}, sum(counts[key] for key in places)
    unshifted = document.records.all()
    for key in sorted(places, key=places.__getitem__, reverse=True):
        unshifted.filter(position__gte=places[key]).update(position=F("position") + shift)
        unshifted = document.records.filter(position__lt=places[key])
        shift -= counts[key]
        starts[key] = places[key] + shift
    if "" in counts:
        positions = prepared(Record.objects.all).filter(document=document).values_list("position", flat=True)
        starts[""] = (positions.order_by("position").last() or 0) + 1
    return starts


def _extra(row: Row) -> dict[str, str]:
    return {name.removeprefix(EXTRA): text for name, text in row.values.items() if text and name.startswith(EXTRA)}


def _write_columns(ids: Sequence[int], rows: Sequence[Row], *, are_new: bool = False) -> None:
    unique = [] if are_new else ["record_id"]
    entries, texts = defaultdict(list), []
    for pk, row in zip(ids, rows, strict=True):
        entries[row.type].append((pk, *map(row.values.__getitem__, row.type.table_columns)))
        texts.append((pk, *_search_text(row), identifier := row.identifier, plain_name(identifier)))
    for record_type, group in entries.items():
        insert_all(record_type.table, ("record_id", *record_type.table_columns), group, unique=unique)
    searched = ("record_id", "name", "words", "identifier", "plain_identifier")
    insert_all(SearchText, searched, texts, unique=unique)


def _search_text(row: Row) -> tuple[str, str]:
    cells = {name: text for name in row.type.searched_columns if (text := row.values[name])}
    name = f"{row.key} {cells.get(row.type.title_column, '')}"
    return name.casefold(), " ".join((row.key, *cells.values(), *_extra(row).values())).casefold()
