import pytest

from apps.core.messages import UnreadableError
from apps.core.places import Place, parse_place, place_from, place_key

READ = {
    "Km74+400 - Km74+600": ("", 74400, 74600),
    "74+40-60": ("", 74040, 74060),
    "Đoạn từ Km74+400 đến Km74+600": ("", 74400, 74600),
    "Tuyến chính, Km74+400÷600": ("", 74400, 74600),
    "Mố M1  cầu Sông Lam": ("Mố M1 cầu Sông Lam", None, None),
    "Mố M1+M2 cầu vượt ĐT535": ("Mố M1+M2 cầu vượt ĐT535", None, None),
    "Cống D1500 số 3": ("Cống D1500 số 3", None, None),
    "Nhánh N1 Km0+100 - Km0+250": ("Nhánh N1", 100, 250),
    "Nhánh 1 (0+100-0+250)": ("Nhánh 1", 100, 250),
    "Km0+100 - Km0+250 (nhánh N1)": ("nhánh N1", 100, 250),
    "Nhánh A nút giao Km76+350, Km0+100 – Km0+250": ("Nhánh A nút giao Km76+350", 100, 250),
    "Nhánh N1 Km0+100": ("Nhánh N1", 100, 100),
    "Cống Km0+100 nhánh N1": ("Cống nhánh N1", 100, 100),
    "Km76+350": ("Km 76+350", 76350, 76350),
    "Km76+350 - Km76+350": ("Km 76+350", 76350, 76350),
    "Cống tại km 76+350": ("Cống Km 76+350", 76350, 76350),
    "Km76+350 (cống hộp)": ("Km 76+350 (cống hộp)", 76350, 76350),
}
SLIPS = [
    *("Km74+400 - 74+6OO", "Km74+400 - 6OO", "Km74+400 - 300", "Km74+400 -", "Km74+4000", "Km74+400 đến hết"),
    *("74400-74600", "74400", "74,4 đến 74,6", "Km74", "Km74=400 - Km74=600", "Kn74+400 - Kn74+600", "74+4OO", "?"),
    *("Km74+400 Km74+600", "Km74+400 - Km74+500 - Km74+600", "Nhánh N1 100-250", "Nhánh N1 Km0+100 - Km0+25O"),
    *("Km74+400 - Km74+600 trái", "Trái tuyến Km74+400 - Km74+600", "Lớp 2 Km74+400 - Km74+600", "bên phải"),
    "Km76+350, lớp 2",
]


@pytest.mark.parametrize("text", READ)
def test_a_place_is_read_and_stays_as_it_is_when_read_again(text):
    place = parse_place(text)
    assert place == Place(*READ[text]) == place_from(place.name, place.from_m, place.to_m)


@pytest.mark.parametrize("text", SLIPS)
def test_a_mistyped_stretch_is_never_a_name(text):
    with pytest.raises(UnreadableError):
        parse_place(text)


def test_spellings_of_one_place_share_a_key_and_other_places_do_not():
    places = [
        ["Mố M1 cầu Sông Lam", "mo m1 cau song lam", "Mố M01 - Cầu Sông Lam", "MỐ M 1, cầu sông Lam"],
        ["Cống hộp Km 76+350", "Km76+350 (cống hộp)"],
        *(["Km 76+350"], ["Km 76+035"], ["Trụ T11"], ["Trụ T1-1"], ["Nhánh N1"], ["Nhánh N1'"], ["Nhánh N10"], [""]),
    ]
    keys = [{place_key(name) for name in names} for names in places]
    assert [len(each) for each in keys] == [1] * len(places)
    assert len(set.union(*keys)) == len(places)
