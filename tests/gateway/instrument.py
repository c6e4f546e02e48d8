from datetime import timedelta
from uuid import uuid4

from django.utils import timezone
from rest_framework.test import APIClient

from apps.gateway.models import Device
from apps.gateway.services import arming, credentials

GATEWAY = "/api/v1/gateway/"


def moment(seconds=0):
    return (timezone.localtime() + timedelta(seconds=seconds)).isoformat()


def reading(value="15.240", unit="g", **more):
    return {"id": uuid4().hex, "taken_at": moment(), "value": value, "unit": unit, "stable": True} | more


def bearing(token):
    client = APIClient()
    client.credentials(HTTP_AUTHORIZATION=f"Bearer {token}", HTTP_ACCEPT_LANGUAGE="en")
    return client


class Instrument:
    """An enrolled device, as its own program sees the gateway."""

    def __init__(self, lab, code, category, calibrated_days_ago=30, **details):
        self.lab, self.equipment = lab, lab.equipment(code, category, calibrated_days_ago, **details)
        code = credentials.issue_code(lab.supervisor, self.equipment)
        self.token = APIClient().post(f"{GATEWAY}enrol/", {"code": code}).json()["token"]
        self.client, self.device = bearing(self.token), Device.objects.get(pk=self.equipment.pk)

    def post(self, body, clock=None):
        return self.client.post(f"{GATEWAY}readings/", body, headers={"Device-Time": clock} if clock else None)

    def send(self, *args, **more):
        response = self.post(reading(*args, **more))
        assert response.status_code == 201, response.json()
        return response.json()

    def batch(self, readings):
        return self.client.post(f"{GATEWAY}readings/batch/", {"readings": readings}).json()["results"]

    def arm(self, sheet, cell="", by=None):
        return arming.arm(by or self.lab.technician, self.device, sheet, cell)
