"""Worked examples, for the validation report."""

from apps.core.kinds import Worked

WORKED = [
    Worked(
        "k = 100 × 10/(78.54 × 120 × 2) = 0.05305; η25/η20 = 0.8886 (IAPWS); k20 = 0.04714; × 864 = 40.73 m/d",
        {
            "diameter_cm": "10",
            "manometer_spacing_cm": "10",
            "runs": [
                {"upper_cm": 20 + head, "lower_cm": 20, "volume_cm3": 50 * head, "time_s": 120, "temperature_c": 25}
                for head in (2, 3, 4)
            ],
        },
        {"area_cm2": "78.54", "runs.0.k_cm_s": "0.0531", "runs.0.viscosity_ratio": "0.8886", "k20_cm_s": "0.0471"}
        | {"k20_m_day": "40.7"},
    )
]
