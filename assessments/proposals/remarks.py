"""Whom a comment on a whole proposal is for. Mentions are read from its text, so an archive need not hold them."""

from itertools import groupby, takewhile

from django.db.models import Q

from assessments.documents.services.comments import mentions
from assessments.projects.mail import mail
from assessments.projects.models import Project, Role, User
from assessments.proposals.models import Proposal, Remark
from assessments.signoff.inbox import Waiting


def _is_for(remark: Remark, user: User) -> bool:
    return user.pk != remark.user_id and (user.pk == remark.proposal.author_id or mentions(remark.text, user))


def _address(proposal: Proposal) -> str:
    return f"{proposal.get_absolute_url()}#discussion"


def tell_of(remark: Remark) -> None:
    proposal = remark.proposal
    members = proposal.project.memberships.exclude(role=Role.SUPPLIER).select_related("user")
    told = [one.user for one in members if proposal.is_open and _is_for(remark, one.user)]
    mail(told, f"{remark.user_name} comments on the proposal “{proposal.name}”", _address(proposal))


def unanswered_remarks(user: User, project: Project) -> list[Waiting]:
    """Of each open proposal, the last that is for this person, unless they have commented since."""
    side = Q(proposal__copy=project) if project.copy_of_id else Q(proposal__project=project)
    remarks = Remark.objects.filter(side, proposal__state=Proposal.State.OPEN)
    newest_first = remarks.select_related("proposal__project", "proposal__copy").order_by("proposal", "-id")
    found = []
    for proposal, some in groupby(newest_first, lambda one: one.proposal):
        since = takewhile(lambda one: one.user_id != user.pk, some)
        if remark := next((one for one in since if _is_for(one, user)), None):
            title = f"{remark.user_name} on the proposal “{proposal.name}”: {remark.text}"
            found.append(Waiting("Answer", title, _address(proposal)))
    return found
