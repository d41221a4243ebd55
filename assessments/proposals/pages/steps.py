"""What the buttons of a proposal do."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from assessments.documents.cases.live import LiveCase
from assessments.documents.services.undo import undo
from assessments.documents.views.access import done, project_view
from assessments.projects.access import signed_in
from assessments.projects.errors import Conflict
from assessments.projects.models import Project
from assessments.proposals import opening
from assessments.proposals.conflicts import settle
from assessments.proposals.merges import merge_proposal, take_in
from assessments.proposals.models import Proposal
from assessments.proposals.pages.views import proposal_view
from assessments.proposals.places import same_page
from assessments.systems.impact.views import typed_in
from assessments.systems.impact.what_if import suppose


@project_view
@require_http_methods(["GET", "POST"])
def propose(request: HttpRequest, project: Project) -> HttpResponse:
    if request.method == "GET":
        return render(request, "proposals/propose.html", {"project": project})
    proposal = opening.open_proposal(project, request.POST.get("name", ""), by=signed_in(request))
    return redirect(same_page(request.headers.get("HX-Current-URL", ""), proposal.copy))


@project_view
@require_POST
def keep_preview(request: HttpRequest, project: Project) -> HttpResponse:
    """It has the preview's query."""
    supposed = suppose(LiveCase(project), typed_in(request), request.GET.get("flight_hours", ""))
    return redirect(opening.keep_preview(project, supposed, request.POST.get("name", ""), by=signed_in(request)))


@proposal_view
@require_POST
def merge(request: HttpRequest, proposal: Proposal) -> HttpResponse:
    merge_proposal(proposal, by=signed_in(request), seen=request.POST.get("seen", ""))
    return redirect(proposal)


@proposal_view
@require_POST
def undo_merge(request: HttpRequest, proposal: Proposal) -> HttpResponse:
    if proposal.state != Proposal.State.MERGED:
        raise Conflict(f"This proposal is {proposal.state}, so there is no merge to undo.")
    undo(proposal.project, proposal.merges.latest("id").action, by=signed_in(request))
    messages.success(request, "The merge is undone, and the proposal is open again.")
    return redirect(proposal)


@proposal_view
@require_POST
def take_changes_in(request: HttpRequest, proposal: Proposal) -> HttpResponse:
    take_in(proposal, by=signed_in(request), seen=request.POST.get("seen", ""))
    messages.success(request, "The proposal now starts from the project as it is.")
    return redirect(proposal)


@proposal_view
@require_POST
def close(request: HttpRequest, proposal: Proposal) -> HttpResponse:
    opening.close_proposal(proposal, by=signed_in(request))
    return redirect(proposal)


@proposal_view
@require_POST
def reopen(request: HttpRequest, proposal: Proposal) -> HttpResponse:
    opening.reopen_proposal(proposal, by=signed_in(request))
    return redirect(proposal)


@proposal_view
@require_POST
def describe(request: HttpRequest, proposal: Proposal) -> HttpResponse:
    name, description = request.POST.get("name", ""), request.POST.get("description", "")
    opening.describe_proposal(proposal, name=name, description=description, by=signed_in(request))
    return redirect(proposal)


@proposal_view
@require_POST
def settle_conflict(request: HttpRequest, proposal: Proposal, conflict: str) -> HttpResponse:
    settle(proposal, conflict, request.POST.get("side", ""), by=signed_in(request))
    return done()


@proposal_view
@require_POST
def comment(request: HttpRequest, proposal: Proposal) -> HttpResponse:
    opening.remark_on(proposal, request.POST.get("text", ""), by=signed_in(request))
    return done()
