"""The page on which a comment or a finding is given to a member."""

from datetime import date

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from assessments.documents.core.blocks import Form, Group, Heading, Part, Text
from assessments.documents.core.controls import Button, Input, Select
from assessments.documents.core.words import Reference, Sentence, Span, labelled
from assessments.documents.models import Document, Thread
from assessments.documents.services import assigning
from assessments.documents.views.access import document_view, project_view
from assessments.documents.views.pages import BlockPage
from assessments.projects.access import signed_in, user_named
from assessments.projects.errors import Refused
from assessments.projects.models import Project, User
from assessments.sheets.columns import Day


@project_view
@require_http_methods(["GET", "POST"])
def assign_thread(request: HttpRequest, project: Project, thread_id: int) -> HttpResponse:
    thread = get_object_or_404(Thread, document__project=project, document__deleted=False, pk=thread_id)
    back = reverse("thread", args=[project.slug, thread.pk])
    if request.method == "GET":
        return _page(request, thread.document, thread.record_key, thread.comments.earliest("id").text, thread, back)
    assigning.assign(thread, *_chosen(request), by=signed_in(request))
    return redirect(back)


@document_view
@require_http_methods(["GET", "POST"])
def assign_finding(request: HttpRequest, document: Document, finding_id: str) -> HttpResponse:
    back = reverse("document-tab", args=[document.project.slug, document.key, "findings"])
    if request.method == "GET":
        finding = assigning.finding_of(document, finding_id)
        thread = document.threads.filter(finding_id=finding_id, resolved_by="").first()
        return _page(request, document, finding.record or document.key, finding.message, thread, back)
    assigning.assign_finding(document, finding_id, *_chosen(request), by=signed_in(request))
    return redirect(back)


def _chosen(request: HttpRequest) -> tuple[User | None, date | None]:
    try:
        due = Day("due", "Due").parse(request.POST.get("due"))
    except ValueError as fault:
        raise Refused(str(fault)) from None
    return user_named(request.POST.get("assignee", "")), date.fromisoformat(due) if due else None


def _page(request: HttpRequest, document: Document, key: str, text: str, thread: Thread | None, back: str) -> BlockPage:
    people = [
        ("", "Nobody"),
        *sorted(((one.username, str(one)) for one in assigning.possible_assignees(document)), key=lambda one: one[1]),
    ]
    chosen, due = (thread.assignee and thread.assignee.username, thread.due) if thread else (None, None)
    fields = [
        labelled("To", Select("assignee", people, chosen or "")),
        labelled("Due", Input("due", str(due or ""), type="date")),
    ]
    buttons = Group([Button("Give", style="primary"), Span("Cancel", "button quiet", address=back)], "row")
    parts: list[Part] = [
        Heading("Give this to a member", 1),
        Text([Reference(key), " ", Span(text if thread else Sentence(text), "prose")]),
        Form(request.path, [Group(list(fields), "columns"), buttons]),
    ]
    context = {"project": document.project, "title": "Give this to a member"}
    return BlockPage(request, "documents/page.html", context, [Group(parts, "page narrow")])
