from django.urls import path

from assessments.documents.grid import views

urlpatterns = [
    path("d/<key>/grid/<type_name>/rows/", views.rows, name="grid-rows"),
    path("d/<key>/grid/<type_name>/worked/", views.worked, name="grid-worked"),
    path("d/<key>/grid/<type_name>/suggestions/", views.suggestions, name="grid-suggestions"),
    path("d/<key>/grid/<type_name>/columns/", views.add_column, name="grid-add-column"),
    path("d/<key>/grid/<type_name>/columns/change/", views.change_column, name="grid-change-column"),
    path("d/<key>/grid/<type_name>/columns/remove/", views.remove_column, name="grid-remove-column"),
]
