"""Looks up many of the team's own identifiers at once, whatever the types of their records."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from assessments.documents.core.rows import plain_name
from assessments.documents.database.batches import batches
from assessments.documents.models import SearchText
from assessments.projects.prepared import prepared


class Bearer(NamedTuple):
    key: str
    type_name: str
    document: str


def identifiers_of(slug: str, keys: Iterable[str]) -> dict[str, str]:
    """By key, for those of a project's records that have one."""
    named = prepared(SearchText.objects.all).filter(record__project__slug=slug).exclude(identifier="")
    among = (named.filter(record__key__in=batch) for batch in batches(list(set(keys))))
    return {key: identifier for some in among for key, identifier in some.values_list("record__key", "identifier")}


def bearers_of(project_id: int, identifiers: Iterable[str]) -> dict[str, list[Bearer]]:
    """The present records that have each identifier, by its plain name."""
    found = defaultdict(list)
    present = (
        prepared(SearchText.objects.all)
        .filter(record__project=project_id, record__deleted=False, record__document__deleted=False)
        .order_by("record_id")
    )
    fields = ("plain_identifier", "record__key", "record__type_name", "record__document__key")
    for batch in batches(list(set(map(plain_name, identifiers)) - {""})):
        for plain, *bearer in present.filter(plain_identifier__in=batch).values_list(*fields):
            found[plain].append(Bearer(*bearer))
    return found
