"""Says whether a long reading, made without the project's lock, still holds once the lock is taken."""

from collections.abc import Iterable

from assessments.documents.caching.marks import DEPENDENTS, HEADINGS, IMPORTS, PROFILE, changed_marks
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.registry import REGISTER_KEY
from assessments.projects.models import Project


def is_overtaken(case: LiveCase, now: Project, documents: Iterable[str] = ()) -> bool:
    """Only edits of records that it did not read, outside these `documents`, leave it standing.

    The case must have read within `one_moment`, where it takes over nothing that other requests have read.
    """
    read_at = case.project.last_action
    if now.last_action == read_at:
        return False
    if now.last_general_action > read_at:
        return True
    listed, keys = case.read_so_far()
    whole = {*listed, *documents, REGISTER_KEY}
    touched = whole | {row.document for row in map(case.row, keys) if row}
    marks = {PROFILE, HEADINGS, *keys, *(f"{key}/*" for key in whole)}
    marks.update(key + part for key in touched for part in ("/", IMPORTS))
    case.fetch(case.looked_above)
    marks.update((row.document if (row := case.row(key)) else key) + DEPENDENTS for key in case.looked_above)
    return not marks.isdisjoint(changed_marks(now, read_at, dependents=bool(case.looked_above)))
