from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from assessments.projects.access import signed_in


def projects(request: HttpRequest) -> HttpResponse:
    memberships = signed_in(request).memberships.select_related("project").order_by("project__name")
    return render(request, "projects/list.html", {"memberships": memberships})
