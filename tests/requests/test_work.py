"""From a request to its sheets, and the state that follows from them."""

from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from apps.accounts.models import Station
from apps.accounts.stations import save_station
from apps.core.errors import ConflictError
from apps.delivery.models import Delivery
from apps.layers import services as layers
from apps.operations import gaps
from apps.overview.notices import notices_for
from apps.reception.services import cancel_sample
from apps.reports.models import own_report
from apps.requests import opening, services, setup
from apps.requests.models import LabRequest
from apps.requests.opening import open_request
from apps.samples.models import Layer, Project, Sample
from apps.samples.services import update_sample
from apps.sheets.services import entry, lifecycle
from tests.laboratory import at_once, cells_of, days_ago, example
from tests.layers.road import SOFT, SOUND
from tests.requests.asking import ask, ask_for_layer, state_of


def deliver(lab, sheet, way="hand"):
    delivery = Delivery.objects.create(project=lab.project, way=way, recipient="Site office", by=lab.technician)
    delivery.reports.add(own_report(sheet))


def finish(lab, sheet):
    sheet.refresh_from_db()
    entry.replace_readings(lab.technician, sheet, sheet.version, example(sheet.kind_slug))
    sheet.refresh_from_db()
    return lab.approve(sheet)


def test_a_layer_from_request_to_delivery_and_its_retest(lab, road):
    request = ask_for_layer(road, thickness_cm=25, wanted_on=days_ago(-1))
    assert (request.number, state_of(request)) == (f"YC{timezone.localdate():%y}-0001", "new")
    request.technician = lab.technician
    services.save_request(lab.supervisor, request)
    assert (state_of(request), request.scheduled_on) == ("scheduled", days_ago(-1))
    assert [each.about for each in notices_for(lab.technician)] == [request]

    (sheet,) = open_request(lab.supervisor, request)
    assert open_request(lab.technician, request) == []
    layer = Layer.objects.get()
    assert (layer.thickness_cm, layer.compaction_test, sheet.assignee) == (25, road.test.pk, lab.technician)
    assert state_of(request) == "testing"
    lifecycle.submit(lab.technician, road.fill(sheet, *SOFT), sheet.version)
    assert state_of(request) == "submitted"
    lifecycle.approve(lab.supervisor, sheet, sheet.version)
    deliver(lab, sheet, "link")  # which nobody has opened
    assert (state_of(request), sheet.snapshot["sample"]["request"]) == ("reported", request.number)
    assert "Layer failed" in lab.browser(lab.reader).get("/requests/").text
    deliver(lab, sheet)

    again = ask(lab, retest_of=Layer.objects.get())
    with pytest.raises(ValidationError, match=again.number):
        ask(lab, retest_of=Layer.objects.get())
    (retest,) = open_request(lab.technician, again)
    assert cells_of(retest)["points.0.chainage"] == "Km 74+480"
    assert (state_of(request), state_of(again)) == ("delivered", "testing")
    lab.approve(road.fill(retest, (97, 480, "Tim")))
    assert retest.snapshot["sample"]["request"] == f"{request.number}, {again.number}"
    deliver(lab, retest)
    amendment = lifecycle.amend(lab.technician, retest, "A slip")
    assert state_of(again) == "delivered"
    lab.type(amendment, {"remarks": "Corrected"})
    lab.approve(amendment)
    assert (state_of(request), state_of(again)) == ("delivered", "reported")
    with pytest.raises(ValidationError, match="failed layer"):
        ask(lab, retest_of=Layer.objects.get())

    layers.strike_out(lab.supervisor, layer, "Dug up")
    assert state_of(request) == "scheduled"
    (anew,) = open_request(lab.technician, request)
    assert (anew.sample.layer != layer, state_of(request)) == (True, "testing")
    lab.approve(road.fill(anew, *SOFT))
    assert state_of(request) == "reported"
    layers.retest(lab.technician, anew.sample.layer)  # with no request of its own
    assert state_of(request) == "testing"


def test_a_layer_that_exists_is_joined_and_keeps_its_own_values(lab, road):
    layer = road.open(thickness_cm=20)
    Sample.objects.filter(layer=layer).update(request="CV 12")
    request = ask_for_layer(road, from_m=74450, side="left", thickness_cm=30, source="")

    (sheet,) = open_request(lab.technician, request)

    assert (Layer.objects.get().thickness_cm, layers.last_sheet(layer)) == (20, sheet)
    assert Sample.objects.get(layer=layer).request == f"CV 12, {request.number}"
    assert [value for _label, value in opening.differences(request)] == [20]
    with pytest.raises(ValidationError, match="Km 74"):
        open_request(lab.technician, ask_for_layer(road, to_m=74700))
    with pytest.raises(ValidationError) as refusal:
        open_request(lab.technician, ask(lab, "field-density"))
    assert refusal.value.message_dict.keys() == {"work_item", "place", "layer_number"}
    lab.approve(road.fill(sheet, *SOUND))
    assert open_request(lab.technician, ask_for_layer(road)) != [sheet]


def test_only_a_compaction_test_of_the_same_material_is_taken(lab, road):
    def taken(**details):
        return setup.compaction_test_for(ask_for_layer(road, **details))

    assert [taken(), taken(source="Mỏ B"), taken(source="")] == [road.test.pk, None, None]
    other = lab.approved("compaction", example("compaction", 1), source="Mỏ A")
    assert [taken(), taken(compaction_test=other.pk)] == [None, other.pk]
    road.open()
    assert [taken(from_m=0, to_m=100), taken(source="", layer_number=2)] == [road.test.pk] * 2
    assert taken(source="Mỏ B", layer_number=2) is None
    lab.equipment("PC-1", "sand-cone")
    assert setup.cells_for(lab.technician, None)["cone_no"] == "PC-1"


def test_samples_take_the_requests_details_and_a_voided_test_is_still_owed(lab):
    save_station(lab.administrator, station := Station(name="Trạm 1", address="Km 70"))
    details = {"sample_count": 2, "material": "Cát", "mass_kg": Decimal(50), "place": "Km76+350", "station": station}
    request = ask(lab, "moisture", **details)

    first, second = open_request(lab.technician, request)

    rows = Sample.objects.values_list("request", "material", "mass_kg", "chainage_m", "station")
    assert list(rows) == [(request.number, "Cát", 50, 76350, station.pk)] * 2
    (request := LabRequest.objects.get()).material = "Sét"
    with pytest.raises(ValidationError, match="material"):
        services.save_request(lab.supervisor, request)
    finish(lab, first)
    lifecycle.void(lab.technician, second, "Spilt")
    assert state_of(request) == "testing"
    (third,) = open_request(lab.technician, request)
    assert (third.sample, Sample.objects.count()) == (second.sample, 2)
    lab.type(third, {"remarks": "Begun"})
    with pytest.raises(ConflictError):
        services.close(lab.technician, request, "Not needed")
    cancel_sample(lab.technician, third.sample, "Not needed")
    assert state_of(request) == "reported"

    (blank,) = open_request(lab.technician, unwanted := ask(lab, "moisture"))
    services.close(lab.technician, unwanted, "Rain")
    blank.refresh_from_db()
    assert (state_of(unwanted), blank.status) == ("cancelled", "void")


def test_it_goes_only_to_someone_who_may_do_its_tests(lab):
    (limited := lab.user("technician", "limited")).may_test = ["moisture"]
    limited.save()
    with pytest.raises(ValidationError, match="technician"):
        ask(lab, "moisture", "cbr", technician=limited)
    (sheet,) = open_request(lab.technician, ask(lab, "moisture"))
    (request := LabRequest.objects.get()).technician = limited
    services.save_request(lab.supervisor, request)
    assert [each.about for each in notices_for(limited)] == [sheet]


def test_a_restore_skips_the_numbers_that_may_have_been_given(lab):
    ask(lab, "moisture")
    gaps.skip_ahead(timezone.now(), [])
    assert ask(lab, "moisture").number.endswith("-1101")


def test_two_people_pressing_at_once_register_the_samples_once(lab):
    request = ask(lab, "moisture", sample_count=2)
    opened = at_once(lambda: open_request(lab.technician, request), lambda: open_request(lab.supervisor, request))
    assert (sorted(map(len, opened)), Sample.objects.count()) == ([0, 2], 2)


def test_a_request_moves_to_its_technicians_station_unless_staff_gave_it_one(lab, road, contractor):
    other = lab.user("technician", "other")
    north, south = lab.station("Trạm Bắc", lab.technician), lab.station("Trạm Nam", other)
    lab.sample()  # at the north station, where the client's requests then wait

    def sent(request, person):
        request.technician = person
        services.save_request(lab.supervisor, request)
        return LabRequest.objects.get(pk=request.pk).station

    guessed, unscheduled = (ask_for_layer(road, by=contractor, layer_number=number) for number in (1, 2))
    assert (guessed.station, sent(guessed, other), sent(guessed, lab.technician)) == (north, south, north)
    assert [each.station for each in open_request(other, unscheduled)] == [south]
    assert sent(ask_for_layer(road, station=north), other) == north
    assert sent(guessed, lab.supervisor) is None
    (sheet,) = open_request(other, at_bench := ask(lab, "moisture", by=contractor))
    assert (sheet.station, sent(LabRequest.objects.get(pk=at_bench.pk), lab.technician)) == (south, north)
    assert at_bench.sheets.get().station == north
    kept = ask(lab, "moisture", station=north, technician=other)
    assert kept.number in lab.browser(other).get("/requests/schedule/").text
    with pytest.raises(ValidationError, match="tests"):
        ask(lab, "kneading-trial", by=contractor)


def test_a_request_is_answered_only_by_work_that_is_its_own(lab, road):
    open_request(lab.technician, cancelled := ask_for_layer(road))
    services.close(lab.technician, cancelled, "Rain")
    (first,) = open_request(lab.technician, request := ask_for_layer(road))
    assert Sample.objects.get(pk=first.sample_id).request == request.number

    first.refresh_from_db()
    lifecycle.submit(lab.technician, road.fill(first, *SOUND), first.version)
    (second,) = open_request(lab.technician, later := ask_for_layer(road, from_m=74550))
    assert (second != first, state_of(later)) == (True, "testing")

    (layer := Layer.objects.get()).to_m = Decimal(74580)
    layer.from_m = Decimal(74300)
    assert LabRequest.objects.get(pk=later.pk).layer_state == "untested"
    layers.save_layer(lab.supervisor, layer)
    later = LabRequest.objects.get(pk=later.pk)
    assert (later.is_layer_moved, later.layer_state) == (True, None)
    assert "Layer differs from the request" in lab.browser(lab.reader).get("/requests/").text

    (sheet,) = open_request(lab.technician, asked := ask(lab, "moisture"))
    sample = Sample.objects.get(pk=sheet.sample_id)
    sample.project = Project.objects.create(client=lab.project.client, code="B", name="Another road")
    with pytest.raises(ValidationError, match=asked.number):
        update_sample(lab.technician, sample, "A slip")
