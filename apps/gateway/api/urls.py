from django.urls import path

from apps.gateway.api import readings, uploads

app_name = "gateway"

urlpatterns = [
    path("enrol/", readings.Enrol.as_view(), name="enrol"),
    path("readings/", readings.OneReading.as_view(), name="reading"),
    path("readings/batch/", readings.Batch.as_view(), name="batch"),
    path("assignment/", readings.OwnAssignment.as_view(), name="assignment"),
    path("uploads/<str:uid>/", uploads.OwnUpload.as_view(), name="upload"),
    path("uploads/<str:uid>/chunks/<int:number>/", uploads.Chunk.as_view(), name="chunk"),
    path("uploads/<str:uid>/finish/", uploads.Finish.as_view(), name="finish"),
]
