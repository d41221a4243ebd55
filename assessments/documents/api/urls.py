from django.urls import path

from assessments.documents.api import documents, edits, records

PROJECT = "projects/<slug:slug>/"
DOCUMENT = PROJECT + "documents/<slug:key>/"

urlpatterns = [
    path("kinds/", documents.Kinds.as_view()),
    path(PROJECT + "profile/", documents.ProjectProfile.as_view()),
    path(PROJECT + "documents/", documents.Documents.as_view()),
    path(PROJECT + "imports/", documents.Imports.as_view()),
    path(PROJECT + "records/<slug:key>/", records.OneRecord.as_view()),
    path(PROJECT + "undo/", edits.Undo.as_view()),
    path(DOCUMENT, documents.OneDocument.as_view()),
    path(DOCUMENT + "edits/", edits.Edits.as_view()),
    path(DOCUMENT + "records/", records.Records.as_view()),
    path(DOCUMENT + "findings/", records.Findings.as_view()),
    path(DOCUMENT + "calculation/", records.DocumentCalculation.as_view()),
    path(DOCUMENT + "history/", records.History.as_view()),
]
