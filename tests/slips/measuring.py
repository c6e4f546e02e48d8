"""How many slips of the hand that change a result are caught. `python -m tests.slips.measuring` prints the table."""

import os
from collections import Counter
from decimal import Decimal
from random import Random

from apps.core.cells import leaves, nest
from tests.slips.sound import MAKERS

# What counts as harm: a share of the result, or an amount in its own unit.
HARM = {
    "moisture": {"moisture_pct": (0.06, 0)},
    "compaction": {"optimum_moisture_pct": (0.1, 0), "max_dry_density_g_cm3": (0, 0.035)},
    "bulk-gravity": {"bulk_gravity": (0, 0.025)},
    "permeability": {"k20_cm_s": (0.1, 0)},
    "psychrometer-calibration": {"slope_kpa_uv": (0.05, 0)},
    "suction": {"b": (0.1, 0), "alpha": (0, 0.1)},
    "grading": {"passing_2_mm_pct": (0, 2), "passing_0_075_mm_pct": (0, 2)},
    "atterberg": {"liquid_limit_pct": (0.05, 0), "plastic_limit_pct": (0.1, 0)},
    "specific-gravity": {"specific_gravity": (0, 0.02)},
    "cbr": {"cbr_at_95_pct": (0.1, 0), "cbr_at_98_pct": (0.1, 0)},
    "resilient-modulus": {f"sequences.{index}.modulus_mpa": (0.1, 0) for index in range(15)},
}
_TRUE_OF_SOUND_SHEETS = {"non_laminar_runs"}


def slipped(rng, text):
    """`text` with its decimal mark moved, two digits swapped, or a digit dropped or mistaken for any other."""
    digits = [place for place, each in enumerate(text) if each.isdigit()]
    place = rng.choice(digits)
    before, digit, after = text[:place], text[place], text[place + 1 :]
    match rng.choice(["mark", "swap", "drop", "mistake"]):
        case "mark":
            return f"{Decimal(text).scaleb(rng.choice([-1, 1])):f}"
        case "swap" if place + 1 in digits:
            return before + after[0] + digit + after[1:]
        case "drop" if len(digits) > 1:
            return before + after
        case _:
            return before + rng.choice("0123456789".replace(digit, "")) + after


def _is_harmed(kind, sound, now):
    was, results = dict(leaves(sound["results"])), dict(leaves(now["results"]))
    return any(
        results.get(path) is None or abs(results[path] - was[path]) > share * abs(was[path]) + amount
        for path, (share, amount) in HARM[kind].items()
    )


def measure(kind, sheets, slips_a_sheet):
    """Slips that a cell refuses outright are not counted. Only an error or a deviation counts as catching one."""
    from tests.calculating import answer, codes

    rng, counts = Random(kind), Counter(sheets=sheets)
    for _ in range(sheets):
        cells = dict(leaves(MAKERS[kind](rng)))
        sound = answer(kind, nest(cells))
        if codes(sound) - _TRUE_OF_SOUND_SHEETS:
            counts["false alarms"] += 1
            continue
        readings = [path for path in cells if path.count(".") > 1 and not path.endswith("increment")]
        for path in rng.choices(readings, k=slips_a_sheet):
            now = answer(kind, nest(cells | {path: slipped(rng, cells[path])}))
            if "errors" in now or not _is_harmed(kind, sound, now):
                continue
            counts["harmful"] += 1
            counts["caught"] += bool(codes(now) - codes(now, "note"))
            for each in (each for each in now["findings"] if "suggestion" in each):
                counts["suggested"] += 1
                counts["right cell"] += each["cell"] == path
                counts["right value"] += each["cell"] == path and Decimal(each["suggestion"]) == Decimal(cells[path])
    return counts


if __name__ == "__main__":
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    table = {kind: measure(kind, sheets=50, slips_a_sheet=40) for kind in MAKERS}
    for name, counts in (table | {"all": sum(table.values(), Counter())}).items():
        print(name, dict(counts))
