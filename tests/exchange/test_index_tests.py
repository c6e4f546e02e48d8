"""Gradings, limits and bearing ratios, laid out as laboratories keep them."""

import pytest

from apps.sheets.models import Sheet
from tests.exchange.bringing import bring, check, drawn, told
from tests.laboratory import cells_of, example

BESIDE = """Chỉ tiêu|Giới hạn chảy|||Giới hạn dẻo|
Số hiệu hộp|C1|C2|C3|C4|C5
Số lần đập|32|24|17||
KL hộp + đất ẩm (g)|35.84|37.26|36.55|25.87|26.23
KL hộp + đất khô (g)|29.62|30.64|29.79|24|24.21
KL hộp (g)|14.7|15.33|14.81|15.02|14.66"""
STACKED = """II. Giới hạn dẻo
Số hiệu hộp|KL hộp (g)|KL hộp + đất ẩm (g)|KL hộp + đất khô (g)
C4|15.02|25.87|24
C5|14.66|26.23|24.21
I. Giới hạn chảy
Số hiệu hộp|Số lần đập|KL hộp (g)|KL hộp + đất ẩm (g)|KL hộp + đất khô (g)
C1|32|14.7|35.84|29.62
C2|24|15.33|37.26|30.64
C3|17|14.81|36.55|29.79"""


def into(lab, sheet, text, merged=""):
    bring(lab, "sheet", drawn(text, merged), sheet=sheet.pk)
    sheet.refresh_from_db()
    return sheet.outcome["reported"]


@pytest.mark.parametrize(
    ("text", "merged"), [(BESIDE, "B1:D1 E1:F1"), (BESIDE, ""), (STACKED, "")], ids=["merged", "beside", "stacked"]
)
def test_titles_tell_the_two_limits_apart(lab, text, merged):
    lab.type(sheet := lab.blank("atterberg"), {"method": "casagrande"})
    reported = into(lab, sheet, text, merged)
    assert (reported["liquid_limit_pct"], reported["plastic_limit_pct"], cells_of(sheet)["plastic.0.tin_no"]) == (
        "43",
        "21",
        "C4",
    )


def test_sieves_by_their_american_names_with_the_pan_below(lab):
    text = "Khối lượng mẫu khô (g):|2000\nSàng|Khối lượng trên sàng (g)|% lọt sàng\n"
    text += '3/4"|0|100\nNo.4|60|97\nNo. 200|640|65\nĐáy|1300\nTổng|2000'
    reported = into(lab, lab.blank("grading"), text)
    assert [reported[name] for name in ("max_size_mm", "passing_4_75_mm_pct", "passing_0_075_mm_pct", "loss_pct")] == [
        "19",
        "97.0",
        "65.0",
        "0.00",
    ]


def test_moulds_side_by_side_get_their_loads_and_keep_their_weighings(lab):
    moulds = example("cbr", 1)["specimens"]
    sheet = lab.filled("cbr", example("cbr", 1, specimens=[each | {"readings": []} for each in moulds]))
    lines = ["Độ lún (mm)|Cối 10 chày|Cối 30 chày|Cối 65 chày", "|Lực (kN)|Lực (kN)|Lực (kN)"]
    for steps in zip(*(each["readings"] for each in moulds), strict=True):
        lines.append("|".join([steps[0]["penetration_mm"], *(each["load_kn"] for each in steps)]))
    assert into(lab, sheet, "\n".join(lines), "A1:A2")["cbr_at_95_pct"] == "6.6"


def test_a_form_that_names_tcvn_12790_is_taken_as_of_that_standard(lab):
    text = "Tiêu chuẩn: TCVN 12790:2020, phương pháp II-B\nĐộ ẩm (%)|KLTT khô (g/cm3)\n8|1.8\n10|1.9\n12|1.8"
    assert into(lab, lab.blank("compaction"), text)["max_dry_density_g_cm3"] == "1.900"


def old(lab, kind, headings, values):
    text = f"Số hiệu mẫu|Vật liệu|Ngày thí nghiệm|{headings}\nOLD1|Sét|01/03/2025|{values}"
    return {"content": drawn(text), "kind": kind, "project": lab.project.pk}


@pytest.mark.parametrize(
    ("kind", "headings", "values", "said"),
    [
        (
            "atterberg",
            "Giới hạn chảy|Giới hạn dẻo|Chỉ số dẻo|Phương pháp",
            "44.7|21|13.7|Casagrande",
            "less the plastic",
        ),
        ("atterberg", "Giới hạn chảy|Giới hạn dẻo|Chỉ số dẻo", "34.7|21|13.7", "Add a column “Method”"),
        ("grading", "Lọt sàng 19 mm|Lọt sàng 0,425 mm|Lọt sàng 0,075 mm", "100|60|75", "More cannot pass"),
    ],
)
def test_old_results_that_cannot_be_or_name_no_method(lab, kind, headings, values, said):
    assert said in told(check(lab, "results", **old(lab, kind, headings, values)))


def test_an_old_non_plastic_soil(lab):
    bring(
        lab,
        "results",
        **old(lab, "atterberg", "Giới hạn chảy|Giới hạn dẻo|Chỉ số dẻo|Phương pháp", "22|NP|NP|Casagrande"),
    )
    assert [text for _field, text in Sheet.objects.get().headline] == ["22", "NP", "NP", "Casagrande's cup"]
