from django.urls import path

from assessments.documents.exchange import views

urlpatterns = [
    path("import/<kind>/", views.import_new, name="import"),
    path("d/<key>/import/<type_name>/", views.import_update, name="import-update"),
    path("d/<key>/export/<slug:type_name>.<suffix>", views.export, name="export"),
]
