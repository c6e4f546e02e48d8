"""A number that a record refuses is explained as a sheet's cell is."""

import pytest
from django.utils import translation

from apps.core import registry
from apps.core.i18n import display
from apps.core.messages import UnreadableError
from apps.equipment.forms import EquipmentForm
from apps.reception.forms import SampleForm, SoilForm
from apps.samples.forms import WorkItemForm
from apps.samples.models import WorkItem


def refusal_of_k(lab, typed):
    form = WorkItemForm({"name": "Nền", "required_k_pct": typed}, instance=WorkItem(project=lab.project))
    (message,) = form.errors["required_k_pct"]
    return message


def test_a_k_typed_as_a_fraction_is_offered_as_a_percentage(lab):
    assert refusal_of_k(lab, "0,95") == "Read as 0.95 %, which is outside 50 to 110 %. Did you mean 95?"
    with translation.override("vi"):
        assert refusal_of_k(lab, "0,985").endswith("từ 50 đến 110 %. Có phải bạn định nhập 98,5?")


@pytest.mark.parametrize("typed", ["9,5", "-95", "K95", "95 %", "k = 95"])
def test_other_slips_in_a_k(lab, typed):
    assert refusal_of_k(lab, typed).endswith("Did you mean 95?")


@pytest.mark.parametrize(
    ("form", "name", "typed", "ending"),
    [
        (SoilForm, "specific_gravity", "265", "Did you mean 2.65?"),
        (SoilForm, "liquid_limit_pct", "0,45", "Did you mean 45?"),
        (SoilForm, "specific_gravity", "7", "outside 1.5 to 4."),
        (SoilForm, "max_size_mm", "2 cm", "is not a number."),
        (SampleForm, "depth_from_m", "-2,5", "Did you mean 2.5?"),
        (SampleForm, "depth_from_m", "1500", "outside 0 to 500."),
        (EquipmentForm, "volume_cm3", "2.121", "did you mean 2121?"),
        (EquipmentForm, "check_days", "0", "outside 1 to 10000."),
    ],
)
def test_a_value_is_offered_only_where_one_slip_explains_it(lab, form, name, typed, ending):
    (message,) = form({name: typed}).errors[name]
    assert message.endswith(ending)


def test_the_api_offers_the_same(lab):
    body = {"project": lab.project.pk, "name": "Nền", "required_k_pct": 0.95}
    response = lab.api(lab.supervisor).post("/api/v1/work-items/", body)
    assert (response.status_code, response.json()) == (400, {"errors": {"required_k_pct": [refusal_of_k(lab, "0.95")]}})
    assert response.data["errors"]["required_k_pct"][0].code == "min_value"


def test_a_sheets_cell_offers_the_same():
    with pytest.raises(UnreadableError) as refusal:
        registry.get("field-density").schema.inputs["required_k_pct"].parse("0,95")
    assert display(refusal.value.message).endswith("Did you mean 95?")
