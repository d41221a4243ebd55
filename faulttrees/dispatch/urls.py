from django.urls import path

from faulttrees.dispatch import views

urlpatterns = [path("d/<slug:key>/dispatch/cover/", views.cover_assessments, name="dispatch-cover")]
