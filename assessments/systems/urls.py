from django.urls import path

from assessments.systems import views
from assessments.systems.home import views as home

urlpatterns = [
    path("", home.home, name="project"),
    path("overview/findings/", home.findings, name="project-findings"),
    path("d/<slug:key>/verdicts/take-in/", views.take_in, name="take-in"),
    path("d/<slug:key>/proposals/<slug:step>/", views.propose, name="propose"),
    path("d/<slug:key>/budgets/allocate/", views.allocate, name="allocate"),
]
