from django.db import models
from django.utils.translation import gettext_lazy as _


class Hydrometer(models.TextChoices):
    AASHTO = "152h", _("Hydrometer 152H")
    A = "a", _("Hydrometer of type A, 0–60 g/l")
    B = "b", _("Hydrometer of type B, 0.995–1.030")
