from django.urls import path

from faulttrees.systemmodel import views

urlpatterns = [
    path("d/<slug:key>/system/model.toml", views.export_text, name="system-text"),
    path("d/<slug:key>/system/trees/", views.update_trees, name="system-trees"),
]
