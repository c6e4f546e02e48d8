"""Making a new laboratory's database, against only loading LabDat."""

from itertools import count
from pathlib import Path

from benchmarks.measuring import judge_ratio, medians
from tests.servers import Servers


def run(folder: Path) -> None:
    fresh = (Servers(folder / f"start-{number}") for number in count())
    own_s, base_s = medians(lambda: next(fresh).succeed("prepare"), lambda: next(fresh).succeed("check"), rounds=3)
    judge_ratio("preparing an empty laboratory, against `check`", own_s, base_s, 2)
