from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from assessments.documents.views.access import project_view
from assessments.projects.errors import Refused
from assessments.projects.models import Project
from config.example.roles import SESSION_KEY


@project_view
@require_POST
def switch_role(request: HttpRequest, project: Project) -> HttpResponse:
    if (visit := getattr(request, "example", None)) is None:
        raise Http404
    role, following = request.POST.get("role", ""), request.GET.get("next", "")
    if role and role not in visit.stand_ins:
        raise Refused("The example has no such role.")
    request.session[SESSION_KEY] = role
    home = project.get_absolute_url()
    return redirect(following if following.startswith((home, project.original.get_absolute_url())) else home)
