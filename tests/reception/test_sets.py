from apps.sheets.models import Sheet


def test_a_set_opens_its_tests_once_each(lab):
    body = {"name": "Embankment fill", "tests": ["cbr", "grading"]}
    assert lab.api(lab.technician).post("/api/v1/test-sets/", body).status_code == 403
    made = lab.api(lab.supervisor).post("/api/v1/test-sets/", body).json()
    sample = {"project": lab.project.pk, "material": "Sét", "tests": ["moisture", "cbr"], "test_set": made["id"]}
    lab.api(lab.technician).post("/api/v1/samples/", sample)
    assert sorted(Sheet.objects.values_list("kind_slug", flat=True)) == ["cbr", "grading", "moisture"]


def test_registering_offers_those_in_use(lab):
    browser = lab.browser(lab.supervisor)
    browser.post("/samples/test-sets/new/", {"name": "Base course", "tests": ["grading"], "is_offered": "on"})
    browser.post("/samples/test-sets/new/", {"name": "Retired", "tests": ["grading"]})
    page = browser.get("/samples/new/").text
    assert ("Base course" in page, "Retired" in page) == (True, False)


def test_a_set_holds_only_tests_of_samples(lab):
    refused = lab.api(lab.supervisor).post("/api/v1/test-sets/", {"name": "Odd", "tests": ["sand-cone-calibration"]})
    assert list(refused.json()["errors"]) == ["tests"]


def test_a_form_that_comes_twice_is_not_refused_for_what_it_did_itself(lab):
    browser, form = lab.browser(lab.supervisor), {"name": "Base course", "tests": ["grading"], "once": "token"}
    answers = [browser.post("/samples/test-sets/new/", form | more) for more in ({}, {}, {"once": "other"})]
    assert [each.status_code for each in answers] == [302, 302, 200]
