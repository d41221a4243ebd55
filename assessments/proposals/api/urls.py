from django.urls import path

from assessments.proposals.api import proposals

ONE = "projects/<slug:slug>/proposals/<slug:proposal>/"

urlpatterns = [
    path("projects/<slug:slug>/proposals/", proposals.Proposals.as_view()),
    path(ONE, proposals.OneProposal.as_view()),
    path(f"{ONE}merge/", proposals.Merging.as_view()),
    path(f"{ONE}take-in/", proposals.TakingIn.as_view()),
    path(f"{ONE}close/", proposals.Closing.as_view()),
    path(f"{ONE}reopen/", proposals.Reopening.as_view()),
    path(f"{ONE}comments/", proposals.Remarks.as_view()),
    path(f"{ONE}conflicts/<slug:conflict>/", proposals.Settling.as_view()),
]
