"""The ways to start a document's chapters: from an outline, or from its introduction."""

from collections.abc import Iterable, Mapping

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Add, Edited
from assessments.documents.core.registry import RECORD_TYPES
from assessments.documents.core.rows import plain_name
from assessments.documents.database.actions import acting, editing
from assessments.documents.models import Change, Document
from assessments.documents.services.editing import edit
from assessments.documents.services.lifecycle import change_document, clean_text
from assessments.projects.access import refuse_proposals
from assessments.projects.errors import Refused
from assessments.projects.models import Project, User
from assessments.reports.chapters.citations import CHAPTER, CITATION
from assessments.reports.chapters.narrative import chapters_of
from assessments.reports.prose import cut_at_headings

KEPT = ("title", "text", "place")
USUAL = [{"title": one} for one in ("Introduction", "References", "System description", "Method", "Conclusion")]


def store_outline(project: Project, name: str, chapters: Iterable[Mapping[str, object]]) -> None:
    """Raises ValueError or LookupError for what is no chapter."""
    columns = RECORD_TYPES[CHAPTER].stored_columns
    cells = [{column: columns[column].parse(one[column]) for column in KEPT} for one in chapters]
    name = clean_text("name", name, required=True, longest=100)
    project.outlines.update_or_create(name=name, defaults={"chapters": cells})


def keep_outline(document: Document, name: str, *, by: User) -> None:
    """It replaces its namesake. Citations become blanks to fill in, or a new report would quote this one's figures."""
    refuse_proposals(document.project)
    with acting(document.project, by) as action:
        if not (rows := chapters_of(LiveCase(action.project), document.key)):
            raise Refused(f"{document.key} has no chapters to keep.")
        blanked = ({**row.values, "text": CITATION.sub(lambda found: _blank(found[1]), row["text"])} for row in rows)
        try:
            store_outline(action.project, name, blanked)
        except ValueError as fault:
            raise Refused(str(fault)) from None
        action.log(Change.Verb.CHANGED, None, before={"outline": None}, after={"outline": name.strip()})


def _blank(citation: str) -> str:
    if citation.startswith("cite "):
        return f"{{{{{citation}}}}}"
    return f"{{{{cite {citation.partition('.')[2].replace('_', ' ') or 'a record'}}}}}"


def delete_outline(project: Project, name: str, *, by: User) -> None:
    refuse_proposals(project)
    with acting(project, by) as action:
        if not project.outlines.filter(name=name).delete()[0]:
            raise Refused(f"There is no outline “{name[:100]}”.")
        action.log(Change.Verb.CHANGED, None, before={"outline": name}, after={"outline": None})


def add_outline(document: Document, name: str, *, by: User) -> Edited:
    """Those of its chapters whose titles the document lacks. Without a name, the usual ones."""
    with editing(document, by) as action:
        outline = action.project.original.outlines.filter(name=name).first()
        if name and outline is None:
            raise Refused(f"There is no outline “{name[:100]}”.")
        present = {plain_name(row.title) for row in chapters_of(LiveCase(action.project), document.key)}
        lacking = [one for one in (outline.chapters if outline else USUAL) if plain_name(one["title"]) not in present]
        if not lacking:
            raise Refused(f"{document.key} has all these chapters already.")
        return edit(document, [Add(CHAPTER, one) for one in lacking], by=by)


def split_introduction(document: Document, *, by: User) -> Edited:
    """The report reads as before."""
    with editing(document, by) as action:
        pieces = [
            (title or "Introduction", text) for title, text in cut_at_headings(document.description) if title or text
        ]
        if not pieces:
            raise Refused(f"{document.key} has no introduction.")
        first = next((row.key for row in chapters_of(LiveCase(action.project), document.key)), "")
        added = edit(
            document, [Add(CHAPTER, {"title": title, "text": text}, before=first) for title, text in pieces], by=by
        )
        change_document(document, version=document.version, description="", signers={}, by=by)
        return added
