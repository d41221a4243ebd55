from django.urls import path

from assessments.systems import views
from assessments.systems.home import views as home
from assessments.systems.impact.views import impact
from assessments.systems.reqif import views as reqif
from assessments.systems.trace import views as trace

urlpatterns = [
    path("", home.home, name="project"),
    path("overview/findings/", home.findings, name="project-findings"),
    path("impact/", impact, name="impact"),
    path("trace/", trace.matrix, name="trace"),
    path("trace/<slug:name>/", trace.matrix, name="trace-matrix"),
    path("trace/<slug:name>/gaps/", trace.matrix, {"gaps_only": True}, name="trace-gaps"),
    path("trace/<slug:name>/export.<slug:suffix>", trace.export, name="trace-export"),
    path("r/<slug:key>/trace/", trace.graph, name="trace-graph"),
    path("d/<slug:key>/verdicts/take-in/", views.take_in, name="take-in"),
    path("d/<slug:key>/proposals/<slug:step>/", views.propose, name="propose"),
    path("d/<slug:key>/budgets/allocate/", views.allocate, name="allocate"),
    path("d/<slug:key>/requirement/reqif/", reqif.exchange, name="reqif"),
    path("d/<slug:key>/requirement/reqif/export/", reqif.export, name="reqif-export"),
]
