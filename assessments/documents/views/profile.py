"""The project's settings. They are here because a change of the profile outdates calculations."""

import json
from collections.abc import Mapping

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from assessments.documents.database.actions import acting
from assessments.documents.services.clashes import Cell, changed_in_form, refuse_clashes
from assessments.documents.services.covers import plain
from assessments.documents.services.lifecycle import change_profile
from assessments.documents.views.access import project_view
from assessments.projects.access import has_role, profile_role, signed_in, whole_number
from assessments.projects.forms import MissionForm, ProfileForm, ProjectForm, cleaned
from assessments.projects.models import Project
from assessments.projects.services import describe_project
from assessments.sheets.figures import exact


@project_view
def profile(request: HttpRequest, project: Project) -> HttpResponse:
    user = signed_in(request)
    if request.method == "POST":
        with acting(project, user, role=profile_role(project)) as action:
            sent, version = request.POST.dict(), whole_number(request.POST.get("version"))
            if "seen" in sent:
                sent, version = _merged(action.project, sent), action.project.profile_version
            given = cleaned(ProjectForm(sent))
            if not project.copy_of_id:
                describe_project(project, name=given["name"], description=given["description"], by=user)
            change_profile(project, ProfileForm(sent).profile(action.project.profile), version=version, by=user)
        messages.success(request, "The settings are stored, and whatever depends on them is calculated again.")
        return redirect("profile", project.slug)
    context = {
        "project": project,
        "project_form": ProjectForm(initial={"name": project.name, "description": project.description}),
        "form": ProfileForm.showing(project.profile),
        "missions": MissionForm.showing(project.profile),
        "seen": json.dumps({name: text for name, (_, text) in _fields(project).items()}),
        "is_administrator": has_role(project, user, profile_role(project)),
    }
    return render(request, "projects/profile.html", context)


def _fields(project: Project) -> dict[str, tuple[str, str]]:
    """Each field's label, and the text that the page shows in it."""
    fields = {"name": ("Name", plain(project.name)), "description": ("Description", plain(project.description))}
    fields |= {one.name: (str(one.label), plain(one.value())) for one in ProfileForm.showing(project.profile)}
    for at, form in enumerate(MissionForm.showing(project.profile), 2):
        fields |= {one.html_name: (f"{one.label} of mission {at}", plain(one.value())) for one in form}
    for rule in project.profile.rules:
        objective = exact(rule.objective_per_flight_hour) if rule.objective_per_flight_hour else ""
        fields[f"objective_{rule.classification}"] = (f"Objective for {rule.label}", objective)
        fields[f"level_{rule.classification}"] = (f"Assurance level for {rule.label}", rule.assurance_level)
    return fields


def _merged(project: Project, sent: Mapping[str, str]) -> dict[str, str]:
    """What is stored, with the fields that the user has changed."""
    fields = _fields(project)
    changed, seen = changed_in_form({name: plain(sent[name]) for name in fields if name in sent}, sent["seen"])
    cells = (Cell(name, fields[name][0], seen[name], fields[name][1], text) for name, text in changed.items())
    refuse_clashes([("the settings", project.changes.filter(document=None, verb="changed"), cells)])
    return {name: text for name, (_, text) in fields.items()} | changed
