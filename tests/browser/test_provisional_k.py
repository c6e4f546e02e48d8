"""The phone's provisional K is the server's, digit for digit."""

import random

from apps.core import evaluation, registry
from apps.core.fields import Number
from tests.servers import ROOT

SCRIPT = ROOT / "apps/layers/static/layers/roadside/provisional.js"
SLIPS = ["", "", "0", "x", "-1", "99999", "5", "5.05", "50.04", "50.05"]


def sound_sheet(chance):
    def near(middle, spread, places=0):
        return f"{middle + chance.uniform(-spread, spread):.{places}f}"

    cells = {"method": "II-D", "max_dry_density_g_cm3": chance.choice(["2.00", near(1.9, 0.3, 2)])}
    cells |= {"required_k_pct": chance.choice(["95", "98"]), "correction": chance.choice(["first", "second"])}
    cone = {"sand_before_g": near(7200, 100), "sand_after_g": near(2850, 100), "soil_g": near(4200, 500)}
    cutter = {"ring_soil_g": near(600, 50, 1)} | chance.choice([{}, {"ring_g": near(180, 5, 1)}])
    # 25 % of moisture on a round maximum puts many a K exactly on a tie.
    typed = {"wet_density_g_cm3": f"{chance.randrange(1800, 2000) * 0.00125:.5f}"}
    tin = {"tin_g": near(20, 5, 2), "wet_g": near(135, 5, 2), "dry_g": near(122, 5, 2)}
    point = chance.choice([cone, cutter, typed]) | chance.choice(
        [tin, {"moisture_pct": chance.choice(["25", near(12, 8, 1)])}]
    )
    cells |= {
        "sand_density_g_cm3": near(1.42, 0.05, 3),
        "cone_sand_g": near(1560, 40),
        "ring_g": "181",
        "ring_cm3": "200",
    }
    if chance.random() < 0.5:
        cells |= {"bulk_gravity": near(2.7, 0.1, 2), "laboratory_oversize_pct": near(15, 14, 1)}
        cells["blank_share"] = chance.choice(["measure", "laboratory"])
        point |= chance.choice([{}, {"oversize_pct": near(27, 27, 1)}])
    else:
        cells["blank_share"] = chance.choice(["measure", "none", "none"])
        cells |= chance.choice([{}, {"laboratory_oversize_pct": near(4, 3, 1)}, {"max_size_mm": near(12, 11)}])
    return cells | {f"points.0.{name}": text for name, text in point.items()}


def spoilt(cells, chance, numbers):
    path = chance.choice(
        [*(path for path in cells if path.replace(".0.", ".*.") in numbers), "points.0.wet_density_g_cm3"]
    )
    return {name: text for name, text in (cells | {path: chance.choice(SLIPS)}).items() if text}


def test_a_provisional_k_is_the_servers_or_is_withheld(chromium):
    kind, chance = registry.get("field-density"), random.Random(15)
    ranges = {path: [field.low, field.high] for path, field in kind.schema.inputs.items() if isinstance(field, Number)}
    sheets = [sound_sheet(chance) for _turn in range(1500)]
    sheets += [spoilt(cells, chance, ranges) for cells in sheets]
    typed = [{path: text.replace(".", chance.choice(".,")) for path, text in cells.items()} for cells in sheets]
    page = chromium.new_page()
    script = SCRIPT.read_text().replace("export ", "")
    answers = page.evaluate(
        f"([sheets, ranges]) => {{ {script}; return sheets.map((cells) => provisional(cells, 0, ranges)) }}",
        [typed, ranges],
    )
    page.close()
    verdicts = set()
    for cells, answer in zip(typed, answers, strict=True):
        validated = evaluation.validate(kind, cells)
        reported = evaluation.calculate(kind, validated)["reported"]
        servers = {"k": reported.get("points.0.k_pct"), "verdict": reported.get("points.0.verdict", "")}
        assert answer == servers or (answer is None and (validated.problems or servers["k"] is None)), cells
        verdicts.add(answer and answer["verdict"])
    assert verdicts == {"pass", "fail", "doubtful", "", None}
