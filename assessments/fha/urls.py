from django.urls import path

from assessments.fha import views

urlpatterns = [
    path("d/<slug:key>/coverage/answer/", views.answer_cells, name="fha-answer-cells"),
    path("d/<slug:key>/hazard/generic/", views.add_checklist, name="fha-checklist"),
    path("d/<slug:key>/compare/copy/", views.start_from, name="fha-start-from"),
]
