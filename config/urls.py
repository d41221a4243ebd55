from django.contrib.auth.decorators import login_not_required
from django.db import connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView

from assessments.signoff.views.proof import import_archive

WITHIN_A_PROJECT = [
    "assessments.systems",
    "assessments.commoncause",
    "assessments.fha",
    "assessments.signoff",
    "assessments.reports",
    "fmea",
    "faulttrees",
    "markov",
    "assessments.documents.exchange",
    "assessments.documents.grid",
    "assessments.documents",
]
API = ["assessments.projects", "assessments.documents", "assessments.signoff", "assessments.systems"]


@login_not_required
def healthz(request: HttpRequest) -> HttpResponse:
    connection.ensure_connection()
    return JsonResponse({"status": "ok"})


urlpatterns = [
    path("healthz", healthz),
    path("accounts/", include("allauth.urls")),
    path("api/schema/", SpectacularAPIView.as_view()),
    *(path("api/v1/", include(f"{app}.api.urls")) for app in API),
    path("projects/import/", import_archive, name="import-project"),
    path("", include("assessments.projects.urls")),
    *(path("p/<slug:slug>/", include(f"{app}.urls")) for app in WITHIN_A_PROJECT),
]
