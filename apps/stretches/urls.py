from django.urls import path

from apps.stretches import views

app_name = "stretches"

urlpatterns = [
    path("stretches/", views.stretches, name="list"),
    path("stretches/<int:pk>/", views.stretch, name="stretch"),
    path("work-items/<int:item_pk>/stretches/new/", views.new, name="new"),
]
