from django.urls import path

from faulttrees.api.studies import Study

urlpatterns = [path("projects/<slug:slug>/documents/<slug:key>/studies/<slug:study>/", Study.as_view())]
