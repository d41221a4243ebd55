from django.urls import path

from assessments.signoff.api import reviews

DOCUMENT = "projects/<slug:slug>/documents/<slug:key>/"
REVIEW = "projects/<slug:slug>/reviews/<int:number>/"

urlpatterns = [
    path(DOCUMENT + "submission/", reviews.Plan.as_view()),
    path(DOCUMENT + "submit/", reviews.Submit.as_view()),
    path(DOCUMENT + "reports/<int:number>/", reviews.ReleasedReport.as_view()),
    path("projects/<slug:slug>/reviews/", reviews.Reviews.as_view()),
    path(REVIEW, reviews.OneReview.as_view()),
    path(REVIEW + "sign/", reviews.Sign.as_view()),
    path(REVIEW + "return/", reviews.Return.as_view()),
    path(REVIEW + "withdraw/", reviews.Withdraw.as_view()),
    path(REVIEW + "snapshots/<slug:key>/", reviews.Snapshot.as_view()),
]
