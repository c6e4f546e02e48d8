import ipaddress
import os
import signal
import sys
from contextlib import ExitStack
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from django.core.servers.basehttp import get_internal_wsgi_application
from waitress import create_server

from apps.core import dispatch
from apps.core.recordings.layouts import MAX_FILE_MB
from apps.operations import embedded, locks
from labsite.background import Helper

MAX_REQUEST_BYTES = (MAX_FILE_MB + 1) * 2**20
# A browser holds up to six connections. Windows can watch only 512, so there an idle one is closed sooner.
MAX_CONNECTIONS, IDLE_CONNECTION_S = (500, 10) if sys.platform == "win32" else (900, 60)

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
        parser.add_argument("--demo", action="store_true", help="serve a simulated laboratory, kept apart")

    def handle(self, *args: Any, host: str, port: int, demo: bool, **options: Any) -> None:
        require_pango()
        address = allow(host)
        try:
            server = create_server(
                get_internal_wsgi_application(),
                host=host,
                port=port,
                threads=8,
                connection_limit=MAX_CONNECTIONS,
                asyncore_use_poll=True,
                channel_timeout=IDLE_CONNECTION_S,
                cleanup_interval=5,
                clear_untrusted_proxy_headers=not settings.IS_BEHIND_HTTPS,
                max_request_body_size=MAX_REQUEST_BYTES,
            )
        except (OSError, ValueError) as error:
            raise CommandError(f"Cannot listen on {host}:{port} ({error}). Try --host or --port.") from error
        with ExitStack() as running:
            try:
                running.enter_context(locks.holding(locks.SERVING, alone=settings.CELERY_TASK_ALWAYS_EAGER))
            except locks.HeldError as error:
                message = f"LabDat is already running on {settings.DATA_DIR}, or go_back is at work there."
                raise CommandError(message) from error
            if demo:
                call_command("demo", site_url=f"http://{address}:{port}", stdout=self.stdout)
            else:
                call_command("prepare", stdout=self.stdout)
            running.callback(embedded.close)
            if settings.CELERY_TASK_ALWAYS_EAGER:
                helper = Helper()
                running.callback(helper.stop)
                dispatch.divert(helper.take, slow=True)
            stop_as_on_ctrl_c()
            self.stdout.write(f"Data folder: {settings.DATA_DIR}")
            self.stdout.write(f"LabDat is running at http://{address}:{port}/ (Ctrl+C stops it)")
            self.stdout.flush()
            server.run()


def stop_as_on_ctrl_c() -> None:
    """For a service manager's signal, and a closed terminal's unless `nohup` has turned that off."""
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda *frame: sys.exit())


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
        if not os.environ.get("LABDAT_HOSTS"):
            settings.ALLOWED_HOSTS.append("*")
        return "localhost"
    address = f"[{host}]" if ip.version == 6 else host
    settings.ALLOWED_HOSTS.append(address)
    return address
