from django.urls import path

from assessments.projects.api import projects

urlpatterns = [
    path("projects/", projects.Projects.as_view()),
    path("projects/<slug:slug>/", projects.OneProject.as_view()),
    path("projects/<slug:slug>/members/", projects.Members.as_view()),
    path("projects/<slug:slug>/members/<str:username>/", projects.OneMember.as_view()),
    path("projects/<slug:slug>/invitations/", projects.Invitations.as_view()),
]
