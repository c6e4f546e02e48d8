"""The first result is kept from the repeat's technician, and the repeat from all that is the client's."""

import re
from itertools import product

import pytest
from django.core.exceptions import PermissionDenied

from apps.accounts.models import User
from apps.quality.repeats.services import open_repeat
from apps.reports.models import Report, own_report
from apps.samples.models import Sample
from apps.sheets.models import Sheet
from apps.sheets.services import entry, lifecycle
from tests.laboratory import cells_of, example
from tests.layers.road import SOFT, SOUND, Road, state_of
from tests.requests.asking import ask_for_layer
from tests.web.test_routes import routes, rules

WORDS = {"name": ["sheets", "results", "points"], "suffix": ["csv"], "of": ["sheet"]}


def walk(browser, ids, query):
    """Yield each address that can be read, with its status and text."""
    for route, view in routes():
        if "get" not in rules(view) or re.search(
            "blank/|pdf/|draft/|pages/|receipt/|minute/|labels/|validation", route
        ):
            continue
        names = re.findall(r"<\w+:(\w+)>", route)
        for values in product(*(ids(route) if name.endswith("pk") else WORDS.get(name, ["1"]) for name in names)):
            address = "/" + re.sub(r"<[^>]+>", "{}", route).format(*values)
            answer = browser.get(address, query if not names else {})
            yield address, answer.status_code, answer.getvalue().decode(errors="ignore")


def finish(lab, repeat, readings=None):
    if readings:
        entry.replace_readings(repeat.assignee, repeat, repeat.version, readings)
    repeat.refresh_from_db()
    lifecycle.submit(repeat.assignee, repeat, repeat.version)
    lifecycle.approve(lab.supervisor, repeat, repeat.version)


@pytest.mark.one_engine
def test_no_route_shows_the_first_result(lab):
    second, road = lab.user("technician", "second"), Road(lab)
    field = road.tested(layer := road.open(), (97.3, 420), (96.7, 480), (98.9, 560))
    gravity = lab.approved("specific-gravity", on=road.test.sample)
    request, blank = ask_for_layer(road, layer_number=2), lab.blank("field-density")
    firsts = [road.test, field, gravity]
    repeats = [open_repeat(lab.supervisor, each, second) for each in (road.test, gravity)]
    secrets = [str(road.maximum), "96.7", gravity.headline[0][1]]
    digits = re.compile("|".join(rf"(?<![\d.:]){re.escape(each)}(?!\d)" for each in secrets))
    records = {
        "sheets/": [*firsts, blank, repeats[1]],
        "samples/": [road.test.sample, field.sample],
        "reports/": list(map(own_report, firsts)),
        "layers/": [layer],
        "requests/": [request],
        "work-items/": [road.item],
        "projects/": [lab.project],
    }

    def ids(route):
        return [each.pk for each in next((rows for part, rows in records.items() if part in route), [lab.project])]

    def telling(user):
        answers = list(walk(lab.browser(user), ids, {"name": "Mỏ A", "q": road.test.sample.number, "layer": layer.pk}))
        shown = {address for address, status, _text in answers if status == 200}
        return shown, {
            address for address, _status, text in answers if digits.search(re.sub("(?s)<svg.*?</svg>", "", text))
        }

    shown, told = telling(second)
    assert told == set()
    daily = {"/", "/sheets/", "/samples/", "/search/", "/roadside/day/", "/api/v1/samples/", f"/sheets/{blank.pk}/"}
    assert daily | {f"/sheets/{repeats[1].pk}/", f"/work-items/{road.item.pk}/layers/new/"} <= shown
    api, browser = lab.api(second), lab.browser(second)
    for each in firsts:
        assert api.post(f"/api/v1/sheets/{each.pk}/amend/", {"reason": "Xem"}).status_code == 403
        assert api.get(f"/api/v1/sheets/{each.pk}/draft/").status_code == 403
        assert browser.get(f"/reports/{own_report(each).pk}/pdf/").status_code == 403
    with pytest.raises(PermissionDenied):
        lab.type(blank, {"source": road.test.pk}, by=second)

    # The same digits are found where nothing hides them.
    finish(lab, repeats[1], example("specific-gravity"))
    lifecycle.void(lab.supervisor, repeats[0], "Hết mẫu")
    for address in ("/sheets/", f"/sheets/{field.pk}/", f"/sheets/{blank.pk}/", "/api/v1/samples/"):
        assert digits.search(browser.get(address).text), address
    assert not User.objects.get(pk=second.pk).has_repeats

    on_site = open_repeat(lab.supervisor, field, second)
    addresses = [
        f"/sheets/{on_site.pk}/",
        f"/roadside/day/?layer={layer.pk}",
        "/api/v1/layers/",
        f"/layers/{layer.pk}/",
    ]
    answers = [browser.get(each) for each in addresses]
    assert [(each.status_code, "96.7" in each.text) for each in answers] == [(200, False)] * 3 + [(403, False)]


def test_nothing_of_the_clients_changes(lab):
    second, road = lab.user("technician", "second"), Road(lab)
    failed, sound = road.open(), road.open(number=2)
    firsts = [road.tested(failed, *SOFT), road.tested(sound, *SOUND)]
    limits = lab.approved("atterberg", on=road.test.sample)
    summary, waiting = lab.blank("material", on=road.test.sample), lab.submitted("atterberg")
    api, project = lab.api(lab.supervisor), f"projects/{lab.project.pk}"
    addresses = [
        *("samples/", "layers/", "reports/", "material-source/?name=Mỏ A", f"sheets/{summary.pk}/"),
        *(f"{project}/{each}/" for each in ("progress", "along-road", "sources")),
        *(f"exports/{each}.csv" for each in ("results", "points", "layers", "samples", "sheets")),
        *(f"sheets/{each.pk}/" for each in (*firsts, limits, waiting)),
    ]

    def theirs():
        answers = {each: api.get(f"/api/v1/{each}") for each in addresses}
        assert {each.status_code for each in answers.values()} == {200}
        return {address: each.getvalue() for address, each in answers.items()}

    before, properties = theirs(), Sample.objects.get(pk=limits.sample_id).properties
    for first, points in zip(firsts, (SOUND, SOFT), strict=True):
        repeat = open_repeat(lab.supervisor, first)
        assert cells_of(repeat)["source"] == str(road.test.pk)
        assert cells_of(repeat)["points.1.chainage"] == "Km 74+480"
        lab.type(
            repeat,
            {path: text for at, each in enumerate(points) for path, text in road.point(at, *each).items()},
            second,
        )
        lab.type(repeat, {"reasons.repeat_elsewhere": "Hố bị ngập"}, second)
        finish(lab, repeat)
    other = example("atterberg")
    other["plastic"] = [each | {"tin_g": "10", "wet_g": "31.5", "dry_g": "28"} for each in other["plastic"]]
    for first in (limits, waiting):
        finish(lab, open_repeat(lab.supervisor, first), other)
    by_another_method = example("compaction", 0, reasons={"repeat_unlike": "Cối bị hỏng"})
    assert by_another_method["method"] != cells_of(road.test)["method"]
    finish(lab, open_repeat(lab.supervisor, road.test), by_another_method)

    assert theirs() == before
    assert (state_of(failed), state_of(sound)) == ("failed", "accepted")
    assert Sample.objects.get(pk=limits.sample_id).properties == properties
    assert not Report.objects.filter(sheets__repeat_of__isnull=False)
    assert not Sheet.objects.of_project(lab.project).filter(repeat_of__isnull=False)
    lifecycle.approve(lab.supervisor, waiting, waiting.version)
    assert waiting.snapshot["repeats"] == []
