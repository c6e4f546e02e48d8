"""The papers that are not reports."""

from decimal import Decimal
from io import BytesIO

import pytest
from PIL import Image
from pypdf import PdfReader

from apps.accounts.models import Laboratory
from apps.core import files
from apps.operations import validation
from apps.reception.services import cancel_sample
from apps.reports.printing import pdf
from tests.exchange.exports.test_bundles import build
from tests.laboratory import days_ago, pdf_pages
from tests.overlap import faults_of

LONG = {
    "material": "Đất đắp nền đường lẫn sỏi sạn, màu nâu đỏ, trạng thái nửa cứng",
    "source": "Mỏ đất Đồng Hưởng, xã Nghĩa Hưng",
    "condition": "Đóng bao kín, còn nguyên niêm phong",
    "witness": "Kỹ sư tư vấn giám sát trưởng",
    "chainage_m": Decimal(1876100),
    "position": "Trái tuyến",
}


@pytest.fixture
def printed(monkeypatch):
    """The HTML of each paper that is rendered."""
    seen, render = [], pdf.render
    monkeypatch.setattr(pdf, "render", lambda html: seen.append(html) or render(html))
    return seen


def give_a_logo():
    with files.writing("logo") as file:
        Image.new("RGB", (40, 40), "teal").save(file, "PNG")
    Laboratory.objects.update(logo="logo")


def period(lab):
    return {"project": lab.project.pk, "first_day": days_ago(9), "last_day": days_ago(0)}


@pytest.mark.one_engine
def test_no_paper_has_text_out_of_place_or_needs_the_font_of_signs(lab, printed):
    give_a_logo()
    Laboratory.objects.update(report_language="vi-en")
    sheet, browser = lab.approved(**LONG), lab.browser(lab.supervisor, "vi")
    blank = lab.blank("compaction", due_on=days_ago(0), **LONG)
    listed = f"?sample={sheet.sample_id}&sample={blank.sample_id}"
    for path in (f"/samples/receipt/{listed}", f"/samples/minute/{listed}", f"/sheets/{blank.pk}/blank/"):
        browser.get(path)
    browser.get("/quality/competence/pdf/")
    browser.get("/quality/samples/pdf/")
    for content in ("statement", "dossier", "sample-register", "report-register"):
        build(lab, content, **period(lab))
    validation.as_pdf(validation.run()[:2])
    papers = [html for html in printed if '<body class="paper' in html]
    assert len(papers) == 10
    for html in papers:
        content = pdf.write(document := pdf.lay_out(html))
        assert faults_of(document, content) == []
        assert {font.family for font in document.fonts.values()} == {"Report"}


@pytest.mark.parametrize(("language", "has_english"), [("vi", False), ("vi-en", True)])
def test_a_clients_papers_have_the_logo_and_the_reports_language_on_an_english_screen(lab, language, has_english):
    sheet = lab.approved()
    give_a_logo()
    Laboratory.objects.update(report_language=language)
    receipt = lab.browser(lab.reader, "en").get("/samples/receipt/", {"sample": sheet.sample_id}).content
    for content in (receipt, build(lab, "statement", **period(lab)), build(lab, "dossier", project=lab.project.pk)):
        text = pdf_pages(content)[0]
        assert ("Đơn vị yêu cầu" in text, "Độ ẩm" in text) == (True, True)
        assert ("Requested by" in text, "Moisture" in text) == (has_english, has_english)
        assert len(PdfReader(BytesIO(content)).pages[0].images) == 1


def test_a_register_leaves_out_a_column_with_no_values(lab):
    headings = ("Sampling location", "Condition", "Due")
    for details, expected in (({}, False), (LONG | {"due_on": days_ago(0)}, True)):
        lab.sample("moisture", **details)
        (page,) = pdf_pages(build(lab, "sample-register", **period(lab)))
        assert [each in page for each in headings] == [expected] * 3


def test_a_cancelled_sample_gets_no_label(lab):
    kept, cancelled, browser = lab.sample(), lab.sample(), lab.browser(lab.reader)
    cancel_sample(lab.supervisor, cancelled, "Registered twice")
    told = f"A cancelled sample gets no label: {cancelled.number}."
    both = browser.get("/samples/labels/", {"sample": [kept.pk, cancelled.pk]})
    assert ([sample for sample, _code in both.context["labels"]], told in both.text) == ([kept], True)
    alone = browser.get("/samples/labels/", {"sample": cancelled.pk}, follow=True)
    assert alone.redirect_chain == [(cancelled.get_absolute_url(), 302)]
    assert (told in alone.text, "/samples/labels/" in alone.text) == (True, False)
