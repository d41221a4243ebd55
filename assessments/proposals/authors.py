"""A proposal's authors enter the project's history with its merge, so they cannot approve what they have written."""

from collections import defaultdict
from collections.abc import Collection

from assessments.documents.database.actions import Action, recall_editors
from assessments.documents.models import Change, Document
from assessments.projects.access import has_role
from assessments.projects.models import Role, User
from assessments.proposals.conflicts import SETTLED
from assessments.proposals.models import Proposal


def _authors(proposal: Proposal, action: Action, regenerated: Collection[str]) -> dict[Document, set[int]]:
    written = proposal.copy.changes.exclude(verb__in=Change.PROCEDURAL).exclude(action__in=proposal.taken_in)
    inherited = proposal.copy.documents.exclude(inherited_editors=None).values_list("key", "inherited_editors")
    # By record too, since the project may have handed one to another document.
    keyed = (written.values_list(name, "user").distinct() for name in ("document__key", "record_key"))
    of_key: dict[str, set[int]] = defaultdict(set)
    of_document: dict[int | None, set[int]] = defaultdict(set)
    for key, user in (pair for pairs in (*keyed, inherited) for pair in pairs):
        of_key[key].add(user)
    for change in (one for one in action.changes if one.record_key):
        of_document[change.document_id] |= of_key[change.record_key]
    everyone, found = {user for users in of_key.values() for user in users}, {}
    for document in (one for one in action.project.documents.all() if one.key in action.changed):
        own = of_key[document.key] | of_document[document.pk]
        # What no author has changed there is generated from what they have.
        found[document] = own if own and document.key not in regenerated else everyone
    return found


def carry_authors(proposal: Proposal, action: Action, regenerated: Collection[str]) -> None:
    """As lines of the history, which still count after a withdrawn release or the undoing of a discard."""
    authors = _authors(proposal, action, regenerated)
    users = User.objects.in_bulk({user for some in authors.values() for user in some})
    same = {"project": action.project, "action": action.number, "at": action.at, "verb": Change.Verb.CHANGED}
    Change.objects.bulk_create(
        Change(**same, document=document, user=users[one], user_name=str(users[one]), reason=f"In “{proposal.name}”")
        for document, some in authors.items()
        for one in sorted(some - {action.user.pk})
    )
    # Settling a conflict can bring back a draft that the project has discarded.
    settled = list(proposal.copy.changes.filter(reason=SETTLED).values_list("document__key", flat=True).distinct())
    discards = action.project.changes.filter(verb=Change.Verb.DISCARDED, at__gt=proposal.opened_at)
    for number in discards.filter(document__key__in=action.changed.intersection(settled)).values_list("action"):
        recall_editors(action.project, *number)


def carry_signers(proposal: Proposal, action: Action) -> None:
    """Of the documents that the merge has made."""
    made = {one.document_id for one in action.changes if one.verb == Change.Verb.ADDED and not one.record_key}
    keys = [one.key for one in action.project.documents.all() if one.pk in made]
    for one in proposal.copy.documents.filter(key__in=keys):
        if has_role(action.project, one.owner, Role.ANALYST):
            signers = {"owner": one.owner_id, "approver": one.approver_id, "authorizer": one.authorizer_id}
            action.project.documents.filter(key=one.key).update(**signers)
