from django.urls import path

from apps.samples import views

app_name = "samples"

urlpatterns = [
    path("clients/", views.clients, name="clients"),
    path("clients/new/", views.edit_client, name="new-client"),
    path("clients/<int:pk>/", views.client, name="client"),
    path("clients/<int:pk>/edit/", views.edit_client, name="edit-client"),
    path("projects/", views.projects, name="projects"),
    path("projects/new/", views.edit_project, name="new-project"),
    path("projects/<int:pk>/", views.project, name="project"),
    path("projects/<int:pk>/edit/", views.edit_project, name="edit-project"),
    path("projects/<int:project_pk>/work-items/new/", views.edit_work_item, name="new-work-item"),
    path("projects/<int:project_pk>/work-items/<int:pk>/", views.edit_work_item, name="edit-work-item"),
]
