"""The `labdat` command: Django's management commands, with LabDat's settings."""

import os
import sys
from io import TextIOWrapper

from django.core.management import execute_from_command_line

from labsite.environment import data_folder

_OF_THE_REAL_LABORATORY = (
    *("DATABASE_URL", "REDIS_URL", "LABDAT_BACKUPS"),
    *("LABDAT_SEAL", "LABDAT_SEAL_PASSPHRASE", "LABDAT_SMTP", "LABDAT_MAIL_FROM"),
)


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsite.settings")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):  # Windows would redirect in a code page that lacks most of Vietnamese
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if sys.argv[1:2] == ["serve"] and "--demo" in sys.argv:
        keep_demo_apart()
    execute_from_command_line(sys.argv)


def keep_demo_apart() -> None:
    """Point the settings, before they load, away from the laboratory's real data, broker, seal and mail."""
    os.environ["LABDAT_DATA"] = str(data_folder() / "demo")
    for name in _OF_THE_REAL_LABORATORY:
        os.environ.pop(name, None)
