"""The groups in which tests are offered: by what is tested, with the everyday ones first."""

from typing import NamedTuple

from django.db.models import IntegerChoices
from django.utils.translation import gettext_lazy as _


class Family(IntegerChoices):
    SOIL = 1, _("Soil, fill and graded aggregate")
    STONE = 2, _("Stone, gravel and sand")
    FIELD = 3, _("In the field")
    OWN = 4, _("Own methods")
    DESIGN = 5, _("Soil and aggregate, for design")
    PREPARATION = 6, _("Preparing triaxial specimens")


class Offer(NamedTuple):
    """Where a test stands among those on offer. Within its family, the lowest rank is first."""

    family: Family
    rank: int = 100
