from django.urls import path

from assessments.reports.api import reports

urlpatterns = [path("projects/<slug:slug>/letterhead/", reports.ProjectLetterhead.as_view())]
