"""Splits a branch off as a document of its own."""

from assessments.documents import links
from assessments.documents.actions import editing
from assessments.documents.lifecycle import create_document, rehome
from assessments.documents.models import Document
from assessments.projects.errors import Refused
from assessments.projects.models import User
from faulttrees.editor.branches import Draft, Outcome, Spot, drafting, own_rows_under, used_only_within
from faulttrees.editor.reading import NearCase, top_of


def split_off(document: Document, at: Spot, title: str, *, by: User) -> Outcome:
    """The records keep their keys, so the gate becomes a transfer and the logic stays exactly as it was."""
    with editing(document, by) as action:
        draft = Draft(document, NearCase(action.project), by, {})
        if not draft.is_own_gate(at.key) or at.key == top_of(draft.case, document.key):
            raise Refused(f"Only a gate under the top of {document.key} can be split off.")
        keys = own_rows_under(draft, at.key)
        # What the rest of this tree also uses stays with it.
        uses = links.dependents(action.project, [key for key in keys if key != at.key])
        here = (link for link in uses if link.column in ("inputs", "top") and link.target.document == document)
        leaving = used_only_within(keys, here)
        new = create_document(action.project, document.kind_name, title=title, by=by)
        rehome(document, leaving, new, by=by)
        with drafting(new, by) as new_draft:
            new_draft.set_top(at.key)
        return Outcome(action.number, at, f"{at.key} is now the top of {new}, and a transfer here.")
