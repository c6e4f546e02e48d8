"""The product's settings, with the traps."""

from labsite.settings import INSTALLED_APPS
from tests.quick_settings import *  # noqa: F403

INSTALLED_APPS.append("tests.faults.traps.TrapsConfig")
