from apps.requests.models import LabRequest
from apps.requests.services import save_request


def ask(lab, *tests, by=None, **details):
    request = LabRequest(**{"project": lab.project, "tests": list(tests), **details})
    save_request(by or lab.supervisor, request)
    return request


def ask_for_layer(road, **details):
    where = {"work_item": road.item, "from_m": 74400, "to_m": 74600, "layer_number": 1, "source": "mo a"}
    return ask(road.lab, "field-density", **where | details)


def state_of(request):
    """Its state, which the filter must agree with."""
    state = LabRequest.objects.get(pk=request.pk).state
    assert request in LabRequest.objects.in_state(state)
    return state
