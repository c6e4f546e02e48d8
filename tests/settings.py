"""The product's settings, with a scratch data folder and no broker."""

import atexit
import os
import shutil
import tempfile

os.environ["LABDAT_DATA"] = tempfile.mkdtemp(prefix="labdat-tests-")
os.environ.pop("REDIS_URL", None)
atexit.register(shutil.rmtree, os.environ["LABDAT_DATA"], ignore_errors=True)

from labsite.settings import ALLOWED_HOSTS, DATABASES  # noqa: E402
from tests.quick_settings import *  # noqa: E402, F403

ALLOWED_HOSTS.append("lab.example")
WHITENOISE_AUTOREFRESH = True  # or every new test client would list all the static files
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF"
DATABASES["default"]["CONN_MAX_AGE"] = 0
