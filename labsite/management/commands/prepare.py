from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from apps.accounts import setup
from apps.https import addresses, starting
from apps.operations import upgrading


class Command(BaseCommand):
    help = "Bring the database up to date. On a first start, print the set-up code."

    def handle(self, *args: Any, **options: Any) -> None:
        upgrading.bring_up_to_date()
        if settings.HAS_COMPOSE_PROXY and (names := addresses.certifiable(settings.NAMED_HOSTS)):
            self.stdout.write(starting.start(names))
        if setup.is_needed():
            self.stdout.write("Open LabDat in a browser to make the administrator.")
            self.stdout.write(f"Set-up code: {setup.code()} (needed only from another computer, or through a proxy)")
