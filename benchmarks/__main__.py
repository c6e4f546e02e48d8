"""python -m benchmarks [NAME ...]: each figure beside its target. It exits with 1 if any is missed."""

import argparse
import os
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import measuring

NAMES = [
    "pages",
    "edits",
    "daily_work",
    "load",
    "memory",
    "rig_record",
    "imports",
    "import_waits",
    "gateway",
    "long_section",
    "stretch",
    "tables",
]

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
names = parser.parse_args().names or NAMES
if unknown := set(names) - set(NAMES):
    parser.error(f"there is no benchmark {unknown.pop()}")

print(measuring.describe_machine())
with TemporaryDirectory() as scratch:
    os.environ["LABDAT_DATA"] = scratch
    os.environ.pop("REDIS_URL", None)
    measuring.start_django()
    for name in names:
        print(f"\n{name}")
        import_module(f"benchmarks.{name}").run(Path(scratch))
sys.exit(bool(measuring.misses))
