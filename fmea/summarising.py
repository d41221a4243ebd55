"""Gives an FMES a row for each effect of its sources."""

from collections.abc import Mapping

from assessments.documents.actions import acting, editing
from assessments.documents.editing import edit
from assessments.documents.edits import Add, Set
from assessments.documents.lifecycle import create_document
from assessments.documents.live import LiveCase
from assessments.documents.models import Document
from assessments.projects.models import User
from fmea.fmes.grouping import UNDETECTED, details_of, grouping_of, place_of
from fmea.modes import grouped
from fmea.wording import same


def add_missing_rows(document: Document, *, by: User) -> list[str]:
    """Returns the new rows' keys. A mode that states no effect stays without a row."""
    with editing(document, by) as action:
        case = LiveCase(action.project)
        details = details_of(case, document.key)
        waiting = [member for member in grouping_of(case, document.key).unplaced if same(member.effect)]
        additions = []
        for first, *_ in grouped(waiting, lambda member: place_of(details, member.effect, member.means)).values():
            means = (first.means or UNDETECTED) if details["by_detection"] else ""
            additions.append(Add("fmes_row", {"effect": first.effect, "detection_method": means}))
        return edit(document, additions, by=by).added


def start_fmes(fmea: Document, *, by: User) -> Document:
    """A new FMES of one FMEA, with a row for each effect."""
    with acting(fmea.project, by):
        fmes = create_document(fmea.project, "fmes", title=fmea.title, by=by)
        summarise(fmes, {"sources": [fmea.key]}, version=1, by=by)
        return fmes


def summarise(document: Document, settings: Mapping[str, object], *, version: int, by: User) -> list[str]:
    """Set the sources and how they are grouped, and add the rows that this calls for, as one step."""
    with editing(document, by):
        edit(document, [Set(document.key, version, settings)], by=by)
        return add_missing_rows(document, by=by)
