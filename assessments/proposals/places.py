"""The same page on the other side, and the pages that only a project has."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlsplit

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import Resolver404, resolve
from django.utils.deprecation import MiddlewareMixin

from assessments.documents.core.registry import REGISTER_KEY
from assessments.documents.models import Record
from assessments.projects.access import project_or_404
from assessments.projects.errors import Refused
from assessments.projects.models import Project
from assessments.projects.supplier_scope import supplier_scope, without_supplier_scope
from assessments.proposals.merging.contents import content_changes
from assessments.proposals.models import Proposal

_SIGNING = (
    "Merge first",
    "Nothing is reviewed or signed in a proposal. Merge it, and then submit its documents in the project.",
)
_MEMBERS = ("Members", "A proposal has the members of its project, with the same roles.")
_REPORTS = ("Reports and archive", "A proposal prints with its project's letterhead, and is in its project's archive.")
# By the name of its route: a heading, and why a proposal has no such page.
OF_THE_PROJECT = {
    **dict.fromkeys(("reviews", "submit", "discard", "verify"), _SIGNING),
    **dict.fromkeys(("members", "give-documents"), _MEMBERS),
    **dict.fromkeys(("letterhead", "archive"), _REPORTS),
}
# These read the project as it is, from whichever side they are opened.
_OF_BOTH = ("proposals", "proposal", "trade")
_EDITING = ("new-document", "import", "import-update")
_READ_ONLY = ("Read-only", "This proposal is merged or closed, so nothing can be added to it.")
# A route with any other parameter names something that one side alone has, such as a review or a job.
_SHARED = {"slug", "key", "tab", "name", "page", "kind", "type_name", "study"}


def _has(project: Project, key: str) -> bool:
    if scope := supplier_scope():
        # Their scope is of the side that they are on, and they have the same documents on the other.
        with without_supplier_scope():
            return key in scope.documents and project.documents.present().filter(key=key).exists()
    records = Record.objects.filter(project=project, key=key, document__deleted=False)
    return key == REGISTER_KEY or project.documents.present().filter(key=key).exists() or records.exists()


def same_page(address: str, target: Project) -> str:
    """The target's home page where it has no such page."""
    home = target.get_absolute_url()
    try:
        parts = urlsplit(address)
        found = resolve(parts.path)
    except (Resolver404, ValueError):
        return home
    if not parts.path.startswith("/p/") or found.kwargs.keys() - _SHARED:
        return home
    if target.copy_of_id and found.url_name in (*OF_THE_PROJECT, *_OF_BOTH):
        return home
    if "key" in found.kwargs and not _has(target, found.kwargs["key"]):
        return home
    return home + parts.path.split("/", 3)[3] + f"?{parts.query}" * bool(parts.query)


def lags_on(proposal: Proposal, address: str) -> bool:
    """Whether that page of the proposal lacks changes that the project has made since."""
    try:
        if resolve(urlsplit(address).path).url_name in _OF_BOTH:
            return False
    except (Resolver404, ValueError):
        pass
    project, start = proposal.project, proposal.start_action
    if project.last_action <= start:
        return False
    scope = supplier_scope()
    with without_supplier_scope():
        # A supplier learns only of changes to their own documents.
        return any(scope is None or key in scope.documents for key, _ in content_changes(project, start))


class ProjectPagesMiddleware(MiddlewareMixin):
    """In a proposal, these pages say where to go instead. Their apps know nothing of proposals."""

    def process_view(
        self, request: HttpRequest, view: object, args: object, parts: Mapping[str, Any]
    ) -> HttpResponse | None:
        name = request.resolver_match.url_name if request.resolver_match else ""
        if request.method != "GET" or not (name in OF_THE_PROJECT or name in _EDITING):
            return None
        if not request.user.is_authenticated or not Project.objects.filter(slug=parts["slug"]).exclude(copy_of=None):
            return None
        try:
            project = project_or_404(request, parts["slug"])
        except Refused:
            return None  # the view refuses in its turn
        if name in _EDITING and not project.read_only:
            return None
        title, why = OF_THE_PROJECT.get(name or "", _READ_ONLY)
        return render(request, "proposals/elsewhere.html", {"project": project, "title": title, "why": why})
