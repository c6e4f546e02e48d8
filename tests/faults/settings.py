"""The product's settings, with the traps."""

from labsite.settings import *  # noqa: F403
from labsite.settings import INSTALLED_APPS

INSTALLED_APPS.append("tests.faults.traps.TrapsConfig")
