from django.urls import path

from apps.requests.views import pages, schedule

app_name = "requests"

urlpatterns = [
    path("", pages.requests, name="list"),
    path("new/", pages.edit, name="new"),
    path("schedule/", schedule.day, name="schedule"),
    path("schedule/mine/", schedule.mine, name="mine"),
    path("<int:pk>/", pages.detail, name="request"),
    path("<int:pk>/edit/", pages.edit, name="edit"),
    path("<int:pk>/schedule/", schedule.plan, name="plan"),
    path("<int:pk>/open/", pages.open_sheets, name="open"),
    path("<int:pk>/cancel/", pages.cancel, name="cancel"),
    path("<int:pk>/decline/", pages.decline, name="decline"),
    path("<int:pk>/pdf/", pages.paper, name="paper"),
]
