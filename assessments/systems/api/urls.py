from django.urls import path

from assessments.systems.api.objectives import Objectives

urlpatterns = [path("projects/<slug:slug>/objectives/", Objectives.as_view())]
