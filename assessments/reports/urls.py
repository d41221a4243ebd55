from django.urls import path

from assessments.reports import views
from assessments.reports.chapters import views as chapters

urlpatterns = [
    path("settings/reports/", views.letterhead, name="letterhead"),
    path("settings/reports/template/", views.word_template, name="word-template"),
    path("settings/reports/template.docx", views.template_file, name="word-template-file"),
    path("d/<slug:key>/chapters/preview/", chapters.preview, name="chapter-preview"),
    path("d/<slug:key>/chapters/citable/", chapters.citable, name="chapter-citable"),
    path("d/<slug:key>/chapters/picture/", chapters.picture, name="chapter-picture"),
    path("d/<slug:key>/chapters/from-introduction/", chapters.from_introduction, name="chapters-from-introduction"),
    path("d/<slug:key>/chapters/from-outline/", chapters.from_outline, name="chapters-from-outline"),
    path("d/<slug:key>/chapters/keep-outline/", chapters.keep_outline, name="outline-keep"),
    path("outlines/delete/", chapters.delete_outline, name="outline-delete"),
]
