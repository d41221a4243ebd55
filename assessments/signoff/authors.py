"""Who has edited each record between two states of a document and its inputs. The history says so; no snapshot does."""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from operator import or_

from django.db.models import Q

from assessments.documents.models import Change
from assessments.signoff.models import Revision


def with_inputs(revision: Revision) -> list[Revision]:
    return [*revision.relies_on.select_related("review"), revision]


def names_since(old: Revision, until: Iterable[Revision] = ()) -> dict[str, set[str]]:
    """By the key of a record or document. A document that has no revision in `until` counts as it is today."""
    ends = {one.document_id: Q(at__lte=one.review.submitted_at) for one in until}
    spans = (
        Q(document=one.document_id, at__gt=one.review.submitted_at) & ends.get(one.document_id, Q())
        for one in with_inputs(old)
    )
    changes = Change.objects.filter(reduce(or_, spans)).exclude(verb__in=Change.PROCEDURAL)
    names: dict[str, set[str]] = defaultdict(set)
    for record, document, name in changes.values_list("record_key", "document__key", "user_name").distinct():
        names[record or document].add(name)
    return dict(names)


def in_words(names: dict[str, set[str]]) -> dict[str, str]:
    return {key: ", ".join(sorted(some)) for key, some in names.items()}


def authors_since(old: Revision, until: Iterable[Revision] = ()) -> dict[str, str]:
    return in_words(names_since(old, until))
