"""Approved specimens of the simulated clay, whose constants are k₁ = 900, k₂ = 0.25 and k₃ = −1.8."""

from apps.sheets.worksheet import Worksheet
from tests.laboratory import example


def true_modulus(confining_kpa, max_stress_kpa):
    bulk, shear = 3 * confining_kpa + max_stress_kpa, 2**0.5 / 3 * max_stress_kpa
    return 900 * 101.325 * (bulk / 101.325) ** 0.25 * (shear / 101.325 + 1) ** -1.8 / 1000


def clay(lab, without=(), design=None, softer=(), **sample):
    """`without` numbers the sequences to leave out, and `softer` those that deform half as much again."""
    readings = example("resilient-modulus", **({"design": design} if design else {}))
    for number in without:
        readings["sequences"][number - 1]["excluded_because"] = "The membrane leaked"
    for cycle in (each for number in softer for each in readings["sequences"][number - 1]["cycles"]):
        cycle |= {name: f"{1.5 * float(cycle[name]):.5f}" for name in ("lvdt1_mm", "lvdt2_mm")}
    sheet = lab.filled("resilient-modulus", readings, **sample)
    if reasons := dict.fromkeys(Worksheet(sheet).obstacles(), "The membrane leaked"):
        lab.type(sheet, reasons)
    return lab.approve(sheet)
