"""Real LabDat, Redis and Celery processes on loopback, each with a port and data of its own."""

import fcntl
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg
import pytest

ROOT = Path(__file__).resolve().parent.parent
POSTGRES_URL = os.environ.get("DATABASE_URL")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.1)
    return result


def find_chromium():
    """The headless shell is the same engine without a window, whose drawing costs as much as the pages'."""
    names = [os.environ.get("CHROMIUM", "chromium-headless-shell"), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


def on_postgres(statement):
    with psycopg.connect(POSTGRES_URL, autocommit=True) as admin:
        admin.execute(statement)


def url_of(database):
    parts = urlsplit(POSTGRES_URL)
    return f"{parts.scheme}://{parts.netloc}/{database}?{parts.query}"


@contextmanager
def whole_run():
    """Gives the workers of a run one folder, and one PostgreSQL database of the same name, for what they share."""
    with tempfile.TemporaryDirectory(prefix="test_labdat_") as common:
        os.environ["LABDAT_TEST_RUN"] = common
        yield
        if Path(common, "postgresql").exists():
            on_postgres(f"DROP DATABASE IF EXISTS {Path(common).name}")


@contextmanager
def common_folder():
    """The run's folder, for one worker at a time."""
    common = Path(os.environ["LABDAT_TEST_RUN"])
    with (common / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield common


def migrated_sqlite():
    """The files of an empty database that is migrated once for the whole run."""
    with common_folder() as common:
        if not (common / "migrated").exists():
            (servers := QuickServers(common / "sqlite")).succeed("migrate")
            (servers.folder / "data").rename(common / "migrated")
        return list(common.glob("migrated/labdat.sqlite3*"))


def migrated_postgres():
    """The name of an empty database that is migrated once for the whole run."""
    with common_folder() as common:
        if not (common / "postgresql").exists():
            on_postgres(f"CREATE DATABASE {common.name}")
            (servers := QuickServers(common / "postgresql")).env["DATABASE_URL"] = url_of(common.name)
            servers.succeed("migrate")
        return common.name


class Servers(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.env = {name: value for name, value in os.environ.items() if name != "DATABASE_URL"} | {
            "DJANGO_SETTINGS_MODULE": "labsite.settings",
            "LABDAT_DATA": str(folder / "data"),
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "PYTHONUNBUFFERED": "1",
        }
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.database = folder / "data/labdat.sqlite3"
        self.password = None

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def start(self, name, *command, ready):
        """Start a process, and wait until its output has `ready`."""
        with (self.folder / f"{name}.log").open("w") as log:
            process = subprocess.Popen(command, cwd=ROOT, env=self.env, stdout=log, stderr=log, process_group=0)
        self.callback(self.kill, process)
        wait_for(lambda: ready in self.log(name) or process.poll() is not None, name, 300)
        assert process.poll() is None, self.log(name)
        return process

    def kill(self, process):
        if process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def manage(self, *arguments):
        command = [sys.executable, "manage.py", *map(str, arguments)]
        return subprocess.run(command, cwd=ROOT, env=self.env, capture_output=True, text=True)

    def succeed(self, *arguments):
        done = self.manage(*arguments)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def use_database_under_test(self, template="template1"):
        """On a PostgreSQL run, a new database unless it has one. Otherwise the data folder's SQLite."""
        if POSTGRES_URL and "DATABASE_URL" not in self.env:
            self.database = f"test_labdat_{uuid4().hex}"
            on_postgres(f"CREATE DATABASE {self.database} TEMPLATE {template}")
            self.callback(on_postgres, f"DROP DATABASE {self.database} WITH (FORCE)")
            self.env["DATABASE_URL"] = url_of(self.database)

    def start_redis(self):
        if not shutil.which("redis-server"):
            pytest.skip("redis-server is not installed, so nothing ran on a Celery worker")
        port = urlsplit(self.env.setdefault("REDIS_URL", f"redis://127.0.0.1:{free_port()}/0")).port
        options = ["--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", self.folder]
        return self.start("redis", "redis-server", *options, ready="Ready to accept")

    def shell(self, code):
        """What `code` prints, run against this site's database."""
        done = self.manage("shell", "-v0", "-c", code)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def agent(self, name, *options, ready=""):
        state = ["--state", self.folder / name, "--server", self.url]
        return self.start(name, Path(sys.executable).with_name("labdat-agent"), *state, *options, ready=ready)

    def serve(self, *options):
        return self.start("web", ROOT / "scripts/run", "--port", str(self.port), *options, ready="is running at")


class QuickServers(Servers):
    """For tests, which share the processors. The benchmarks time `Servers`."""

    def __init__(self, folder):
        super().__init__(folder)
        self.env |= {"DJANGO_SETTINGS_MODULE": "tests.quick_settings", "PYTHONPATH": str(ROOT)}

    def start(self, name, *command, ready):
        if command[:2] == ("nice", "-n"):  # or it would wait for every other test that is running
            command = ("nice", "-n", "0", *command[3:])
        return super().start(name, *command, ready=ready)

    def use_migrated_sqlite(self, subfolder=""):
        data = Path(self.env["LABDAT_DATA"], subfolder)
        data.mkdir(parents=True, exist_ok=True)
        for path in migrated_sqlite():
            shutil.copy(path, data)

    def use_migrated_database(self):
        """Of the engine under test."""
        if POSTGRES_URL:
            self.use_database_under_test(migrated_postgres())
        else:
            self.use_migrated_sqlite()
