"""Finds records and documents by key or by words."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from django.db.models import Func, Q, TextField
from django.db.models.lookups import IContains

from assessments.documents.kinds import RecordType
from assessments.documents.live import rows_by_key
from assessments.documents.registry import KINDS, RECORD_TYPES
from assessments.projects.models import Project
from assessments.sheets.columns import UNSTORABLE, Links, Text

MOST_WORDS = 8


@dataclass(frozen=True)
class Match:
    key: str
    title: str
    where: str


def search(project: Project, typed: str, *, most: int, fitting: Links | None = None) -> list[Match]:
    """Every word must occur in the key or in some text. An exact key comes first, then the titles that match."""
    words = UNSTORABLE.sub(" ", typed).split()[:MOST_WORDS]
    types = [one for one in RECORD_TYPES.values() if fitting is None or one.fits(fitting)]
    details = {kind.details for kind in KINDS.values()}
    documents = project.documents.present().filter(_all_in(words, ["key", "title"]))
    if fitting:
        documents = documents.filter(kind_name__in=[name for name, kind in KINDS.items() if kind.details in types])
    found = [Match(one.key, one.title, one.kind.label) for one in documents[:most]]
    if words or fitting:
        keys: list[str] = []
        for key in _keys(project, words, [one for one in types if one not in details], most):
            keys += [] if key in keys else [key]
            if len(keys) >= most:
                break
        rows = {row.key: row for row in rows_by_key(project, keys)}
        found += [Match(key, rows[key].title, f"{rows[key].type.label}, {rows[key].document}") for key in keys]
    return sorted(found, key=lambda match: match.key != typed.strip().upper())[:most]


def _keys(project: Project, words: list[str], types: list[RecordType], most: int) -> Iterator[str]:
    present = project.documents.present()
    kinds = set(present.values_list("kind_name", flat=True))
    types = [one for one in types if any(one in KINDS[name].record_types for name in kinds)]
    names = [one.name for one in types]
    exact = present.filter(records__key=" ".join(words).upper(), records__deleted=False, records__type_name__in=names)
    yield from exact.values_list("records__key", flat=True)
    # Titles first, so that an FMES's row for an effect comes before the many modes that have that effect.
    for only_titles in (True, False) if words else (False,):
        for record_type in types:
            texts = [name for name, column in record_type.stored_columns.items() if type(column) is Text]
            texts = [name for name in texts if name == record_type.title_column or not only_titles]
            rows = record_type.table._default_manager.filter(record__project=project, record__deleted=False)
            matching = rows.filter(_all_in(words, ["record__key", *texts])).order_by("record_id")
            yield from matching.values_list("record__key", flat=True)[:most]


def _all_in(words: Iterable[str], fields: list[str]) -> Q:
    """The cells are joined, since one long text is scanned several times as fast as thirty short ones."""
    joined = Func(*fields, template="(%(expressions)s)", arg_joiner=" || ' ' || ", output_field=TextField())
    return Q(*(IContains(joined, word) for word in words))
