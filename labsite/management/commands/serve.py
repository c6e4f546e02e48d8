import ipaddress
import socket
from contextlib import ExitStack
from functools import partial
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser, call_command

from apps.accounts import site_address
from apps.core import dispatch
from apps.demo import building, people
from apps.demo.progress import progress
from apps.https import addresses, authority, starting
from apps.operations import embedded, locks, upgrading
from labsite.background import Helper
from labsite.server import listening

PANGO_MISSING = """Reports need the Pango library, which is not installed. Install it with:
  Debian, Ubuntu:  sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora:          sudo dnf install pango
  macOS:           brew install pango
  Windows (MSYS2): pacman -S mingw-w64-x86_64-pango"""


class Command(BaseCommand):
    help = "Bring the database up to date and serve LabDat."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.allow_abbrev = False  # `labsite.cli` must see --demo spelled out
        parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
        parser.add_argument("--port", type=int, default=8000, help="port to listen on (default: %(default)s)")
        parser.add_argument("--https-port", type=int, help="port for HTTPS (default on a network: --port plus 443)")
        parser.add_argument("--demo", action="store_true", help="serve a simulated laboratory, kept apart")

    def handle(self, *args: Any, host: str, port: int, https_port: int | None, demo: bool, **options: Any) -> None:
        require_pango()
        address = allow(host)
        plain, secure = bind(host, port, "--port"), []
        listening_at = [each.getsockname()[0] for each in plain]
        if not settings.HAS_COMPOSE_PROXY:
            settings.LISTENING_AT, settings.HTTP_PORT = listening_at, port
        if https_port is None:
            https_port = usual_https_port(listening_at, port)
        if https_port is not None:
            if settings.IS_BEHIND_HTTPS:
                raise CommandError("With LABDAT_HTTPS=1 your own proxy serves HTTPS, so leave out --https-port.")
            secure = bind(host, https_port, "--https-port")
            settings.HTTP_PORT, settings.HTTPS_PORT = port, https_port
        with ExitStack() as running:
            try:
                running.enter_context(locks.holding(locks.SERVING, alone=settings.CELERY_TASK_ALWAYS_EAGER))
            except locks.HeldError as error:
                message = f"LabDat is already running on {settings.DATA_DIR}, or go_back is at work there."
                raise CommandError(message) from error
            is_to_be_built = self.prepare(demo=demo)
            site_address.remember_addresses()
            if secure:
                self.say(starting.start(addresses.own_names(host)))
            server, url = listening.WebServer(plain, secure, authority.server_file()), f"http://{address}:{port}"
            if is_to_be_built:
                self.say(f"Open {url}/ now: it shows the progress.")
                building.start(url, self.say, partial(self.begin_work, running, url), server.stop)
            else:
                self.begin_work(running, url)
            server.run()
            progress.ended.set()  # lets go of the requests that wait for a build
        if progress.has_failed:
            raise CommandError("The demo could not be built. The cause is above.")

    def prepare(self, *, demo: bool) -> bool:
        """Bring the database up to date, and return whether a demo is still to be built in it."""
        if not upgrading.is_up_to_date():
            self.say("Preparing the database…")
        if not demo:
            call_command("prepare", stdout=self.stdout)
            return False
        upgrading.bring_up_to_date()
        is_to_be_built = building.is_needed()
        self.say(people.printed_logins())
        return is_to_be_built

    def begin_work(self, running: ExitStack, url: str) -> None:
        """Start the background work, and print the line that programs wait for."""
        running.callback(embedded.close)
        if settings.CELERY_TASK_ALWAYS_EAGER:
            helper = Helper()
            running.callback(helper.stop)
            dispatch.set_handler(dispatch.RENDER, helper.submit)
        self.say(f"Data folder: {settings.DATA_DIR}")
        self.say(f"LabDat is running at {url}/ (Ctrl+C stops it)")

    def say(self, line: str) -> None:
        self.stdout.write(line)
        self.stdout.flush()


def bind(host: str, port: int, option: str) -> list[socket.socket]:
    try:
        return listening.bind(host, port)
    except (OSError, ValueError) as error:
        raise CommandError(f"Cannot listen on {host}:{port} ({error}). Try --host or {option}.") from error


def usual_https_port(listening_at: list[str], port: int) -> int | None:
    """Return the port for HTTPS, unless no other machine can connect or the laboratory's proxy serves it."""
    is_alone = all(ipaddress.ip_address(address).is_loopback for address in listening_at)
    return None if is_alone or settings.IS_BEHIND_HTTPS else port + 443


def require_pango() -> None:
    try:
        import weasyprint  # noqa: F401
    except OSError as error:
        raise CommandError(PANGO_MISSING) from error


def allow(host: str) -> str:
    """Accept requests that are addressed to `host`, and return it as a URL spells it."""
    try:
        ip = ipaddress.ip_address(host)
    except ValueError:
        settings.ALLOWED_HOSTS.append(host)
        return host
    if ip.is_unspecified:
        if not settings.NAMED_HOSTS:
            settings.ALLOWED_HOSTS.append("*")
        return "localhost"
    address = f"[{host}]" if ip.version == 6 else host
    settings.ALLOWED_HOSTS.append(address)
    return address
