"""A scratch laboratory served on loopback: embedded on SQLite, and by the production stack on PostgreSQL."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import mkdtemp
from urllib.parse import urlsplit

from django.conf import settings

from benchmarks.laboratory import Bench, scratch_database
from tests.servers import POSTGRES_URL, Servers
from tests.stack import Stack


@contextmanager
def served(folder: Path) -> Iterator[tuple[Bench, str, Stack | None]]:
    """The laboratory, its address, and the stack unless it is embedded."""
    with scratch_database(folder) as name, Servers(Path(mkdtemp(dir=folder))) as servers:
        bench = Bench()
        if POSTGRES_URL:
            database_url = urlsplit(POSTGRES_URL)._replace(path=name).geturl()
            servers.env |= {"DATABASE_URL": database_url, "LABDAT_DATA": str(settings.DATA_DIR)}
            (stack := Stack(servers)).start("redis", "web", "worker", "renderer", "beat")
            yield bench, servers.url, stack
        else:
            (data := Path(servers.env["LABDAT_DATA"])).mkdir()
            (data / "labdat.sqlite3").symlink_to(name)
            servers.env["LABDAT_SECRET_KEY"] = settings.SECRET_KEY
            servers.serve()
            yield bench, servers.url, None
