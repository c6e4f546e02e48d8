import unicodedata
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.overview.search import search


@pytest.mark.parametrize(
    "query", ["duong", "ĐƯỜNG", unicodedata.normalize("NFD", "Đường"), "dai set", "74+440", "quan ly"]
)
def test_search_ignores_case_and_diacritics(lab, query):
    sample = lab.sample(chainage_m=Decimal(74440))
    assert list(search(query)["samples"]) == [sample]


@pytest.mark.parametrize("query", ["", "%", "_", "set cat", "\x00", "' OR 1=1 --"])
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
