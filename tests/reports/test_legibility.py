"""Every kind's report at its largest: no text meets other text or leaves its cell, and a stamp has room."""

import re
from base64 import b64decode
from dataclasses import replace
from decimal import Decimal
from io import BytesIO

import pytest
from django.utils import timezone, translation
from pypdf import PdfReader
from weasyprint.formatting_structure.boxes import TableCellBox

from apps.accounts.models import Laboratory
from apps.core import registry
from apps.core.cells import indexes_in, nest, pattern_of
from apps.core.documents import to_cells
from apps.reports.models import Report
from apps.reports.printing import pdf
from apps.reports.printing.document import Document
from apps.samples.models import Client, Project, Sample, WorkItem
from apps.sheets.snapshot import letterhead_of, take_snapshot
from apps.sheets.worksheet import Worksheet
from apps.stretches.models import Stretch
from apps.stretches.services import open_summary
from tests.laboratory import SITE, every_kind, every_kind_with_a_chart, pdf_pages
from tests.layers.road import SOFT, SOUND, Road
from tests.overlap import PX_PER_MM, boxes_in, faults_in, faults_of, has_class, texts_in

pytestmark = pytest.mark.one_engine
in_both_languages = pytest.mark.parametrize("language", ["vi", "vi-en"])

WORDS = "Tổng Công ty Cổ phần ĐẦU TƯ Xây dựng và Kiểm định Nghiệp vụ Giao thông Nguyễn Thị Ẩn, gói thầu số 12 "
SIGNERS = ["tester", "checker", "head", "director", "consultant"]


def longest(model, name):
    return (WORDS * 9)[: model._meta.get_field(name).max_length].strip()


def largest(kind):
    """The first example, with the specimens of each table repeated until it is full."""
    cells, _problems = to_cells(kind.schema, kind.examples.sheets[0].readings)
    for name, table in kind.schema.tables.items():
        count = len({index for path in cells for each, index in indexes_in(path) if each == name})
        for index in range(count, table.most) if count and name != "shear_points" else ():
            model = f"{name}.{index % count}."
            cells |= {f"{name}.{index}.{p.removeprefix(model)}": t for p, t in cells.items() if p.startswith(model)}
    for path in [path for path in cells if pattern_of(path) == "runs.*.time_s"]:
        cells[path] = "86400"  # for the longest numbers, as in 1,95×10⁻⁵
    for index, path in enumerate(
        sorted((p for p in cells if pattern_of(p) == "sieves.*.size_mm"), key=lambda p: list(indexes_in(p)))
    ):
        cells[path], cells[path.replace("size_mm", "retained_g")] = f"{100 * 0.83**index:.3g}", "113.75"
    return nest(cells)


def document_of(sheet, language="vi", **letterhead):
    with translation.override("vi"):
        snapshot = take_snapshot(Worksheet(sheet))
    letterhead = letterhead_of(Laboratory.current(), sheet.kind_slug) | letterhead
    number, today = "0001/2027/T1/LAS-XD 1234", timezone.localdate()
    return Document([snapshot], letterhead, language, 1, number, issued_on=today, verification_url=SITE)


def crowded(document):
    """A revision with five signature boxes and a deviation, and with every name and reason as long as it may be."""
    names = ("organisation", "name", "address", "place", "head", "director", "footer", "form_code")
    letterhead = document.letterhead | {name: longest(Laboratory, name) for name in names}
    letterhead["signature_boxes"] = [{"signer": each, "title": ""} for each in SIGNERS[:4]]
    [plain], reason = document.snapshots, (WORDS * 9)[:500]
    deviation = {"code": "x", "severity": "deviation", "clause": "", "cell": "", "message": {"vi": WORDS, "en": WORDS}}
    snapshot = plain | {
        "testers": [letterhead["head"], "Nguyễn Thị Phương Thảo"],
        "approver": letterhead["head"],
        "cells": plain["cells"] | {"remarks": reason, "reasons.x": reason},
        "outcome": plain["outcome"] | {"findings": [*plain["outcome"]["findings"], deviation]},
    }
    if plain["sample"]:
        parties = ("name", "contract", "location", "owner", "contractor", "consultant")
        described = ("mark", "request", "material", "source", "condition", "sampler_name", "witness")
        snapshot |= {
            "client": {name: longest(Client, name) for name in ("name", "address")},
            "project": {name: longest(Project, name) for name in parties} | {"co_signers": SIGNERS[4:]},
            "work_item": longest(WorkItem, "name"),
            "sample": plain["sample"] | {name: longest(Sample, name) for name in described},
        }
    replaced = Report(number=document.number, revision=11, issued_at=timezone.now())
    replaced.snapshots = lambda: [plain]
    revised = {"revision": 12, "revision_reason": reason, "replaces": replaced, "sealed_by": letterhead["organisation"]}
    return replace(document, snapshots=[snapshot], letterhead=letterhead, **revised)


def fonts_of(content):
    fonts = (font for page in PdfReader(BytesIO(content)).pages for font in page["/Resources"]["/Font"].values())
    return {font["/BaseFont"].partition("+")[2].partition("-")[0] for font in fonts}


def assert_legible(document):
    """LabDat's own words and signs must also need no other font than the report's."""
    content = pdf.write(laid_out := pdf.lay_out(document.html()))
    faults = faults_of(laid_out, content)
    assert not faults, "\n".join(faults)
    assert fonts_of(content) == {"Report"}


@every_kind
@in_both_languages
def test_every_kinds_largest_report_is_legible(lab, kind, language):
    assert_legible(crowded(document_of(lab.filled(kind.slug, largest(kind)), language)))


@pytest.mark.parametrize("slug", ["field-density", "permeability", "grading"])
def test_the_widest_tables_fit_without_serifs_too(lab, slug):
    assert_legible(crowded(document_of(lab.filled(slug, largest(registry.get(slug))), "vi-en", is_sans=True)))


@in_both_languages
def test_a_failed_layer_its_stretch_and_a_combined_report_are_legible(lab, language):
    road = Road(lab)
    failed = road.tested(road.open(), *SOFT)
    road.tested(road.open(None, None, place="Mang cống hộp đôi 3×3 m, phía thượng lưu"), *SOUND[:1])
    stretch = Stretch(work_item=road.item, from_m=Decimal(74400), to_m=Decimal(74900))
    for sheet in (failed, open_summary(lab.technician, stretch)):
        assert_legible(crowded(document_of(sheet, language)))
    for kind in (each for each in registry.built_in() if each.reporting.combinable):
        one = crowded(document_of(lab.filled(kind.slug, largest(kind)), language))
        assert_legible(replace(one, snapshots=one.snapshots * 6))


@pytest.mark.parametrize(
    ("body", "fault"),
    [
        ('<p style="line-height: 0.9">γ<sub style="line-height: 0">ppp</sub><br>ẨẨẨ</p>', "overlaps"),
        ('<p>Hà Nội</p><p style="margin-top: -2.5mm">Giám đốc</p>', "overlaps"),
        ('<p>Không<span style="margin-left: -3mm">đạt</span></p>', "overlaps"),
        ('<table class="data" style="width: 9mm"><td class="nowrap">Không đạt</td></table>', "leaves its cell"),
        ('<table class="data" style="width: 9mm"><td>1234,56</td></table>', "is broken"),
        (f'<p class="nowrap">{WORDS * 2}</p>', "leaves the page"),
        ('<p style="font-size: 5pt">Ghi chú</p>', "is too small"),
    ],
)
def test_each_fault_is_found(body, fault):
    assert fault in " ".join(faults_in(f"<body>{body}"))


def test_subscripts_and_powers_clear_the_lines_beside_them_and_can_be_copied():
    lines = "<br>".join(["γ<sub>gjp</sub> gjp 1,95×10⁻⁵", "ẨỄẪỔỖẨỄẪỔỖẨỄẪỔỖ", "gjpqy gjpqy gjpqy gjpqy"] * 2)
    html = f'<body><p>{lines}</p><p class="notes">{lines}</p><p class="result-box">10⁰ cm³ ⌀ 100</p>'
    assert faults_in(html) == []
    text = pdf_pages(content := pdf.render(html))[0].replace(" ", "")
    assert (text.count("1,95×10^−5"), "10^0cm³⌀100" in text, fonts_of(content)) == (4, True, {"Report", "Signs"})


@pytest.mark.parametrize("count", [3, 4, 5])
@pytest.mark.parametrize("is_crowded", [False, True])
def test_a_round_stamp_covers_nothing_but_its_signers_title_and_name(lab, count, is_crowded):
    document = document_of(lab.filled(), "vi-en")
    document = crowded(document) if is_crowded else document
    document.letterhead["signature_boxes"] = [{"signer": each, "title": ""} for each in SIGNERS[:count]]
    document.snapshots[0]["project"]["co_signers"] = []
    page, side = pdf.lay_out(document.html()).pages[-1]._page_box, 36 * PX_PER_MM - 0.01
    cells = [cell for cell in boxes_in(page, TableCellBox) if has_class(cell, "stamped")]
    assert len(cells) == count - 2
    for cell in cells:
        left, top, width = cell.border_box_x(), cell.border_box_y(), cell.border_width()
        assert width >= side
        assert left + side <= page.content_box_x() + page.width
        assert top + side <= page.content_box_y() + page.height
        covered = [
            text.text.strip()
            for text in texts_in(page)
            if left - text.width < text.position_x < left + width and top - text.height < text.position_y < top + side
        ]
        own = f"{' '.join(cell.element.itertext())} / {document.letterhead['head']}"
        assert covered
        assert [text for text in covered if text not in own] == []


@every_kind_with_a_chart
def test_a_charts_type_is_not_shrunk_below_the_least(lab, kind):
    """The smallest in a chart is its legend's 7.5 pt, at the size that the chart declares."""
    pages = pdf.lay_out(replace(document_of(lab.filled(kind.slug)), issued_on=None).html()).pages
    pictures = [box for page in pages for box in boxes_in(page._page_box) if box.element_tag == "img"]
    for box in pictures:
        declared_pt = re.search(rb'width="([\d.]+)pt"', b64decode(box.element.get("src").partition(",")[2]))[1]
        assert 7.5 * box.width * 0.75 / float(declared_pt) >= 6.5
