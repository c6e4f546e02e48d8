import re

from tests.laboratory import example, in_order, pdf_of, pdf_pages

KIND = "resilient-modulus"


def test_form_c42_then_c41_with_no_sequence_split(lab):
    first, *middle, last = pdf_pages(pdf_of(lab.approved(KIND, language="vi-en").reports.get()))
    assert in_order(
        *(first, "C4.2", "Type 2", "Sequences completed", "Diameter at the top", "Net diameter"),
        *("Height with cap and base", "Height of cap and base", "Initial area", "Mass of wet soil", "Optimum moisture"),
        *("Moisture after the test", "Dry density", "Stress–strain plot attached", "Triaxial shear strength"),
    )
    forms = [page for page in middle if "Form C4.1" in page]
    assert sum(page.count("Standard deviation") for page in forms) == 15
    for page in forms:
        assert "1 2 3 4 5 6 7 8 9 10 11 12 13 14" in page
        assert len(re.findall(r"\b0,00[01]\d{3}\b", page)) == 7 * page.count("Standard deviation")
    assert "R²" in last


def test_a_thin_wall_tube_has_form_c43(lab):
    first, *_rest = pdf_pages(pdf_of(lab.approved(KIND, example(KIND, 1), language="vi-en").reports.get()))
    assert in_order(first, "C4.3", "Depth below the top of the subgrade", "Moisture in the field", "Wet density")
    assert "Optimum moisture" not in first
