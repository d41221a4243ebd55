from django.urls import path

from assessments.commoncause import views

urlpatterns = [
    path("d/<slug:key>/common-cause/add/<slug:step>/", views.take_step, name="common-cause-step"),
    path("d/<slug:key>/common-cause/confirm/<slug:record>/", views.confirm, name="common-cause-confirm"),
    path("d/<slug:key>/claims/<slug:subject>/decide/", views.decide, name="claim-decide"),
    path("d/<slug:key>/claims/<slug:subject>/answer/", views.answer, name="claim-answer"),
]
