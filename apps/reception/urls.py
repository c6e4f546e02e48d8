from django.urls import path

from apps.reception import views

app_name = "reception"

urlpatterns = [
    path("", views.samples, name="samples"),
    path("new/", views.register, name="register"),
    path("new/implied/", views.implied_cells, name="implied-cells"),
    path("work-items/", views.work_items, name="work-items"),
    path("receipt/", views.receipt, name="receipt"),
    path("minute/", views.minute, name="minute"),
    path("test-sets/", views.test_sets, name="test-sets"),
    path("test-sets/new/", views.edit_test_set, name="new-test-set"),
    path("test-sets/<int:pk>/", views.edit_test_set, name="edit-test-set"),
    path("<int:pk>/", views.sample, name="sample"),
    path("<int:pk>/edit/", views.edit_sample, name="edit-sample"),
    path("<int:pk>/cancel/", views.cancel, name="cancel"),
    path("<int:pk>/soil/", views.edit_soil, name="edit-soil"),
    path("<int:pk>/tests/", views.add_test, name="add-test"),
]
