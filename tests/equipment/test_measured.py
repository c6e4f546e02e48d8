from decimal import Decimal

from apps.equipment.models import Calibration
from apps.exchange.exports.listings import LISTINGS
from tests.laboratory import days_ago, in_order


def point(row, nominal, measured, tolerance):
    return {f"nominal_{row}": nominal, f"measured_{row}": measured, f"tolerance_{row}": tolerance}


def test_a_check_s_outcome_follows_from_what_was_measured(lab):
    item = lab.equipment("B1", unit="g")
    browser, address = lab.browser(lab.technician), f"/equipment/{item.pk}/calibrations/new/"

    def errors(**form):
        response = browser.post(address, {"kind": "check", "done_on": f"{days_ago(0):%d/%m/%Y}", **form})
        return set(response.context["form"].errors) if response.status_code == 200 else set()

    at_the_limit, beyond = point(0, "200", "199,98", "0,02"), point(4, "500", "500,06", "0,05")
    assert errors() == {"passed"}
    assert errors(**at_the_limit, **beyond, passed="True") == {"passed"}
    assert errors(**at_the_limit, passed="False") == {"passed"}
    assert errors(**point(0, "200", "", "-1")) == {"measured_0", "tolerance_0"}
    assert not Calibration.objects.exists()

    assert not errors(**at_the_limit, **beyond)
    failed = Calibration.objects.get()
    assert not failed.passed
    page = browser.get(failed.get_absolute_url()).text
    assert in_order(page, "(g)", "199.98", "-0.02", "Pass", "500.06", "0.06", "Fail", "199.98 (200 ± 0.02)")

    # The next form offers the same points, and one that is not measured this time is not recorded.
    assert browser.get(address).context["form"]["nominal_1"].value() == "500"
    assert not errors(**at_the_limit, **point(1, "500", "", "0.05"))
    assert (Calibration.objects.first().passed, len(Calibration.objects.first().points)) == (True, 1)


def test_the_api_and_the_export_carry_a_certificate_s_uncertainty(lab):
    item, unitless = lab.equipment("B1", unit="kg"), lab.equipment("T1", "other")

    def post(**fields):
        return lab.api(lab.supervisor).post("/api/v1/calibrations/", {"equipment": item.pk, **fields}, format="json")

    good = {"nominal": 5, "measured": "5.0010", "tolerance": 0.002}
    for fields, refused in [
        ({}, "passed"),
        ({"points": [good], "passed": False}, "passed"),
        ({"points": [good | {"tolerance": "-1"}]}, "points"),
        ({"points": [{"nominal": 5}]}, "points"),
        ({"points": [good] * 11}, "points"),
        ({"passed": True, "uncertainty": 0}, "uncertainty"),
        ({"passed": True, "uncertainty": 1, "kind": "check"}, "uncertainty"),
        ({"passed": True, "uncertainty": 1, "equipment": unitless.pk}, "uncertainty"),
    ]:
        response = post(**fields)
        assert (response.status_code, refused in str(response.json())) == (400, True), fields
    assert post(passed=True).json()["coverage_factor"] is None

    made = post(points=[good], uncertainty="0.0010", uncertainty_pct="0.01").json()
    assert (made["passed"], made["coverage_factor"], made["unit"]) == (True, "2", "kg")
    assert made["points"] == [{"nominal": "5", "measured": "5.0010", "tolerance": "0.002"}]
    assert "U = 0.0010 kg + 0.01 % (k = 2)" in lab.browser(lab.reader).get(item.get_absolute_url()).text
    listing = LISTINGS["equipment"]
    _headings, row = listing.rows(listing.records().filter(pk=item.pk))
    assert row[-3:] == [Decimal("0.001"), Decimal("0.01"), 2]


def test_a_figure_in_the_wrong_unit_is_refused(lab):
    coarse = lab.equipment("B1", unit="g", resolution=Decimal(1))
    fine = lab.equipment("B2", unit="g", resolution=Decimal("0.01"))
    cell = lab.equipment("L1", "other", unit="kN", resolution=Decimal("0.01"))

    def check(nominal, tolerance):
        return {"points": [{"nominal": nominal, "measured": nominal, "tolerance": tolerance}]}

    for item, fields, status in [
        (coarse, {"uncertainty": "0.002"}, 400),
        (coarse, {"uncertainty": "0.01"}, 201),
        (fine, {"uncertainty": "20"}, 400),
        (fine, check(2000, 20), 400),
        (fine, check(2000, 5), 201),
        (cell, check(2000, 20), 201),
        (cell, check(200, 20), 400),
    ]:
        sent = {"equipment": item.pk, "passed": True, **fields}
        assert lab.api(lab.supervisor).post("/api/v1/calibrations/", sent, format="json").status_code == status, sent
    form = {"kind": "check", "done_on": f"{days_ago(0):%d/%m/%Y}", **point(0, "200", "200,5", "20")}
    response = lab.browser(lab.technician).post(f"/equipment/{fine.pk}/calibrations/new/", form)
    assert set(response.context["form"].errors) == {"tolerance_0"}
