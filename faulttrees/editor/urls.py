from django.urls import path

from faulttrees.editor import views

urlpatterns = [
    path("d/<slug:key>/drawing/show/", views.show, name="drawing-show"),
    path("d/<slug:key>/drawing/change/", views.change, name="drawing-change"),
    path("d/<slug:key>/drawing/figures/", views.figures, name="drawing-figures"),
    path("d/<slug:key>/drawing/find/", views.find, name="drawing-find"),
    path("d/<slug:key>/drawing/download/", views.download, name="drawing-download"),
]
