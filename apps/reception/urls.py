from django.urls import path

from apps.reception import views

app_name = "reception"

urlpatterns = [
    path("", views.samples, name="samples"),
    path("new/", views.register, name="register"),
    path("work-items/", views.work_items, name="work-items"),
    path("<int:pk>/", views.sample, name="sample"),
    path("<int:pk>/edit/", views.edit_sample, name="edit-sample"),
    path("<int:pk>/soil/", views.edit_soil, name="edit-soil"),
    path("<int:pk>/tests/", views.add_test, name="add-test"),
]
