from django.db import models
from django.utils import timezone


class Backup(models.Model):
    """One that was made in full."""

    at = models.DateTimeField(default=timezone.now)
    name = models.TextField()
    size = models.BigIntegerField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name
