import unicodedata
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.overview.search import search
from apps.samples.filters import SAMPLE_SEARCH
from apps.samples.models import Client, Sample
from apps.samples.services import update_sample
from apps.web import searching


@pytest.mark.parametrize(
    "query", ["duong", "ĐƯỜNG", unicodedata.normalize("NFD", "Đường"), "dai set", "74+440", "quan ly"]
)
@pytest.mark.both_engines
def test_search_ignores_case_and_diacritics(lab, query):
    sample = lab.sample(chainage_m=Decimal(74440))
    assert list(search(query)["samples"]) == [sample]


@pytest.mark.parametrize("query", ["", "%", "_", "set cat", "\x00", "' OR 1=1 --"])
@pytest.mark.both_engines
def test_search_takes_its_words_literally(lab, query):
    lab.sample()
    assert lab.api(lab.reader).get("/api/v1/search/", {"q": query}).json() == []


def test_one_box_finds_every_sort_of_record(lab):
    report = lab.approved().reports.get()
    page = lab.browser(lab.reader).get("/search/", {"q": "quan ly"}).text
    assert all(
        record.get_absolute_url() in page for record in (lab.client, lab.project, report, report.sheets.get().sample)
    )
    assert list(search(report.number)["reports"]) == [report]


def test_lists_filter_sort_and_page(lab):
    for number in range(30):
        lab.sample(material=f"Material {29 - number:02}")
    other = lab.sample(project=lab.new_project("Other"))

    def listed(**query):
        return list(lab.browser(lab.reader).get("/samples/", query).context["page"])

    assert listed(project=other.project_id) == [other]
    assert [sample.material for sample in listed(sort="material", page=2, q="material")] == [
        f"Material {number}" for number in range(25, 30)
    ]
    assert listed(received_from="31/02/2026") == listed(sort="password") == listed(work_item=10**30) == []


@pytest.mark.parametrize(
    "url", ["/", "/samples/", "/sheets/", "/reports/", "/search/?q=set", "/api/v1/samples/", "/api/v1/reports/"]
)
def test_queries_do_not_grow_with_rows(lab, url):
    browser, counts = lab.browser(lab.technician), []
    for _ in range(2):
        lab.approved(), lab.filled(), lab.blank()
        with CaptureQueriesContext(connection) as queries:
            assert browser.get(url).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_long_list_is_counted_only_so_far_and_every_page_can_be_reached(lab):
    Client.objects.bulk_create(Client(name=f"C{number:04}", search_text=f"c{number:04}") for number in range(1099))
    browser = lab.browser(lab.reader)
    pages = [browser.get("/clients/", {"page": number}).context["page"] for number in (1, 20, 44, 999)]
    assert [(page.number, page.paginator.total, page.has_next()) for page in pages] == [
        (1, "500+", True),
        (20, "1000+", True),
        (44, "1100", False),
        (44, "1100", False),
    ]


@pytest.mark.parametrize("few", [0, 200], ids=["scanned", "looked up"])
def test_the_index_finds_what_a_scan_does_also_after_an_edit(lab, monkeypatch, few):
    monkeypatch.setattr(searching, "FEW", few)
    sample, other = lab.sample(material='Cát "vàng" 50%_x'), lab.sample(material="Sét")

    def found(query):
        return list(searching.matching(Sample.objects.all(), query, SAMPLE_SEARCH))

    assert found('"VANG" cat') == found("0%_") == found("vanh 50") == [sample]
    assert found("5%x") == found("cat set") == found("NEAR(cat*") == []
    other.material = "Đá dăm"
    update_sample(lab.technician, other)
    assert (found("dam"), found("set")) == ([other], [])
