from django.urls import path

from assessments.proposals.pages import steps, views

ONE = "proposals/<slug:proposal>/"

urlpatterns = [
    path("proposals/", views.proposals, name="proposals"),
    path("propose/", steps.propose, name="new-proposal"),
    path("propose/preview/", steps.keep_preview, name="keep-preview"),
    path("pulse/proposals/", views.pulse, name="proposals-pulse"),
    path("banner/", views.banner, name="proposal-banner"),
    path("trade/", views.trade, name="trade"),
    path("trade/study.<slug:suffix>", views.trade_file, name="trade-file"),
    path(ONE, views.comparison, name="proposal"),
    path(f"{ONE}analysis.<slug:suffix>", views.analysis, name="proposal-analysis"),
    path(f"{ONE}merge/", steps.merge, name="proposal-merge"),
    path(f"{ONE}undo/", steps.undo_merge, name="proposal-undo"),
    path(f"{ONE}take-in/", steps.take_changes_in, name="proposal-take-in"),
    path(f"{ONE}close/", steps.close, name="proposal-close"),
    path(f"{ONE}reopen/", steps.reopen, name="proposal-reopen"),
    path(f"{ONE}describe/", steps.describe, name="proposal-describe"),
    path(f"{ONE}comments/", steps.comment, name="proposal-comment"),
    path(f"{ONE}conflicts/<slug:conflict>/", steps.settle_conflict, name="proposal-settle"),
]
