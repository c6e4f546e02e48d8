"""Files that carry the Vietnamese labels of release 0.1.0."""

import csv
import io

from django.utils import translation

from apps.equipment.models import Equipment
from apps.exchange.imports.reading.columns import vocabulary_of
from apps.exchange.imports.subjects import old_tests, samples
from apps.exchange.imports.subjects.requested import KindNames
from apps.tables.meaning.targets import targets_of
from tests.exchange.bringing import bring, content_of
from tests.laboratory import cells_of, every_built_in_kind

RELEASED = {
    "Excluded": "Đã loại",
    "Leave out a determination": "Loại một lần xác định",
    "Mould number": "Số khuôn đầm",
    "Mass of mould": "Khối lượng khuôn",
    "Volume of mould": "Thể tích khuôn",
    "Mould + wet soil": "Khối lượng khuôn + đất ẩm",
    "Reason for leaving it out": "Lý do loại ra",
    "Psychrometer": "Máy đo ẩm",
    "Psychrometer scanner": "Máy quét đo ẩm",
    "Report no.": "Số TN",
    "Date received": "Ngày gửi mẫu",
    "Sample location": "Địa chỉ mẫu",
    "Not laminar": "Chảy rối",
    "(b) Unit weight": "(b) Xác định trọng lượng đơn vị",
    "Length between manometers": "Chiều dài giữa hai áp kế",
    "Depth before": "Chiều cao trước",
    "Depth after": "Chiều cao sau",
    "Mass before": "Trọng lượng trước",
    "Mass after": "Trọng lượng sau",
    "Net mass": "Trọng lượng thuần",
    "Leave out a run": "Loại một lần đo",
    "Standard": "Quy trình thí nghiệm",
    "Range of the load cell": "Dải đo của cảm biến lực",
    "Leave out a sequence or a cycle": "Loại một chuỗi tải hoặc một vòng tải",
    "Leave out a cycle": "Loại một vòng tải",
    "Height with cap and base": "Chiều cao cả tấm trên và tấm dưới",
    "Form C4.1": "Mẫu C4.1",
    "Density, from the target": "Độ chặt lệch so với yêu cầu",
    "Leave out a trial": "Loại một lần thử",
    "Oversize removed": "Khối lượng hạt sàng bỏ",
    "Wet density, from the mean": "Độ chặt lệch so với trung bình",
    "Leave out a ring": "Loại một vòng",
    "Density": "Độ chặt",
    "Uniform": "Đồng nhất",
    "Not uniform": "Không đồng nhất",
    "Moisture and density": "Độ ẩm và độ chặt",
    "Psychrometer calibration": "Hiệu chuẩn máy đo ẩm",
    "Output": "Số đọc nhánh đo ẩm",
    "Leave out a standard": "Loại một dung dịch chuẩn",
    "Offset of the line": "Hằng số của đường",
    "Psychrometer number": "Máy đo ẩm số",
    "Sample container number": "Hộp đựng mẫu số",
    "Calibration of each psychrometer": "Hiệu chuẩn của từng máy đo ẩm",
    "Leave out a cube": "Loại một mẫu",
    "Soil suction": "Độ hút nước",
    "Resilient modulus": "Mô đun đàn hồi",
}


def vietnamese(label):
    with translation.override("vi"):
        return translation.gettext(label)


@every_built_in_kind
def test_a_former_label_names_the_same_fields(kind):
    find = targets_of(kind.schema).vocabulary.find
    for field in (*kind.schema.inputs.values(), *kind.schema.results.values()):
        if former := RELEASED.get(str(field.label)):
            for heading in (former, f"{former} {field.symbol}", f"{former} ({field.unit})"):
                assert field in [each.field for each in find(heading).meanings], heading


@every_built_in_kind
def test_a_sheet_exported_with_former_labels_imports_whole(lab, kind):
    original, copy = lab.filled(kind.slug), lab.blank(kind.slug)
    exported = content_of(lab.browser(lab.reader, "vi").get(f"/sheets/{original.pk}/export.csv")).decode("utf-8-sig")
    former, file = {vietnamese(label): text for label, text in RELEASED.items()}, io.StringIO()
    rows = csv.reader(io.StringIO(exported), delimiter=";")
    csv.writer(file, delimiter=";").writerows([former.get(cell, cell) for cell in row] for row in rows)
    assert bring(lab, "sheet", file.getvalue(), sheet=copy.pk)["notes"] == []
    assert cells_of(copy) == kind.schema.initial | cells_of(original)


def test_former_headings_of_a_register_name_the_same_columns():
    find = vocabulary_of([*samples.IDENTITY, samples.LOCATION, old_tests.REPORT], {}).find
    for label, name in {
        "Report no.": "report",
        "Date received": "received_on",
        "Sample location": samples.PLACE,
    }.items():
        for heading in (RELEASED[label], vietnamese(label)):
            assert {column.name for column in find(heading).meanings} == {name}


def test_former_categories_of_equipment_are_known(lab):
    bring(lab, "equipment", f"Loại;Mã\n{RELEASED['Psychrometer']};P1\n{RELEASED['Psychrometer scanner']};Q1\n")
    assert dict(Equipment.objects.values_list("code", "category")) == {"P1": "psychrometer", "Q1": "scanner"}


def test_former_titles_of_tests_are_known(lab):
    names = KindNames()
    assert [names.certain(each).slug for each in ("Resilient modulus", "Soil suction")] == [
        "resilient-modulus",
        "suction",
    ]
    assert all(names.knows(each) and not names.certain(each) for each in ("Mô đun đàn hồi", "Độ hút nước"))
