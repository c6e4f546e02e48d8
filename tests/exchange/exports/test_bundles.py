import csv
from decimal import Decimal
from hashlib import sha256
from io import BytesIO, StringIO
from zipfile import ZipFile

import pypdfium2
import pytest
from pypdf import PdfReader
from python_ags4 import AGS4

from apps.core import registry
from apps.core.pictures import qr_code
from apps.exchange.exports.bundles import printing
from apps.sheets.services import lifecycle
from tests.exchange.bringing import content_of
from tests.laboratory import SITE, days_ago, example, in_order, pdf_of, pdf_pages


def build(lab, content, **more):
    api = lab.api(lab.reader)
    bundle = api.post("/api/v1/bundles/", {"content": content, **more}).json()
    assert bundle["ready"], bundle
    return content_of(api.get(f"/api/v1/bundles/{bundle['id']}/file/"))


def test_ags4_passes_the_checker_and_has_the_reported_values(lab, tmp_path):
    place = {"chainage_m": Decimal(2040), "position": "Trái", "material": 'Sét "đỏ"\nµ 砂'}
    sheets = {kind.slug: lab.approved(kind.slug, **place) for kind in registry.built_in() if kind.reporting.ags}
    lab.approved(
        "moisture", example("moisture", 3), borehole="HK1", depth_from_m=Decimal("2.5"), sampled_on=days_ago(9)
    )
    lab.approved("moisture", on=sheets["moisture"].sample)
    lab.submitted("moisture")
    path = tmp_path / "project.ags"
    path.write_bytes(build(lab, "ags", project=lab.project.pk))

    findings = AGS4.check_file(str(path))
    assert {rule: found for rule, found in findings.items() if rule.startswith(("AGS Format Rule", "Validator"))} == {}
    groups = {name: table[table.HEADING == "DATA"] for name, table in AGS4.AGS4_to_dataframe(str(path))[0].items()}
    reported = {slug: sheet.outcome["reported"] for slug, sheet in sheets.items()}
    assert (groups["PROJ"].PROJ_NAME.item(), groups["SAMP"].SAMP_DESC.iloc[0]) == ("Duong vanh dai", 'Set "do" u ?')
    assert list(groups["LNMC"].LNMC_MC) == ["22.9", "22.9", "18.2"]
    assert "Tu say mat dien" in groups["LNMC"].LNMC_DEV.iloc[2]
    assert (groups["CMPG"].CMPG_MAXD.item(), len(groups["CMPT"])) == (
        reported["compaction"]["max_dry_density_g_cm3"],
        5,
    )
    assert groups["IDEN"].IDEN_IDEN.iloc[0] == reported["field-density"]["points.0.wet_density_g_cm3"]
    assert float(groups["PTST"].PTST_K.item()) == pytest.approx(float(reported["permeability"]["k20_cm_s"]) / 100)
    assert groups["SUCT"].SUCT_VAL.iloc[0] == reported["suction"]["specimens.0.suction_kpa"]
    assert list(groups["RMOD"].RMOD_MR) == [
        reported["resilient-modulus"][f"sequences.{n}.modulus_mpa"] for n in range(15)
    ]


def test_the_dossier_has_the_reports_in_force(lab):
    reports = [lab.approved(kind).reports.get() for kind in ("suction", "moisture", "compaction")]
    lifecycle.void(lab.supervisor, reports.pop(1).sheets.get(), "Wrong sample")
    lab.approved(project=lab.new_project("Another"))
    first, second = (pdf_pages(pdf_of(report)) for report in reports)

    dossier = build(lab, "dossier", project=lab.project.pk)
    index, *pages = pdf_pages(dossier)
    assert pages == first + second
    assert in_order(index, lab.project.name, reports[0].number, reports[1].number, f" {len(first) + 1} ")
    reader = PdfReader(BytesIO(dossier), strict=True)
    assert [reader.get_destination_page_number(each) for each in reader.outline] == [0, 1, 1 + len(first)]
    assert (reader.page_labels[:2], reader.outline[2].title.startswith(reports[1].number)) == (["i", "1"], True)
    drawn = [
        pypdfium2.PdfDocument(content)[page].render().to_pil().tobytes()
        for content, page in ((dossier, 1 + len(first)), (pdf_of(reports[1]), 0))
    ]
    assert drawn[0] == drawn[1]

    archive = ZipFile(BytesIO(build(lab, "originals", project=lab.project.pk)))
    listed = list(csv.reader(StringIO(archive.read("index.csv").decode())))[1:]
    assert (
        [sha256(archive.read(row[5])).hexdigest() for row in listed]
        == [row[6] for row in listed]
        == [each.sha256 for each in reports]
    )


def test_the_registers_cover_their_period(lab, monkeypatch):
    monkeypatch.setattr(printing, "_ROWS_AT_ONCE", 2)
    early, *within = (lab.sample("moisture", received_on=days_ago(days)) for days in (9, 8, 7, 6))
    first, second = pdf_pages(build(lab, "sample-register", first_day=days_ago(8), last_day=days_ago(6)))
    assert early.number not in first
    assert in_order(first + second, *(each.number for each in within), "In all: 3")
    assert "Page 2" in second
    number = lab.approved().reports.get().number
    for days, is_listed in ((0, True), (1, False)):
        (page,) = pdf_pages(build(lab, "report-register", first_day=days_ago(9), last_day=days_ago(days)))
        assert (number in page) is is_listed


def test_a_label_leads_to_its_sample(lab):
    sample, browser = lab.sample(), lab.browser(lab.reader)
    address = f"{SITE}/samples/{sample.pk}/"
    assert browser.get("/samples/labels/", {"sample": sample.pk}).context["labels"] == [(sample, qr_code(address))]
    assert browser.get("/search/", {"q": address}).url == sample.get_absolute_url()
