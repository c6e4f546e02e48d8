from django.urls import path

from apps.overview import views

app_name = "overview"

urlpatterns = [
    path("", views.home, name="home"),
    path("work/<slug:key>/", views.queue, name="queue"),
    path("withdrawn-reports/", views.warnings, name="warnings"),
    path("month/", views.month_page, name="month"),
    path("month/in-brief/", views.month_in_brief, name="month-in-brief"),
    path("month/tests/", views.month_tests, name="month-tests"),
    path("help/", views.guide, name="help"),
    path("notices/", views.notice_list, name="notices"),
    path("notices/count/", views.bell, name="bell"),
    path("projects/<int:pk>/progress/", views.project_progress, name="progress"),
    path("search/", views.search, name="search"),
]
