"""The stages of the build, and how far it has come."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event

from django.db import models
from django.utils.translation import gettext_lazy as _


class Stage(models.IntegerChoices):
    EQUIPMENT = 1, _("Hiring staff and calibrating equipment")
    APPROVED = 2, _("Testing samples and approving the results")
    OPEN = 3, _("Leaving work on the bench")
    ROAD = 4, _("Importing old results and laying a road")
    STATIONS = 5, _("Opening two site stations")
    QUALITY = 6, _("Repeating a year of tests")


Tell = Callable[[Stage, float], None]  # takes the stage under way, and the share of it that is done


@dataclass
class Progress:
    """Where the build in this process stands. Pages are withheld for as long as it `is_unfinished`."""

    is_unfinished: bool = False
    has_failed: bool = False
    stage: Stage = Stage.EQUIPMENT
    share: float = 0
    ended: Event = field(default_factory=Event)

    @property
    def percent(self) -> int:
        return round(100 * (self.stage - 1 + self.share) / len(Stage))


progress = Progress()
