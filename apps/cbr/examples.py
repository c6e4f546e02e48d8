"""Simulated bearing ratio tests."""

from typing import Any

from apps.core.registry import Example

_DEPTHS = ("0.64", "1.27", "1.91", "2.54", "3.81", "5.08", "7.62", "10.16", "12.7")
_NAMES = (
    "blows",
    "mould_no",
    "mould_g",
    "mould_cm3",
    "mould_soil_g",
    "tin_g",
    "wet_g",
    "dry_g",
    "dial_before_mm",
    "dial_after_mm",
)


def _mould(cells: str, name: str, loads: str) -> dict[str, Any]:
    steps = [{"penetration_mm": depth, name: load} for depth, load in zip(_DEPTHS, loads.split(), strict=True)]
    return dict(zip(_NAMES, cells.split(), strict=True)) | {"soaked_h": "96", "readings": steps}


_REFERENCE = {"required_k_pct": "95", "soaking": "soaked", "source_note": "Thí nghiệm đầm nén của cùng mẫu"}

EXAMPLES = [
    Example(
        "Đất đồi lẫn sỏi sạn",
        {
            **_REFERENCE,
            **{"max_dry_density_g_cm3": "1.97", "optimum_moisture_pct": "11.3", "kn_per_division": "0.0254"},
            "specimens": [
                _mould(
                    "10 K1 7215 2118 11428 22.10 182.45 166.83 1.00 2.12", "divisions", "14 26 36 44 55 62 72 80 86"
                ),
                _mould(
                    "30 K2 7188 2121 11672 21.86 176.92 161.54 1.00 1.86",
                    "divisions",
                    "27 50 69 84 106 120 140 155 167",
                ),
                _mould(
                    "65 K3 7242 2116 11946 22.31 190.08 173.72 1.00 1.61",
                    "divisions",
                    "17 52 88 117 156 180 211 233 250",
                ),
            ],
        },
        sources={"source": 2},
        slip={"specimens.1.readings.3.divisions": "48"},
    ),
    Example(
        "Sét pha nâu đỏ",
        {
            **_REFERENCE,
            **{"max_dry_density_g_cm3": "1.78", "optimum_moisture_pct": "15.3"},
            "specimens": [
                _mould(
                    "10 K1 7215 2118 11140 22.10 168.30 148.92 0.50 2.71",
                    "load_kn",
                    "0.17 0.31 0.42 0.51 0.63 0.72 0.84 0.93 1.00",
                ),
                _mould(
                    "30 K2 7188 2121 11367 21.86 171.44 151.36 0.50 2.28",
                    "load_kn",
                    "0.31 0.57 0.78 0.95 1.19 1.36 1.59 1.75 1.88",
                ),
                _mould(
                    "65 K3 7242 2116 11615 22.31 165.17 146.18 0.50 1.94",
                    "load_kn",
                    "0.45 0.84 1.15 1.40 1.76 2.01 2.35 2.59 2.78",
                ),
            ],
        },
        sources={"source": 1},
    ),
]
