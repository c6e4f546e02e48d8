from playwright.sync_api import expect

from apps.methods.resilient_modulus.simulator import Rig, as_csv
from tests.methods.resilient_modulus.records import specimen

DROP = """text => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], "rig.csv"));
  document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""


def test_a_dropped_record_is_confirmed_read_and_looked_into(technician):
    page = technician.page
    technician.new_sheet("resilient-modulus", specimen())
    expect(page.locator(".drop")).to_be_visible()
    page.evaluate(DROP, as_csv(Rig(noise=0).record()).replace("load_N", "Force"))
    technician.press("Xác nhận và đọc")
    expect(page.locator(".plan .errorlist")).to_contain_text("đơn vị")
    page.locator("[name=load_unit]").select_option("N")
    technician.press("Xác nhận và đọc")
    expect(technician.result("sequences.0.modulus_mpa")).to_have_text("88,1")
    page.get_by_role("link", name="Xem từng vòng tải").click()
    expect(page.locator("img.picture")).to_have_count(4)


def test_cycles_pasted_from_a_spreadsheet(technician):
    technician.new_sheet("resilient-modulus", specimen())
    technician.enter({"sequences.0.cycles.0.max_load_n": "1"})
    technician.cell("sequences.0.cycles.0.max_load_n").click()
    technician.paste("110\t11\t0,052\t0,048\n" * 10)
    expect(technician.result("sequences.1.modulus_mpa")).to_have_text("71,4")


def test_a_file_dropped_before_the_specimens_size_is_shown_in_use_once_that_is_typed(technician):
    page, given = technician.page, specimen()
    diameter = given.pop("diameter_mm")
    technician.new_sheet("resilient-modulus", given)
    expect(page.locator(".drop")).to_be_visible()
    page.evaluate(DROP, as_csv(Rig(noise=0).record()).replace("load_N", "Axial load (N)"))
    technician.press("Xác nhận và đọc")
    expect(page.locator("[data-recording=failed]")).to_be_visible()
    technician.enter({"diameter_mm": str(diameter)})
    expect(page.locator("[data-recording=done]")).to_be_visible()
