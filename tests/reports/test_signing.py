"""The parties, the signature boxes and the laboratory's own form."""

from importlib import import_module
from io import BytesIO

import pytest
from django.apps import apps
from pypdf import PdfReader

from apps.accounts.models import Laboratory
from apps.reports.models import own_report
from apps.reports.reissuing import reissue
from apps.reports.services import combine
from apps.samples.services import save_project
from tests.laboratory import in_order, pdf_of, pdf_pages, text_of
from tests.layers.road import SOUND, Road

PARTIES = {"owner": "Sở Xây dựng", "contractor": "Công ty <A>", "consultant": "TVGS B"}


def describe(lab, **values):
    return lab.api(lab.administrator).patch("/api/v1/laboratory/", values)


def co_signed(lab, *signers):
    vars(lab.project).update(PARTIES, co_signers=list(signers))
    save_project(lab.technician, lab.project)


def test_a_co_signed_report_has_the_laboratorys_boxes_and_then_the_projects(lab):
    boxes = [{"signer": "checker", "title": "Kỹ sư soát xét"}, {"signer": "tester"}, {"signer": "director"}]
    assert describe(lab, signature_boxes=boxes, director="Director's name").status_code == 200
    co_signed(lab, "director", "contractor", "consultant")
    text = text_of(own_report(lab.approved(witness="Kỹ sư hiện trường")))

    assert in_order(text, "Chủ đầu tư: Sở Xây dựng", "Nhà thầu: Công ty <A>", "Tư vấn giám sát: TVGS B")
    assert "Người chứng kiến: Kỹ sư hiện trường" in text
    signatures = text.partition("Kỹ sư soát xét")[2]
    assert in_order(signatures, "Người thí nghiệm", "Giám đốc", "Tư vấn giám sát", "TVGS B", "Nhà thầu", "Supervisor")
    assert (signatures.count("Giám đốc"), "Trưởng phòng" in signatures) == (1, False)
    assert "Director's name" in signatures


def test_a_layers_witness_is_printed_and_is_not_carried_to_the_next(lab):
    road = Road(lab)
    layer = road.open(witness="TVGS trực ca")
    assert "Người chứng kiến: TVGS trực ca" in text_of(own_report(road.tested(layer, *SOUND)))
    assert lab.api(lab.technician).post(f"/api/v1/layers/{layer.pk}/next/").json()["witness"] == ""


def test_the_form_code_and_the_footer_are_on_every_page(lab):
    describe(lab, form_code="BM-7.8-01", footer="Lưu hành theo hợp đồng", form_codes={"moisture": "BM-02"})
    content = pdf_of(own_report(lab.approved("resilient-modulus")))
    assert all("BM-7.8-01" in page and "Lưu hành theo hợp đồng" in page for page in pdf_pages(content))


def test_a_methods_own_form_code_is_printed_reissued_and_in_the_history(lab):
    for wrong in ({"cement": "BM-09"}, {"moisture": "B" * 41}):
        assert list(describe(lab, form_codes=wrong).json()["errors"]) != []
    given = {"moisture": " BM-02 ", "stretch": "BM-03", "cbr": ""}
    kept = describe(lab, form_code="BM-01", form_codes=given).json()["form_codes"]
    assert kept == {"moisture": "BM-02", "stretch": "BM-03"}
    sheets = [lab.approved(), lab.approved()]
    combined = combine(lab.supervisor, sheets)
    describe(lab, form_codes={"moisture": "BM-04"})
    co_signed(lab)
    [revised] = reissue(lab.supervisor, [combined], "Thêm các bên")
    assert [each.letterhead["form_code"] for each in (own_report(sheets[0]), combined)] == ["BM-02", "BM-02"]
    assert ("BM-04" in text_of(revised), "BM-01" in text_of(revised)) == (True, False)
    assert "Moisture: BM-04" in lab.browser(lab.administrator).get("/laboratory/").text


@pytest.mark.parametrize(("typeface", "space"), [(None, 250), ("sans", 278)])
def test_the_typeface_has_the_metrics_of_times_unless_arials_are_chosen_in_charts_too(lab, typeface, space):
    """A space is 250 thousandths of an em in Times New Roman, and 278 in Arial."""
    if typeface:
        describe(lab, typeface=typeface)
    content = pdf_of(own_report(lab.approved("compaction")))
    fonts = PdfReader(BytesIO(content)).pages[0]["/Resources"]["/Font"].values()
    assert {font["/DescendantFonts"][0]["/W"][1][0] for font in fonts} == {space}


@pytest.mark.parametrize(("was_chosen", "after"), [(False, "serif"), (True, "sans")])
def test_an_upgrade_gives_the_serif_to_a_laboratory_that_never_chose(lab, was_chosen, after):
    sheet, api = lab.submitted(), lab.api(lab.supervisor)
    if was_chosen:
        describe(lab, typeface="sans")
    Laboratory.objects.update(typeface="sans")
    import_module("apps.accounts.migrations.0010_form_codes_and_serif").take_the_new_default(apps, None)
    assert Laboratory.current().typeface == after
    assert (api.get(f"/api/v1/sheets/{sheet.pk}/").json()["version"] == sheet.version) is not was_chosen


@pytest.mark.parametrize(
    "signers", [["tester", "head"], ["tester", "checker", "tester"], ["tester", "checker", "mayor"]]
)
def test_boxes_that_would_not_do_are_refused(lab, signers):
    assert describe(lab, signature_boxes=[{"signer": each} for each in signers]).status_code == 400
    assert Laboratory.current().signature_boxes == []


def test_a_box_that_is_added_during_review_makes_the_approval_stale(lab):
    sheet, api = lab.submitted(), lab.api(lab.supervisor)
    describe(lab, signature_boxes=[{"signer": "checker"}, {"signer": "tester"}])
    given = {"version": sheet.version, "password": "a long test password"}
    assert api.post(f"/api/v1/sheets/{sheet.pk}/approve/", given).status_code == 409


@pytest.mark.parametrize(("contract", "request_no"), [("", ""), ("01/HĐ", ""), ("", "PYC 7")])
def test_the_approver_is_warned_of_a_report_with_no_contract_or_request(lab, contract, request_no):
    lab.project.contract = contract
    save_project(lab.technician, lab.project)
    sheet, lacks = lab.submitted(request=request_no), not (contract or request_no)
    assert ("Nghị định 62/2016" in lab.browser(lab.supervisor).get(sheet.get_absolute_url()).text) is lacks
    assert lab.api(lab.supervisor).get(f"/api/v1/sheets/{sheet.pk}/").json()["lacks_contract"] is lacks


def test_the_profiles_form_shows_the_boxes_and_keeps_them(lab):
    boxes = [{"signer": "checker", "title": "Soát xét"}, {"signer": "tester", "title": ""}]
    describe(lab, signature_boxes=boxes)
    browser = lab.browser(lab.administrator)
    form = browser.get("/laboratory/").context["form"]
    shown = {field.name: field.value() for field in form if field.value() is not None}
    shown |= {f"signature_boxes_{index}": text for index, text in enumerate(shown.pop("signature_boxes"))}
    assert browser.post("/laboratory/", shown | {"footer": "New", "form_codes.cbr": "BM-05"}).status_code == 302
    assert Laboratory.current().form_codes == {"cbr": "BM-05"}
    assert (Laboratory.current().signature_boxes, Laboratory.current().footer) == (boxes, "New")
