from django.urls import path

from assessments.documents.api import edits

urlpatterns = [
    path("projects/<slug:slug>/documents/<slug:key>/edits/", edits.Edits.as_view()),
    path("projects/<slug:slug>/undo/", edits.Undo.as_view()),
]
