from django.urls import path

from assessments.reports import views

urlpatterns = [path("settings/reports/", views.letterhead, name="letterhead")]
