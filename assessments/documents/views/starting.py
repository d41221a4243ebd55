"""A new project, and what it starts from."""

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from assessments.documents.core import registry
from assessments.documents.services.lifecycle import LONGEST_TITLE, create_document
from assessments.documents.views.access import project_view
from assessments.documents.views.imports import formats_of
from assessments.projects.access import require_role, signed_in
from assessments.projects.errors import Refused
from assessments.projects.forms import ProfileForm, ProjectForm, cleaned
from assessments.projects.models import Project, Role
from assessments.projects.services import create_project

FILES = "files"
# The others are the kinds of the first document.
STARTS = {
    "": ("An empty project", "Its home says what to do first."),
    "fha": ("An FHA", "List and classify the failure conditions."),
    "system_model": ("A system model", "Draw the blocks, and generate the trees."),
    FILES: ("Existing files", "Import worksheets, trees and models."),
}


def new_project(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        context = {"project_form": ProjectForm(), "form": ProfileForm(), "starts": STARTS}
        return render(request, "projects/new.html", context)
    given, start, user = cleaned(ProjectForm(request.POST)), request.POST.get("start", ""), signed_in(request)
    if start not in STARTS:
        raise Refused(f"A project cannot start from “{start}”. There are: {', '.join(filter(None, STARTS))}.")
    with transaction.atomic():
        project = create_project(**given, profile=ProfileForm(request.POST).profile(), by=user)
        if start in registry.KINDS:
            return redirect(create_document(project, start, title=project.name[:LONGEST_TITLE], by=user))
    return redirect("import-files", project.slug) if start == FILES else redirect(project)


@project_view
def import_files(request: HttpRequest, project: Project) -> HttpResponse:
    require_role(project, signed_in(request), Role.ANALYST)
    kinds = [(kind, formats_of(kind)) for kind in registry.kinds_in_order()]
    return render(request, "documents/exchange/kinds.html", {"project": project, "kinds": kinds})
