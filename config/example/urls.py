from django.urls import path

from config.example import views

urlpatterns = [path("example/role/", views.switch_role, name="example-role")]
