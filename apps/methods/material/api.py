"""The material's routes under /api/v1/."""

from django.urls import path
from rest_framework.routers import SimpleRouter

from apps.methods.material.sources.api import Sets, Source, Trends
from apps.methods.material.specifications.views import SpecificationViewSet

router = SimpleRouter(use_regex_path=False)
router.register("specifications", SpecificationViewSet)

urlpatterns = [
    *router.urls,
    path("material-source/", Source.as_view(), name="material-source"),
    path("material-source/trends/", Trends.as_view(), name="material-trends"),
    path("material-source/sets/", Sets.as_view(), name="material-sets"),
]
