"""Where things stand on a sheet's page, and what the pointer and the Enter key do there."""

from playwright.sync_api import expect

from tests.laboratory import days_ago, example


def top_of(locator):
    return locator.bounding_box()["y"]


def test_points_are_rows_and_the_approver_sees_the_one_that_fails_among_21(technician, log_in):
    reference = {key: value for key, value in example("field-density").items() if key != "points"}
    reference |= {"max_dry_density_g_cm3": 1.78, "sand_density_g_cm3": 1.42, "cone_sand_g": 1560, "required_k_pct": 95}
    sheet_id = technician.new_sheet("field-density", reference)
    rows = [f"74+{10 * n:03}\tTim\t4\t7250\t2890\t{3600 if n == 19 else 3912}\t14,8\t0\r\n" for n in range(20)]
    technician.cell("points.0.chainage").click()
    technician.paste("".join(rows))
    expect(technician.result("points.19.k_pct")).to_have_text("89,3")
    technician.page.keyboard.press("Control+z")
    expect(technician.result("points.19.k_pct")).to_be_empty()
    technician.paste("".join(rows))
    technician.press("+ Điểm")
    technician.type("74+200", "Tim", "4", "7250", "2890", "3912", "14,8", "0")
    expect(technician.cell("points.21.chainage")).to_be_focused()
    expect(technician.result("points.20.k_pct")).to_have_text("97,1")
    technician.wait_until_saved()
    for reason in technician.page.locator("#deviations input").all():
        reason.fill("Theo yêu cầu của tư vấn")
    technician.submit()

    supervisor = log_in("supervisor")
    supervisor.page.set_viewport_size({"width": 1280, "height": 768})
    supervisor.open(sheet_id)
    for point in (0, 19, 20):
        expect(supervisor.result(f"points.{point}.verdict")).to_be_in_viewport(ratio=1)
    expect(supervisor.result("points.19.verdict")).to_have_css("background-color", "rgb(176, 35, 27)")
    expect(supervisor.page.locator('[data-fixed="points.0.wet_density_g_cm3"]')).to_have_count(0)


def test_a_block_with_its_points_across_is_turned_and_stays_out_of_other_quantities(technician):
    sheet_id = technician.new_sheet("field-density")
    technician.cell("points.0.moisture_pct").click()
    technician.paste("\t".join(f"14,{n}" for n in range(8)))
    expect(technician.page.locator("[data-refused]")).to_be_visible()
    expect(technician.cell("points.0.oversize_pct")).to_have_value("")
    technician.page.locator("[data-turns]").click()
    technician.cell("points.0.sand_before_g").click()
    technician.paste("7250\t7251\t7252\n2890\t2891\t2892\n")
    technician.page.locator("[data-turns]").click()
    technician.wait_until_saved()
    points = technician.api("GET", f"sheets/{sheet_id}/")["readings"]["points"]
    jars = [{"sand_before_g": f"725{n}", "sand_after_g": f"289{n}"} for n in range(3)] + [{}] * 5
    assert points == [jar | {"moisture_pct": f"14.{n}"} for n, jar in enumerate(jars)]


def test_an_optional_part_says_whether_it_is_filled_or_wants_something(technician):
    technician.new_sheet("compaction", example("compaction"))
    technician.enter({"points.0.second_tin_no": "X1", "peak.moisture_pct": "x", "preparation.max_size_mm": "2"})
    for path, state in (("peak.moisture_pct", "Cần xem lại"), ("preparation.max_size_mm", "Đã nhập")):
        part = technician.page.locator(".optional", has=technician.cell(path))
        expect(part.locator("summary :is(.chip, em):visible")).to_have_text([state])


def test_a_point_tells_its_values_and_leads_to_its_cells(technician):
    technician.new_sheet("compaction", example("compaction"))
    point = technician.page.locator('[data-tip][data-goes-to="points.3"]')
    point.hover()
    for text in ("Điểm 4", "6,6 %", "2,29 g/cm³"):
        expect(technician.page.locator(".tip")).to_contain_text(text)
    point.click()
    expect(technician.cell("points.3.mould_g")).to_be_focused()


def test_enter_passes_a_registered_tins_mass_before_the_server_answers(technician):
    sheet_id = technician.new_sheet("moisture")
    technician.cell("determinations.0.tin_no").click()
    technician.context.set_offline(True)
    technician.type("h 31", "55,20")
    technician.context.set_offline(False)
    expect(technician.cell("determinations.0.tin_g")).to_have_value("14,87")
    (stored,) = technician.api("GET", f"sheets/{sheet_id}/")["readings"]["determinations"]
    assert (stored["tin_g"], stored["wet_g"]) == ("14.87", "55.20")

    technician.cell("determinations.1.tin_no").click()
    technician.type("X9")
    expect(technician.cell("determinations.1.tin_g")).to_be_focused()


def test_clearing_a_registered_mass_brings_it_back(technician):
    technician.new_sheet("moisture")
    technician.enter({"determinations.0.tin_no": "H31"})
    mass = technician.cell("determinations.0.tin_g")
    expect(mass).to_have_value("14,87")
    for typed, kept in (("", "14,87"), ("15,00", "15,00"), ("", "14,87")):
        mass.fill(typed)
        mass.press("Enter")
        technician.wait_until_saved()
        expect(mass).to_have_value(kept)


def test_a_day_and_month_take_their_year(technician):
    technician.new_sheet("moisture", received_on=str(days_ago(9)))
    technician.enter({"tested_on": f"{days_ago(3):%d/%m}"})
    expect(technician.cell("tested_on")).to_have_value(f"{days_ago(3):%d/%m/%Y}")


def test_a_long_sheet_shows_its_stages_and_which_of_them_wants_something(technician):
    technician.new_sheet("resilient-modulus", example("resilient-modulus"))
    stages = technician.page.locator(".stages a")
    expect(stages).to_have_text(["1 Mẫu thử", "2 Gia tải", "3 Kết quả"])
    technician.enter({"top_mm": "x"})
    expect(technician.page.locator(".stages .wanting")).to_have_text("1 Mẫu thử")
    stages.nth(1).click()
    expect(technician.page.locator("#stage-2 #recordings")).to_be_in_viewport()


def test_the_approver_meets_the_deviations_before_the_button(technician, log_in):
    readings = example("compaction")
    sheet_id = technician.new_sheet("compaction", readings | {"points": readings["points"][1:]})
    for reason in technician.page.locator("#deviations input").all():
        reason.fill("Hết mẫu")
    technician.page.locator("#submit .primary").dblclick()
    expect(technician.page.locator("#sheet.document")).to_be_visible()
    expect(technician.page.locator(".notice.error:visible")).to_have_count(0)
    supervisor = log_in("supervisor")
    supervisor.open(sheet_id)
    weighed = supervisor.page.locator("#to-weigh")
    expect(weighed).to_contain_text("Hết mẫu")
    expect(weighed).to_be_in_viewport(ratio=1)
    assert top_of(weighed) < top_of(supervisor.page.locator("#review .primary"))

    supervisor.page.set_viewport_size({"width": 390, "height": 800})
    supervisor.page.locator("#draft").scroll_into_view_if_needed()
    expect(supervisor.page.locator("#review .primary")).not_to_be_in_viewport()
    supervisor.page.locator(".to-decision a").click()
    expect(weighed).to_be_in_viewport()
    supervisor.page.fill("#password", supervisor.site.password)
    supervisor.page.locator("#review .primary").dblclick()
    expect(supervisor.page.locator(".issued .card")).to_be_visible(timeout=120_000)
    expect(supervisor.page.locator(".notice.error:visible")).to_have_count(0)
