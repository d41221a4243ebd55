"""Steps that add rows to any of the three analyses. No step decides anything."""

from collections.abc import Callable, Iterable, Mapping

from assessments.commoncause.concerns import uncovered_conditions
from assessments.commoncause.installation import installation_of
from assessments.commoncause.records import COVERED, EQUIPMENT
from assessments.commoncause.results import cross_check
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.case import Case
from assessments.documents.core.edits import Add, Edit, Edited, Set
from assessments.documents.core.protocols import Installed
from assessments.documents.core.rows import RecordType
from assessments.documents.database.actions import editing
from assessments.documents.models import Document
from assessments.documents.services.editing import edit
from assessments.fha.records import plain_name
from assessments.projects.errors import Refused
from assessments.projects.models import User


def propose(document: Document, make: Callable[[Case], Iterable[Edit]], nothing_new: str, by: User) -> Edited:
    with editing(document, by) as action:
        if not (edits := list(make(LiveCase(action.project)))):
            raise Refused(nothing_new)
        return edit(document, edits, by=by)


def take_in_conditions(document: Document, *, by: User) -> Edited:
    """Cover all that the project assesses with a model, with the blocks of the system models beneath.

    A new PRA or CMA also takes the ZSAs' items and zones.
    """

    def edits(case: Case) -> Iterable[Edit]:
        missing = uncovered_conditions(case, document.key)
        yield from (Add(COVERED.name, {"failure_condition": one.key, "model": one.model}) for one in missing)
        details = case.row(document.key)
        if not (missing and details):
            return
        sources = details["sources"]
        if document.kind_name != "zsa" and not sources and not case.rows(document.key, COVERED):
            zonal = [one.key for one in case.headings() if one.kind_name == "zsa"]
            sources = [key for key in zonal if document.key not in installation_of(case, key).documents]
        beneath = case.beneath(filter(None, (case.row(one.model) for one in missing))).values()
        models = (row.document for row in beneath if isinstance(case.heading(row.document).kind.details, Installed))
        yield Set(details.key, details.version, {"sources": list(dict.fromkeys([*sources, *models]))})

    return propose(document, edits, "No PSSA or SSA names a model for a failure condition that is not covered yet.", by)


def add_items(document: Document, *, by: User) -> Edited:
    def edits(case: Case) -> Iterable[Edit]:
        known = installation_of(case, document.key).items
        named = (name for event in cross_check(case, document.key).events.values() for name in event["items"])
        missing = {plain_name(name): name for name in named if plain_name(name) not in known}
        return [Add(EQUIPMENT.name, {"item": name}) for name in missing.values()]

    return propose(document, edits, "The covered models name no other item. Events name theirs under Item.", by)


def add_starters(
    document: Document, record_type: RecordType, starters: Iterable[Mapping[str, str]], *, by: User
) -> Edited:
    def edits(case: Case) -> Iterable[Edit]:
        present = {plain_name(row.title) for row in case.rows(document.key, record_type)}
        return [
            Add(record_type.name, one) for one in starters if plain_name(one[record_type.title_column]) not in present
        ]

    return propose(document, edits, "The whole starter list is there already.", by)
