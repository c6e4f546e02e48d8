import re

import pytest
from django.urls import reverse

from apps.core import registry
from apps.core.families import Family
from tests.laboratory import in_order


def test_every_built_in_test_has_a_place_of_its_own():
    offers = [kind.offer for kind in registry.built_in() if not kind.calibrates]
    assert len(set(offers)) == len(offers)
    assert Family.OWN not in {each.family for each in offers}


@pytest.mark.parametrize("where", ["reception:register", "reception:new-test-set", "sample"])
def test_tests_are_offered_by_material_with_their_standards(lab, where):
    url = lab.sample().get_absolute_url() if where == "sample" else reverse(where)
    picker = lab.browser(lab.supervisor, "en").get(url).text.partition('class="picker"')[2]
    assert in_order(
        picker,
        *("Soil, fill", "Compaction", "22 TCN 333-06", "TCVN 12790:2020", "CBR", "Stone, gravel", "Bulk gravity"),
        *("In the field", "Field density", "22 TCN 346-06", "for design", "Triaxial resilient modulus", "AASHTO T 307"),
    )
    assert sorted(re.findall(r'value="([^"]+)"[^>]*data-on', picker)) == sorted(dict(registry.sample_choices()))
