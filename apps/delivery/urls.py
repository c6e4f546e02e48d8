from django.urls import path

from apps.delivery import link, views

app_name = "delivery"
urlpatterns = [
    path("deliveries/", views.deliveries, name="list"),
    path("deliveries/choose/", views.choose, name="choose"),
    path("deliveries/new/", views.new, name="new"),
    path("deliveries/<int:pk>/", views.delivery, name="delivery"),
    path("deliveries/<int:pk>/revoke/", views.revoke, name="revoke"),
    path("deliveries/<int:pk>/mail-again/", views.mail_again, name="mail-again"),
    path("deliveries/<int:pk>/told/", views.told, name="told"),
    path("d/<slug:token>/", link.page, name="link"),
    path("d/<slug:token>/all/", link.download, name="download-all"),
    path("d/<slug:token>/<int:pk>/", link.download, name="download"),
]
