"""Worked examples, for the validation report."""

from apps.core.registry import Worked

WORKED = [
    Worked(
        "G = 27/(27 + 140 − 157) = 2.700 at 20 °C; at 30 °C, 2.700 × 0.99565/0.99820 = 2.693; mean 2.697",
        {
            "determinations": [
                {"dry_g": 27, "flask_water_g": 140, "flask_soil_water_g": 157, "temperature_c": degrees}
                for degrees in (20, 30)
            ]
        },
        {
            "determinations.0.specific_gravity": "2.700",
            "determinations.1.specific_gravity": "2.693",
            "specific_gravity": "2.70",
        },
    )
]
