from django.urls import path

from fmea import views
from fmea.parts import views as part_views

urlpatterns = [
    path("d/<key>/fmes/sources/", views.summarise, name="fmes-summarise"),
    path("d/<key>/fmes/missing-rows/", views.add_missing_rows, name="fmes-add-rows"),
    path("d/<key>/fmea/fmes/", views.start_fmes, name="fmea-start-fmes"),
    path("d/<key>/fmea/copy/", views.copy, name="fmea-copy"),
    path("d/<key>/fmea/bill/", part_views.import_bill, name="fmea-bill"),
    path("d/<key>/fmea/parts/", part_views.apply_bill, name="fmea-apply-bill"),
    path("d/<key>/fmea/scale/", views.tailor_scale, name="fmea-tailor-scale"),
    path("d/<key>/fmea/diagrams/", views.attach_diagram, name="fmea-attach-diagram"),
    path("d/<key>/fmea/diagrams/<diagram>/remove/", views.remove_diagram, name="fmea-remove-diagram"),
]
