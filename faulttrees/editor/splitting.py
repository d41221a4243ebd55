"""Hands a branch over to another document: to one of its own, or into another tree. Its records keep their keys."""

from collections.abc import Mapping

from assessments.documents.database.actions import editing
from assessments.documents.models import Document
from assessments.documents.services import links
from assessments.documents.services.lifecycle import create_document, rehome
from assessments.documents.services.undo import delete_if_empty
from assessments.projects.errors import Refused
from assessments.projects.models import User
from faulttrees.columns import LOGIC_LINKS, RATE_LINKS
from faulttrees.editor.branches import Draft, Outcome, Spot, attach, drafting, move, own_rows_under, used_only_within
from faulttrees.editor.nodes import NearCase, top_of


def _leaving(draft: Draft, branch: Spot, *, whole: bool) -> list[str]:
    """What the rest of the tree also uses stays with it. The branch's own gate goes all the same if it goes `whole`."""
    keys = own_rows_under(draft, branch.key)
    uses = links.dependents(draft.case.project, [key for key in keys if not (whole and key == branch.key)])
    here = (
        link for link in uses if link.column in (*LOGIC_LINKS, *RATE_LINKS) and link.target.document == draft.document
    )
    return used_only_within(keys, here)


def split_off(document: Document, at: Spot, title: str, *, by: User) -> Outcome:
    """The gate becomes a transfer, so the logic stays exactly as it was."""
    with editing(document, by) as action:
        draft = Draft(document, NearCase(action.project), by, {})
        if not draft.is_own_gate(at.key) or at.key == top_of(draft.case, document.key):
            raise Refused(f"Only a gate under the top of {document.key} can be split off.")
        leaving = _leaving(draft, at, whole=True)
        new = create_document(action.project, document.kind_name, title=title, by=by)
        rehome(document, leaving, new, by=by)
        with drafting(new, by) as new_draft:
            new_draft.set_top(at.key)
        return Outcome(action.number, at, f"{at.key} is now the top of {new}, and a transfer here.")


def merge_in(document: Document, at: Spot, *, by: User) -> Outcome:
    """The reverse of a split: the whole tree behind a transfer moves here, and the logic stays exactly as it was."""
    with editing(document, by) as action:
        case = NearCase(action.project)
        gate = Draft(document, case, by, {}).row(at.key)
        source = case.documents[gate.document]
        if source == document or top_of(case, source.key) != gate.key:
            raise Refused(f"{at.key} is not the top gate of another tree, so there is no tree to merge.")
        if source.revision_number > 1 or source.state == Document.State.RELEASED:
            raise Refused(f"{source.key} has been released, so it stays a tree of its own.")
        if users := sorted({link.target.key for link in links.dependents(action.project, [source.key])}):
            raise Refused(f"{source.key} stays a tree of its own while its result is used by {', '.join(users)}.")
        if studies := [row.key for row in case.calculated_rows(source.key)]:
            raise Refused(f"{source.key} stays a tree of its own while it keeps {', '.join(studies)} on its top event.")
        with drafting(source, by) as emptied:
            emptied.set_top("")
        records = source.records.filter(deleted=False).exclude(key=source.key).order_by("position")
        rehome(source, list(records.values_list("key", flat=True)), document, by=by)
        rest = "It is deleted." if delete_if_empty(source, by) else "It stays, without gates and events."
        return Outcome(action.number, at, f"All of {source.key} is now in this tree. {rest}")


def move_into(
    document: Document,
    branch: Spot,
    at: Spot,
    where: str,
    seen: Mapping[str, int],
    *,
    by: User,
    types: Mapping[str, str] | None = None,
) -> Outcome:
    """From this document or any other."""
    with drafting(document, by, seen, types) as draft:
        if not branch.gate or draft.is_own_gate(branch.gate):
            move(draft, branch, at, where)
        else:
            source = draft.case.documents[draft.row(branch.gate).document]
            with drafting(source, by) as taking:
                position = taking.position(branch)
                del taking.inputs(branch.gate)[position]
            if leaving := _leaving(taking, branch, whole=False):
                rehome(source, leaving, document, by=by)
            attach(draft, branch.key, at, where, is_new_gate=branch.key in leaving and taking.is_own_gate(branch.key))
            draft.outcome.message = f"Moved {branch.key} here from {source.key}."
    return draft.outcome
