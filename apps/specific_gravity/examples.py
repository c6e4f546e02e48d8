"""Simulated pycnometer tests."""

from apps.core.registry import Example


def _flasks(*rows: str) -> dict[str, list[dict[str, str]]]:
    names = ("flask_no", "dry_g", "flask_water_g", "flask_soil_water_g", "temperature_c")
    return {"determinations": [dict(zip(names, row.split(), strict=True)) for row in rows]}


EXAMPLES = [
    Example(
        "Đất đồi lẫn sỏi sạn",
        _flasks("B1 25.14 141.36 157.13 26.5", "B2 24.87 139.82 155.44 26.5"),
        slip={"determinations.1.dry_g": "24.17"},
    ),
    Example(
        "Sét pha nâu đỏ", _flasks("B1 15.06 141.38 150.88 25", "B2 15.21 139.85 149.43 25", "B3 14.93 143.07 152.48 25")
    ),
]
