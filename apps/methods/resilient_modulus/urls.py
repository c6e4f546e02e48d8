from django.urls import path

from apps.methods.resilient_modulus import views
from apps.methods.resilient_modulus.comparison import views as comparison

app_name = "resilient_modulus"

urlpatterns = [
    path("recordings/<int:pk>/cycles/", views.cycle, name="cycle"),
    path("api/v1/recordings/<int:pk>/cycles/<int:cycle>/", views.Cycle.as_view(), name="api-cycle"),
    path("resilient-modulus/", comparison.compare, name="compare"),
    path("api/v1/resilient-modulus/", comparison.Comparison.as_view(), name="api-compare"),
]
