"""Finds records and documents by key or by words."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import Q

from assessments.documents.cases.live import rows_by_key
from assessments.documents.core.registry import KINDS, RECORD_TYPES, REGISTER_KEY, item_register, kind_named
from assessments.documents.core.rows import RecordType, Row, plain_name
from assessments.documents.database.identifiers import bearers_of
from assessments.documents.models import Record, SearchText
from assessments.projects.models import Project
from assessments.sheets.columns import UNSTORABLE, Links

MOST_WORDS = 8


@dataclass(frozen=True)
class Match:
    key: str
    title: str
    where: str
    identifier: str = ""


def search(
    project: Project, typed: str, *, most: int, fitting: Links | None = None, items: bool = False
) -> list[Match]:
    """Every word must occur in the key or in some text. An exact identifier or key comes first, then titles that match.

    Without `items`, an Item is found only by its key or for a link column: it would repeat each record that names it.
    """
    words = UNSTORABLE.sub(" ", typed).split()[:MOST_WORDS]
    types = [one for one in RECORD_TYPES.values() if fitting is None or one.fits(fitting)]
    if not (items or fitting or " ".join(words).upper().startswith(f"{item_register().record_types[0].prefix}-")):
        types = [one for one in types if one not in item_register().record_types]
    details = {kind.details for kind in KINDS.values()}
    documents = project.documents.present()
    if fitting:
        documents = documents.filter(kind_name__in=[name for name, kind in KINDS.items() if kind.details in types])
    # Not in the database, since SQLite ignores case only in ASCII.
    found = [
        Match(key, title, kind_named(kind_name).label)
        for key, title, kind_name in documents.values_list("key", "title", "kind_name")
        if all(word.casefold() in f"{key} {title}".casefold() for word in words)
    ][:most]
    if words or fitting:
        keys: list[str] = []
        for key in _keys(project, words, [one for one in types if one not in details], most):
            keys += [] if key in keys else [key]
            if len(keys) >= most:
                break
        rows = {row.key: row for row in rows_by_key(project, keys)}
        # An Item comes after the records that name it.
        keys.sort(key=lambda key: rows[key].document == REGISTER_KEY)
        found += [_match(rows[key]) for key in keys]
    exact = plain_name(typed) or None
    return sorted(found, key=lambda one: (plain_name(one.identifier) != exact, one.key.casefold() != exact))[:most]


def _match(row: Row) -> Match:
    return Match(row.key, row.title, f"{row.type.label}, {row.document}", row.identifier)


def _keys(project: Project, words: list[str], types: list[RecordType], most: int) -> Iterator[str]:
    names = [one.name for one in types]
    records = Record.objects.filter(project=project, deleted=False, document__deleted=False, type_name__in=names)
    for bearers in bearers_of(project.pk, [" ".join(words)]).values():
        yield from (one.key for one in bearers if one.type_name in names)
    yield from records.filter(key=" ".join(words).upper()).values_list("key", flat=True)
    texts = SearchText.objects.filter(
        record__project=project, record__deleted=False, record__document__deleted=False, record__type_name__in=names
    )
    # Titles first, so that an FMES's row for an effect comes before the many modes that have that effect.
    for field in ("name", "words"):
        matching = texts.filter(*(Q((f"{field}__contains", word.casefold())) for word in words))
        yield from matching.order_by("record_id").values_list("record__key", flat=True)[:most]
