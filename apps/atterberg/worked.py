"""Worked examples, for the validation report."""

from apps.core.registry import Worked

WORKED = [
    Worked(
        "log N = 1.2041, 1.3979, 1.5441; mean 1.3820, and 40.0 %; slope = −0.6799/0.05816 = −11.69; "
        "LL = 40.0 − 11.69 × 0.0159 = 39.8; PL = 21.0; PI = 18.8",
        {
            "method": "casagrande",
            "precision": "tenths",
            "liquid": [
                {"blows": blows, "tin_g": 10, "wet_g": wet, "dry_g": 60}
                for blows, wet in ((16, 81), (25, 80), (35, 79))
            ],
            "plastic": [{"tin_g": 10, "wet_g": wet, "dry_g": 20} for wet in ("22.05", "22.15")],
        },
        {"liquid_limit_pct": "39.8", "plastic_limit_pct": "21.0", "plasticity_index": "18.8"},
    )
]
