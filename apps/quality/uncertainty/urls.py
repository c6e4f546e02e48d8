from django.urls import path

from apps.quality.uncertainty import views

app_name = "uncertainty"
urlpatterns = [
    path("quality/budgets/", views.budgets, name="list"),
    path("quality/budgets/new/", views.new, name="new"),
    path("quality/budgets/<int:pk>/", views.budget, name="budget"),
    path("quality/budgets/<int:pk>/figure/", views.figure, {"part": "figures"}, name="figure"),
    path("quality/budgets/<int:pk>/figure/remove/", views.remove, {"part": "figures"}, name="remove-figure"),
    path("quality/budgets/<int:pk>/input/", views.figure, {"part": "inputs"}, name="input"),
    path("quality/budgets/<int:pk>/input/remove/", views.remove, {"part": "inputs"}, name="remove-input"),
    path("quality/budgets/<int:pk>/approve/", views.approve, name="approve"),
    path("quality/budgets/<int:pk>/withdraw/", views.withdraw, name="withdraw"),
]
