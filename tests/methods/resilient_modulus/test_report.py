import re

from apps.reports.printing.document import issued_document
from tests.laboratory import example, in_order, pdf_of, pdf_pages, text_of

KIND = "resilient-modulus"


def test_the_results_then_forms_c41_and_c42_with_no_sequence_split(lab):
    first, *middle, last = pdf_pages(pdf_of(lab.approved(KIND, language="vi-en").reports.get()))
    assert in_order(
        *(last, "C4.2", "Type 2", "Sequences completed", "Diameter at the top", "Net diameter"),
        *("Height with cap and base", "Height of cap and base", "Initial area", "Mass of wet soil", "Optimum moisture"),
        *("Moisture after the test", "Dry density", "Stress–strain plot attached", "Triaxial shear strength"),
    )
    forms = [page for page in middle if "Form C4.1" in page]
    assert sum(page.count("Standard deviation") for page in forms) == 15
    for page in forms:
        assert "1 2 3 4 5 6 7 8 9 10 11 12 13 14" in page
        assert len(re.findall(r"\b0,00[01]\d{3}\b", page)) == 7 * page.count("Standard deviation")
    assert in_order(first, "Lowest modulus", "Highest modulus", "R²", "Modulus against stress")
    assert in_order(
        last, "Conditions of the test", "Rest between pulses: 0,9 s", "Rate of strain: 1,0", "End of report"
    )


def test_a_thin_wall_tube_has_form_c43(lab):
    *_rest, last = pdf_pages(pdf_of(lab.approved(KIND, example(KIND, 1), language="vi-en").reports.get()))
    assert in_order(last, "C4.3", "Depth below the top of the subgrade", "Moisture in the field", "Wet density")
    assert "Optimum moisture" not in last


def test_an_approved_sheet_shows_the_cell_pressures_that_its_report_prints(lab):
    page = lab.browser(lab.reader).get(lab.approved(KIND).get_absolute_url()).text
    shown = re.findall(r'data-result="sequences\.\d+\.confining_kpa"[^>]*>([^<]*)', page)
    assert shown == ["41.4"] * 5 + ["27.6"] * 5 + ["13.8"] * 5
    assert 'data-fixed="sequences.0.confining_kpa"' not in page


def test_the_kneading_form_has_the_standards_rows(lab):
    assert in_order(
        text_of(lab.approved("kneading-trial", language="vi-en").reports.get()),
        *(
            "Volume",
            "562,2",
            "Oversize removed",
            "Tamps for a layer",
            "Compaction pressure",
            "Specimen + mould",
            "2942",
        ),
        *(
            "1850",
            "Wet soil",
            "1092,0",
            "Dry soil",
            "947,1",
            "Dry density, from the target",
            "Moisture, from the target",
        ),
    )


def test_a_snapshot_of_net_masses_prints_as_it_did(lab):
    trials = [{"pressure_kpa": 205, "tamps": 30, "mass_g": 1092, "moisture_pct": "15.3"}]
    sheet = lab.approved("kneading-trial", example("kneading-trial", mould_g=None, trials=trials))
    document = issued_document(sheet.reports.get())
    del document.snapshots[0]["outcome"]["reported"]["volume_cm3"]
    assert in_order(html := document.html(), "Mass of the specimen", "1092", "15,3", "1942", "1685")
    assert "Specimen + mould" not in html
