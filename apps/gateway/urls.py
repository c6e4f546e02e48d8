from django.urls import path

from apps.gateway.views import bench, devices, inbox

app_name = "gateway"

urlpatterns = [
    path("equipment/devices/", devices.devices, name="devices"),
    path("equipment/devices/new/", devices.connect, name="connect"),
    path("equipment/devices/<int:pk>/", devices.device, name="device"),
    path("equipment/devices/<int:pk>/code/", devices.issue_code, name="code"),
    path("equipment/devices/<int:pk>/rotate/", devices.rotate, name="rotate"),
    path("equipment/devices/<int:pk>/revoke/", devices.revoke, name="revoke"),
    path("equipment/readings/", inbox.readings, name="readings"),
    path("equipment/readings/dismiss/", inbox.dismiss, name="dismiss"),
    path("equipment/readings/<int:pk>/place/", inbox.place, name="place"),
    path("equipment/uploads/<int:pk>/place/", inbox.place_upload, name="place-upload"),
    path("equipment/uploads/<int:pk>/dismiss/", inbox.dismiss_upload, name="dismiss-upload"),
    path("sheets/<int:sheet_pk>/devices/<int:pk>/", bench.bench, name="bench"),
]
