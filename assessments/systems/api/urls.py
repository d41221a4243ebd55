from django.urls import path

from assessments.systems.api import tracing
from assessments.systems.api.objectives import Objectives

urlpatterns = [
    path("projects/<slug:slug>/objectives/", Objectives.as_view()),
    path("projects/<slug:slug>/trace/<slug:name>/", tracing.TraceMatrix.as_view()),
    path("projects/<slug:slug>/records/<slug:key>/trace/", tracing.RecordTrace.as_view()),
    path("projects/<slug:slug>/impact/", tracing.Impact.as_view()),
]
