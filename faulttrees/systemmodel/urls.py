from django.urls import path

from faulttrees.systemmodel import views
from faulttrees.systemmodel.diagram.views import change_diagram

urlpatterns = [
    path("d/<slug:key>/system/diagram/", change_diagram, name="system-diagram"),
    path("d/<slug:key>/system/model.toml", views.export_text, name="system-text"),
    path("d/<slug:key>/system/assess/", views.start_assessment, name="system-assess"),
    path("d/<slug:key>/system/trees/", views.update_trees, name="system-trees"),
    path("d/<slug:key>/system/library/", views.add_type, name="system-library"),
    path("d/<slug:key>/system/group/", views.add_group, name="system-group"),
]
