"""The list, the comparison and the trade study."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import wraps
from typing import Any
from urllib.parse import urlencode

from django.db.models import Max
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from assessments.documents.core.blocks import Form, Group, Heading, Markup, Part, Text, as_blocks
from assessments.documents.core.controls import Input, hidden
from assessments.documents.core.html import Html, Links
from assessments.documents.core.identifiers import sentence_pattern
from assessments.documents.core.words import Label, Span
from assessments.documents.database.batches import batches
from assessments.documents.models import Record
from assessments.documents.views.access import View, project_view
from assessments.documents.views.attachments import download
from assessments.documents.views.identifiers import with_identifiers
from assessments.documents.views.pages import BlockPage
from assessments.documents.views.pulse import Stamp, stamp_of_all
from assessments.projects.access import has_role, open_to_suppliers, signed_in
from assessments.projects.errors import Refused
from assessments.projects.models import Project, Role, User
from assessments.proposals.comparison import compare
from assessments.proposals.consequences import Consequences
from assessments.proposals.models import Proposal, Remark, TrialCopy
from assessments.proposals.pages import printing, state
from assessments.proposals.pages.changes import cell_blocks, drawing_blocks, merged_cell_blocks
from assessments.proposals.pages.consequences import consequence_blocks, finding_blocks
from assessments.proposals.pages.discussion import discussion_blocks
from assessments.proposals.pages.listing import list_blocks
from assessments.proposals.pages.trade import trade_blocks
from assessments.proposals.pages.verdicts import verdict_blocks
from assessments.proposals.trade import Trade

SECONDS_FOR_FINDINGS = 2
MOST_OPTIONS = 8
_TRADE_FILES = {"xlsx": "Excel", "pdf": "PDF", "docx": "Word"}


def proposal_view(view: View) -> View:
    @project_view
    @wraps(view)
    def with_proposal(request: HttpRequest, project: Project, proposal: str, **parts: Any) -> Any:
        proposals = project.original.proposals.select_related("project", "copy", "author")
        return view(request, get_object_or_404(proposals, copy__slug=proposal), **parts)

    return with_proposal


def _stamp(project: Project, slugs: Sequence[str]) -> Stamp:
    """Of the project, these proposals and their trial merges. With none named, of the list."""
    proposals = project.proposals.filter(copy__slug__in=slugs)
    actions = dict(proposals.values_list("copy", "copy__last_action")) | {project.pk: project.last_action}
    trials = TrialCopy.objects.filter(proposal__in=proposals).values_list("copy", flat=True)
    remarks = Remark.objects.filter(proposal__in=proposals).aggregate(last=Max("id"))["last"]
    listed = list(project.proposals.values_list("id", "name", "state"))
    return stamp_of_all([*actions, *trials], [sorted(actions.items()), remarks, listed])


@require_safe
@project_view
def pulse(request: HttpRequest, project: Project) -> HttpResponse:
    """In place of the project's own, for the pages that show more than one side."""
    stamp = _stamp(project.original, request.GET.getlist("with")[:MOST_OPTIONS])
    work = {"busy": stamp.busy, "unattended": stamp.unattended, "others": [], "pause": 0, "general": ""}
    return JsonResponse({"stamp": stamp.text, "role": request.role, **work})  # type: ignore[attr-defined]


def _following(request: HttpRequest, project: Project, slugs: Sequence[str]) -> str:
    """The address that the page is to poll. Call it before reading: what happens meanwhile then counts as a change."""
    request.stamp = _stamp(project, slugs).text  # type: ignore[attr-defined]
    return f"{reverse('proposals-pulse', args=[project.slug])}?{urlencode({'with': slugs}, doseq=True)}"


def _linked(parts: Iterable[Part], homes: Sequence[Project]) -> Markup:
    """Each key leads into the first of these that has it. What only a trial merge has generated leads nowhere."""
    blocks, wanted = as_blocks(parts), set[str]()
    addresses: dict[str, str] = {}

    def address(key: str) -> str:
        wanted.add(key)
        return addresses.get(key, "")

    html = Html(Links(address, str, sentence_pattern()))
    html.blocks(blocks)
    for home in homes:
        lacking = sorted(wanted - addresses.keys())
        records = Record.objects.filter(project=home).values_list("key", flat=True)
        keys = [key for some in batches(lacking) for key in records.filter(key__in=some)]
        keys += wanted.intersection(home.documents.present().values_list("key", flat=True)) - addresses.keys()
        start = re.sub("KEY/$", "", reverse("record", args=[home.slug, "KEY"]))
        addresses |= {key: f"{start}{key}/" for key in keys}
    # The middleware knows only the project that the address names.
    return Markup(with_identifiers(html.blocks(blocks), homes[0].slug) if homes[0].copy_of_id else html.blocks(blocks))


def _page(request: HttpRequest, project: Project, title: str, polled: str, parts: Iterable[Part]) -> HttpResponse:
    context = {"project": project, "title": title, "pulse": polled}
    return BlockPage(request, "proposals/page.html", context, [Group(list(parts), "page proposal")])


@require_safe
@project_view
def proposals(request: HttpRequest, project: Project) -> HttpResponse:
    """Opened from a proposal, it stands in that, as the trade study does, so that nobody leaves one unawares."""
    polled = _following(request, project.original, [project.slug] * bool(project.copy_of_id))
    listed = list(list_blocks(project, may_propose=has_role(project.original, signed_in(request), Role.ANALYST)))
    return _page(request, project, "Proposals", polled, [Group(listed, "", {"id": "list", "data-live": request.path})])


def _summary(request: HttpRequest, proposal: Proposal, user: User) -> Iterator[Part]:
    if proposal.state == Proposal.State.MERGED:
        yield from state.head_blocks(proposal, user, printable=True)
        yield from state.merged_blocks(proposal, user)
        return
    comparison = compare(proposal)
    yield from state.head_blocks(proposal, user, printable=not comparison.calculating)
    yield from state.merging_blocks(comparison, user)
    yield from verdict_blocks(comparison)


def _consequences(request: HttpRequest, proposal: Proposal, user: User) -> Iterator[Part]:
    if proposal.state != Proposal.State.MERGED:
        yield from consequence_blocks(Consequences(compare(proposal)))


def _findings(request: HttpRequest, proposal: Proposal, user: User) -> Iterator[Part]:
    if proposal.state != Proposal.State.MERGED:
        yield from finding_blocks(Consequences(compare(proposal)), SECONDS_FOR_FINDINGS)


def _changes(request: HttpRequest, proposal: Proposal, user: User) -> Iterator[Part]:
    rest = None if "all" in request.GET else f"{request.path}?all"
    if proposal.state == Proposal.State.MERGED:
        yield from merged_cell_blocks(proposal.merges.latest("id"), rest)
    elif (comparison := compare(proposal)).documents:
        yield from cell_blocks(comparison, rest)
        yield from drawing_blocks(comparison)


def _discussion(request: HttpRequest, proposal: Proposal, user: User) -> Iterator[Part]:
    return discussion_blocks(proposal)


_PARTS: dict[str, Callable[[HttpRequest, Proposal, User], Iterator[Part]]] = {
    "summary": _summary,
    "consequences": _consequences,
    "findings": _findings,
    "changes": _changes,
    "discussion": _discussion,
}
# These come after the page, so that the verdicts do not wait for them.
_LATER = {"consequences": "Working out what else follows…", "findings": "Checking…", "changes": "Reading the changes…"}


@require_safe
@proposal_view
def comparison(request: HttpRequest, proposal: Proposal) -> HttpResponse:
    # An open one's page stands in the proposal, so that the sidebar does not lead into the project unawares.
    homes = [proposal.copy, proposal.project][proposal.state == Proposal.State.MERGED :]

    def part(name: str) -> Markup:
        return _linked(_PARTS[name](request, proposal, signed_in(request)), homes)

    if (asked := request.GET.get("part", "")) in _PARTS:
        return HttpResponse(part(asked).html)
    polled, query = _following(request, proposal.project, [proposal.slug]), "&all" * ("all" in request.GET)
    parts = [
        Group(
            [Text(_LATER[name], "muted", {"data-unfinished": True}) if name in _LATER else part(name)],
            marks={"id": name, "data-live": f"{request.path}?part={name}{query}"},
        )
        for name in _PARTS
    ]
    side, title = (proposal.copy, "Compare and merge") if proposal.is_open else (proposal.project, proposal.name)
    return _page(request, side, title, polled, parts)


@require_safe
@proposal_view
def analysis(request: HttpRequest, proposal: Proposal, suffix: str) -> HttpResponse:
    content = printing.analysis_file(proposal, suffix, signed_in(request))
    return download(content, f"{proposal.slug}-change-impact.{suffix}")


def _chosen(request: HttpRequest, project: Project) -> tuple[list[Proposal], list[Proposal]]:
    """Those that can be options, and those that are. Unless the address names them, these are the open ones."""
    offered = list(project.proposals.exclude(state=Proposal.State.MERGED).select_related("copy", "project"))
    if "with" not in request.GET:
        return offered, [one for one in offered if one.is_open][-MOST_OPTIONS:]
    return offered, [one for one in offered if one.slug in request.GET.getlist("with")]


@require_safe
@project_view
def trade(request: HttpRequest, project: Project) -> HttpResponse:
    side, project = project, project.original
    offered, chosen = _chosen(request, project)
    left_out, chosen = chosen[MOST_OPTIONS:], chosen[:MOST_OPTIONS]
    slugs = [one.slug for one in chosen]
    polled, study = _following(request, project, slugs), Trade(project, chosen)
    query = urlencode({"with": slugs or [""]}, doseq=True)
    files = [
        Span(label, "button small", address=f"{reverse('trade-file', args=[project.slug, suffix])}?{query}")
        for suffix, label in _TRADE_FILES.items()
        if not study.calculating
    ]
    boxes = [
        Label([Input("with", one.slug, {"id": f"with-{one.slug}"}, "checkbox", one in chosen), " ", one.name, closed])
        for one in offered
        for closed in [" (closed)" * (not one.is_open)]
    ]
    listed = Span("Open a proposal", address=reverse("proposals", args=[side.slug]))
    parts: list[Part] = [
        Group([Heading("Trade study", 1), Group(list(files), "row push")], "row"),
        Form("", [hidden("with", ""), *boxes], "row options", {"data-keeps": True})
        if offered
        else Text([listed, " for each option, and they stand here beside the project."], "muted byline"),
        Text(f"Only {MOST_OPTIONS} proposals can stand side by side.", "notice doubt") if left_out else "",
        _linked(trade_blocks(study), [project, *(one.copy for one in chosen)]),
    ]
    live = Group(parts, marks={"id": "trade", "data-live": f"{request.path}?{query}"})
    return _page(request, side, "Trade study", polled, [live])


@require_safe
@project_view
def trade_file(request: HttpRequest, project: Project, suffix: str) -> HttpResponse:
    if suffix not in (*_TRADE_FILES, "csv"):
        raise Http404
    project = project.original
    _, chosen = _chosen(request, project)
    if unknown := set(request.GET.getlist("with")) - {"", *(one.slug for one in chosen)}:
        raise Refused(f"“{min(unknown)[:60]}” is no open or closed proposal of this project.")
    if len(chosen) > MOST_OPTIONS:
        raise Refused(f"Only {MOST_OPTIONS} proposals can stand side by side.")
    content = printing.trade_file(Trade(project, chosen), suffix, signed_in(request))
    return download(content, f"{project.slug}-trade-study.{suffix}")


@open_to_suppliers
@require_safe
@project_view
def banner(request: HttpRequest, project: Project) -> HttpResponse:
    return render(request, "proposals/banner.html", {"project": project, "here": request.GET.get("at", "")})
