from django.urls import path

from apps.methods.material.sources import views as sources
from apps.methods.material.specifications import views as specifications

app_name = "material"

urlpatterns = [
    path("specifications/", specifications.specifications, name="specifications"),
    path("specifications/new/", specifications.edit_specification, name="new-specification"),
    path("specifications/<int:pk>/", specifications.specification, name="specification"),
    path("specifications/<int:pk>/edit/", specifications.edit_specification, name="edit-specification"),
    path("material-source/", sources.source, name="source"),
    path("material-sources/due/", sources.due, name="due"),
    path("projects/<int:pk>/material-sources/", sources.of_project, name="of-project"),
]
