import re
from base64 import b64decode

import pytest

from apps.accounts.services import save_user
from apps.audit.models import Entry
from apps.methods.resilient_modulus.calculation.loading import TABLES
from apps.methods.resilient_modulus.calculation.models import State
from apps.methods.resilient_modulus.calculation.region import is_within
from apps.sheets.models import Recheck, Use
from apps.sheets.services import lifecycle
from tests.laboratory import in_order
from tests.methods.resilient_modulus.specimens import clay, true_modulus

PAGE, API = "/resilient-modulus/", "/api/v1/resilient-modulus/"


def test_the_tested_stresses_are_a_region_and_not_a_box():
    base = [State(*map(float, step)) for step in TABLES["base"][1:]]
    inside = [*base, (50, 100), (20, 20), (144, 288), (120, 240)]
    # The first three are within the range of each stress taken alone.
    outside = [(20.7, 100), (20.7, 275.8), (137.9, 60), (19, 40), (137.9, 292), (0, 1)]
    assert [each for each in [*inside, *outside] if is_within(State(*each), base)] == inside
    assert not is_within(State(20, 20), [])


def test_each_specimen_gives_its_own_value_and_cautions(lab):
    stress = {"confining_kpa": "14", "max_stress_kpa": "68"}
    whole = clay(lab, design=stress, source="Mỏ Đồi Thông")
    short = clay(lab, without=[10, 13, 14, 15], design=stress, source="mo doi thong")
    unfitted = clay(lab, without=range(6, 16))
    Use.objects.create(sheet=short, source=whole, is_in_doubt=True)
    Recheck.objects.create(sheet=unfitted, version=99, is_done=True, is_open=True)
    api, browser = lab.api(lab.reader), lab.browser(lab.reader)
    entries = Entry.objects.count()

    found = {each["sheet"]: each for each in api.get(API, stress | {"project": lab.project.pk}).json()["results"]}
    for sheet in (whole, short):
        assert float(found[sheet.pk]["modulus_mpa"]) == pytest.approx(true_modulus(14, 68), abs=0.2)
        assert found[sheet.pk]["modulus_mpa"] == sheet.outcome["reported"]["design_modulus_mpa"]
        noted = {each["code"] for each in sheet.outcome["findings"]}
        assert found[sheet.pk]["is_extrapolated"] is ("extrapolated" in noted) is (sheet == short)
    assert [len(found[each.pk]["measured"]) for each in (whole, short, unfitted)] == [15, 11, 5]
    assert (found[whole.pk]["cautions"], found[unfitted.pk]["modulus_mpa"]) == ([], None)
    assert {"extrapolated", "basis_withdrawn"} <= set(found[short.pk]["cautions"])
    assert {"no_constants", "under_review"} <= set(found[unfitted.pk]["cautions"])

    page = browser.get(PAGE, stress | {"source": "MỎ ĐỒI THÔNG"}).text
    values = found[whole.pk]["modulus_mpa"], f"({found[short.pk]['modulus_mpa']})"
    assert in_order(page, whole.sample.number, values[0], short.sample.number, "Outside the tested", values[1])
    chart = b64decode(re.search(r'class="picture" src="[^,]+,([^"]+)', page)[1]).decode()
    assert [each.sample.number in chart for each in (whole, short, unfitted)] == [True, True, False]
    assert Entry.objects.count() == entries
    for url in (whole.get_absolute_url(), lab.project.get_absolute_url(), "/material-source/?name=mo+doi+thong"):
        assert f'href="{PAGE}?' in browser.get(url).text

    for query, field in (
        ("confining_kpa=14", "max_stress_kpa"),
        ("confining_kpa=-1&max_stress_kpa=40", "confining_kpa"),
        ("confining_kpa=14&max_stress_kpa=0", "max_stress_kpa"),
        ("sheet=x", "sheet"),
        ("&".join(f"sheet={pk}" for pk in range(1, 10)), "sheet"),
        (f"project={10**30}", "project"),
    ):
        assert list(api.get(f"{API}?{query}").json()["errors"]) == [field]
        assert "error" in browser.get(f"{PAGE}?{query}").text


def test_a_client_compares_only_the_reports_in_force_of_its_own_projects(lab):
    theirs = clay(lab, material="SECRET clay", source="Pit")
    lab.project = lab.new_project("Own road")
    own, voided = clay(lab, source="Pit"), clay(lab, material="SECRET void")
    lifecycle.void(lab.supervisor, voided, "Another sample")
    draft = lab.blank("resilient-modulus", material="SECRET draft")
    save_user(lab.administrator, client := lab.user("client"), projects=[lab.project])
    api, browser = lab.api(client), lab.browser(client)

    for query in ("", "source=pit"):
        assert [each["sheet"] for each in api.get(f"{API}?{query}").json()["results"]] == [own.pk]
    assert api.get(API, {"project": theirs.project.pk}).json()["results"] == []
    for sheet in (theirs, voided, draft):
        assert api.get(API, {"sheet": sheet.pk}).json() == api.get(API, {"sheet": 999999}).json()
        page = browser.get(PAGE, {"sheet": [own.pk, sheet.pk]}).text
        assert ("SECRET" in page, "not open to you" in page, own.sample.number in page) == (False, True, True)
    for url in ("/", own.reports.get().get_absolute_url()):
        assert f'href="{PAGE}?project={lab.project.pk}' in browser.get(url).text
