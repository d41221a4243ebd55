"""Suggests the wording that a project already uses, since one effect worded two ways splits a sum."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable
from functools import lru_cache
from typing import Protocol, runtime_checkable

from django.db.models import Count

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.case import Case
from assessments.documents.core.registry import RECORD_TYPES, item_register
from assessments.documents.core.rows import RecordType
from assessments.documents.models import Document
from assessments.projects.models import Project
from assessments.projects.supplier_scope import supplier_scope
from assessments.sheets.columns import Text

MOST_SUGGESTIONS = 12


@runtime_checkable
class Suggesting(Protocol):
    """A record type with wording of its own to offer, as from a library."""

    def suggestions(self, case: Case, document: str, column_name: str) -> Iterable[str]: ...


def suggestions(document: Document, record_type: RecordType, column: Text, typed: str) -> list[str]:
    """Wordings in which each typed word starts a word: those that start as typed, the type's own, the most used."""
    starts = [re.compile(rf"(?<!\w){re.escape(word)}", re.IGNORECASE) for word in typed.split()]
    project = Project.objects.get(pk=document.project_id)
    uses = _uses(project, column.vocabulary or column.name, project.created_at, project.last_action, supplier_scope())
    own = dict.fromkeys(column.offers)
    if column.names_item:
        own |= dict.fromkeys(item_register().names(project))
    if isinstance(record_type, Suggesting):
        own |= dict.fromkeys(record_type.suggestions(LiveCase(document.project), document.key, column.name))
    matching = [text for text in own | uses if text and all(start.search(text) for start in starts)]
    matching.sort(key=lambda text: (not text.casefold().startswith(typed.casefold()), text not in own, -uses[text]))
    return matching[:MOST_SUGGESTIONS]


@lru_cache(maxsize=8)
def _uses(project: Project, vocabulary: str, *state: Hashable) -> Counter[str]:
    """Counted once for each state of the project and each supplier's part of it, since every typed letter asks."""
    uses = Counter({phase.name: 0 for phase in project.profile.phases} if vocabulary == "phase" else {})
    documents = list(project.documents.present().only("kind_name", "project"))
    for record_type in RECORD_TYPES.values():
        holders = [document.pk for document in documents if record_type in document.kind.all_types]
        for name, column in record_type.stored_columns.items() if holders else ():
            if isinstance(column, Text) and (column.vocabulary or name) == vocabulary:
                present = record_type.table._default_manager.filter(
                    record__document__in=holders, record__type_name=record_type.name, record__deleted=False
                )
                uses.update(dict(present.exclude(**{name: ""}).values_list(name).annotate(Count("pk")).order_by(name)))
    return uses
