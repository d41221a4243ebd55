from django.urls import path

from assessments.assumptions import views

urlpatterns = [
    path("assumptions/", views.assumptions, name="assumptions"),
    path("assumptions/start/", views.start, name="assumptions-start"),
]
