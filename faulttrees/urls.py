from django.urls import include, path

from faulttrees.pages import views

urlpatterns = [
    path("", include("faulttrees.editor.urls")),
    path("d/<slug:key>/tree/table.<slug:suffix>", views.export_table, name="tree-table"),
    path("d/<slug:key>/tree/open-psa.xml", views.export_open_psa, name="tree-open-psa"),
    path("d/<slug:key>/tree/ftap.ftp", views.export_ftap, name="tree-ftap"),
    path("d/<slug:key>/tree/ftap.zip", views.export_for_cafta, name="tree-cafta"),
    path("d/<slug:key>/tree/convert/", views.convert, name="tree-convert"),
    path("d/<slug:key>/studies/keep/", views.keep_study, name="study-keep"),
    path("d/<slug:key>/studies/<int:job_id>/cancel/", views.cancel_study, name="study-cancel"),
    path("d/<slug:key>/studies/<int:job_id>/repeat/", views.repeat_study, name="study-repeat"),
]
