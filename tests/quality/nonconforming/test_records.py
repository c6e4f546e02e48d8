from decimal import Decimal
from io import BytesIO
from itertools import islice

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from openpyxl import load_workbook

from apps.core import registry
from apps.core.errors import ConflictError, StaleError
from apps.equipment import services as register
from apps.layers import services as layers
from apps.operations import gaps
from apps.overview.notices import notices_for
from apps.quality.nonconforming import affected, for_assessor, printing, services, wording
from apps.quality.nonconforming.models import Nonconformity
from apps.quality.precision import services as precision
from apps.quality.precision.models import Control, ProficiencyTest
from apps.quality.precision.pairing import compared_results
from apps.quality.retention.services import dispose
from apps.reports.models import Report, own_report
from apps.reports.services import combine
from apps.sheets.models import Use
from apps.sheets.services import lifecycle
from tests.laboratory import days_ago, example, in_order, pdf_pages
from tests.layers.road import SOFT, SOUND, Road

API = "/api/v1/nonconformities/"


def weighed(lab, days, equipment="CAN-1", way="approved"):
    return getattr(lab, way)("moisture", example("moisture", equipment=equipment, tested_on=str(days_ago(days))))


def number(sheet):
    return own_report(sheet).number


def decisions(record):
    record.refresh_from_db()
    return dict(affected.listed(record).values_list("number", "decision"))


def decide(lab, record, sheet, decision, note=""):
    services.decide(lab.supervisor, record, [own_report(sheet)], decision, note)


def conclude(lab, record):
    record.refresh_from_db()
    record.cause, record.action = "Quả cân lệch", "Hiệu chuẩn lại"
    services.save_record(lab.supervisor, record)
    services.close(lab.supervisor, record, record.version)
    record.refresh_from_db()


def noticed(user):
    return [each.about for each in notices_for(user) if each.key == "nonconforming"]


def test_a_failed_check_is_followed_from_its_reports_to_its_closing_and_beyond(lab):
    balance, _other = (lab.equipment(code, calibrated_days_ago=30) for code in ("CAN-1", "CAN-2"))
    weighed(lab, 3), weighed(lab, 1, "CAN-2")
    lab.calibrate(balance, 2, kind="check")
    stands, amended, voided, gone = (weighed(lab, 1) for _ in range(4))
    late, later = (weighed(lab, 1, way="submitted") for _ in range(2))
    lifecycle.void(lab.supervisor, gone, "Nhầm mẫu")
    check = lab.calibrate(balance, passed=False, kind="check")
    record = check.nonconformity
    assert (record.number, record.opened_by) == (f"KPH{days_ago(0):%y}-002", None)
    assert (noticed(lab.supervisor)[0], noticed(lab.technician)) == (record, [])
    lifecycle.approve(lab.supervisor, late, late.version)
    assert decisions(record) == dict.fromkeys(map(number, (stands, amended, voided, late)))

    for sheet, decision, refusal in [
        (amended, "amended", "Not amended"),
        (voided, "voided", "Still in force"),
        (stands, "stands", "Say why"),
        (gone, "voided", "does not list"),
    ]:
        with pytest.raises(ValidationError, match=refusal):
            decide(lab, record, sheet, decision)
    lab.approve(lifecycle.amend(lab.technician, amended, "Cân lại"))
    decide(lab, record, amended, "amended")
    decide(lab, record, voided, "stands", "Sai số nhỏ")
    lifecycle.void(lab.supervisor, voided, "Cân sai")
    with pytest.raises(ValidationError, match="Already void"):
        decide(lab, record, voided, "stands", "Sai số nhỏ")
    decide(lab, record, stands, "stands", "Sai số nhỏ")
    assert Nonconformity.objects.count() == 2
    assert decisions(record) == {
        number(stands): "stands",
        number(amended): "amended",
        number(voided): "voided",
        number(late): None,
    }
    with pytest.raises(ConflictError, match=r"Decide on 1 report. Write the cause. Write the action\."):
        services.close(lab.supervisor, record, seen := record.version)
    decide(lab, record, late, "told", "Gọi điện")
    with pytest.raises(StaleError):
        services.close(lab.supervisor, record, seen)
    with pytest.raises(PermissionDenied):
        services.close(lab.technician, record, seen + 1)
    conclude(lab, record)
    assert record not in noticed(lab.supervisor)
    with pytest.raises(ConflictError, match="closed"):
        decide(lab, record, late, "stands", "Đổi ý")

    lifecycle.approve(lab.supervisor, later, later.version)
    assert (record in noticed(lab.supervisor), len(decisions(record))) == (True, 5)
    assert next(iter(decisions(record))) == number(later)
    lifecycle.void(lab.supervisor, stands, "Nhầm")
    undecided, decided = printing.standing_of(record)
    assert wording.status(record, len(undecided)) == "Dealt with · A further report is affected (1)"
    assert {f"{number(stands)} – since voided", f"{number(amended)} (2)"} < dict(decided).keys()
    browser = lab.browser(lab.supervisor)
    assert "1 further report has come" in browser.get(record.get_absolute_url()).text
    for page in (check, own_report(later)):
        assert record.get_absolute_url() in browser.get(page.get_absolute_url()).text
    browser.post(f"{record.get_absolute_url()}reopen/", {"reason": "Thêm báo cáo"})
    assert decisions(record)[number(later)] is None
    register.withdraw(lab.supervisor, check, "Ghi nhầm")
    assert in_order(browser.get(record.get_absolute_url()).text, "Being dealt with", "since been withdrawn: Ghi nhầm")
    history = browser.get(f"{record.get_absolute_url()}history/").text
    assert in_order(history, "Thêm báo cáo", f"the decision on {number(voided)}", "Report stands", "Report voided")


def test_voiding_lists_what_rests_on_a_report_and_opens_one_record_for_a_layer(lab):
    road = Road(lab)
    first, layer = road.tested(road.open(), *SOUND), road.open(number=2)
    soft = road.tested(layer, *SOFT)
    again = lab.approve(road.fill(layers.add_sheet(lab.technician, layer), *SOUND))
    layers.strike_out(lab.supervisor, layer, "Đào bỏ")
    (struck,) = Nonconformity.objects.all()
    assert decisions(struck) == {number(soft): "voided", number(again): "voided"}

    lab.project = lab.new_project("Đường khác")
    far, unrelated = lab.approved(), lab.approved()
    Use.objects.create(sheet=far, source=first)
    combined = combine(lab.supervisor, [far, unrelated])
    lifecycle.void(lab.supervisor, lab.approve(lifecycle.amend(lab.technician, road.test, "Sửa")), "Sai cối")
    record = Nonconformity.objects.exclude(pk=struck.pk).get()
    assert decisions(record) == {number(road.test): "voided"} | dict.fromkeys(
        [*map(number, (first, far)), combined.number]
    )
    assert affected.records_of(own_report(far), Nonconformity.objects.all()) == [record]
    lifecycle.void(lab.supervisor, far, "Theo cối")
    services.decide(lab.supervisor, record, [combined], "amended")
    lifecycle.void(lab.technician, lab.blank(), "Không có báo cáo")
    assert Nonconformity.objects.count() == 2

    gaps.skip_ahead(timezone.now(), [])
    lifecycle.void(lab.supervisor, unrelated, "Nhầm mẫu")
    assert int(Nonconformity.objects.first().number.partition("-")[2]) > 1000


def test_every_record_lists_what_rests_on_its_reports_and_drops_none_silently(lab):
    balance, _other = (lab.equipment(code, calibrated_days_ago=30) for code in ("CAN-1", "CAN-2"))
    source, near, far, _apart = weighed(lab, 3), *(weighed(lab, 1, "CAN-2") for _ in range(3))
    Use.objects.bulk_create([Use(sheet=near, source=source), Use(sheet=far, source=near)])
    failed = lab.calibrate(balance, passed=False, kind="check").nonconformity
    named, period = (
        Nonconformity(description="a"),
        Nonconformity(description="b", tested_from=days_ago(4), tested_to=days_ago(2)),
    )
    services.save_record(lab.supervisor, named, reports=[own_report(source)])
    services.save_record(lab.supervisor, period)
    chain = [number(each) for each in (source, near, far)]
    assert [list(decisions(each)) for each in (failed, named, period)] == [chain] * 3
    assert affected.records_of(own_report(far), Nonconformity.objects.all()) == [period, named, failed]

    api, narrower = lab.api(lab.supervisor), {"tested_to": days_ago(4)}
    assert chain[2] in api.patch(f"{API}{period.pk}/", narrower).json()["errors"]["reason"][0]
    rules = api.patch(f"{API}{period.pk}/", narrower | {"reason": "Nhầm ngày"}).json()["rules"]
    assert in_order(rules[-1], "Nhầm ngày", *chain)
    assert chain[2] in lab.browser(lab.supervisor).get(f"{period.get_absolute_url()}history/").text
    rows = load_workbook(BytesIO(dict(islice(for_assessor.files(days_ago(0), days_ago(0)), 2)).popitem()[1])).active
    assert [row[1:3] for row in rows.values][1:] == [(each, "No decision yet") for each in chain] * 2

    decide(lab, named, source, "stands", "Đúng")
    with pytest.raises(ValidationError, match=f"awaits a decision in {failed}\\. .*{source.sample}"):
        dispose(lab.technician, [source.sample_id], "Đổ", reason="Kho đầy")
    dispose(lab.technician, [source.sample_id], "Đổ", reason=f"{failed} không cần thử lại")


def test_a_repeat_and_a_proficiency_test_each_open_one_record_for_their_method(lab):
    def made(days, index=0, **details):
        return lab.approved("moisture", example("moisture", index, tested_on=str(days_ago(days))), **details)

    (result,) = compared_results(registry.get("moisture"))
    precision.save_control(lab.supervisor, Control(kind_slug="moisture", result=result, limit=Decimal(1)))
    first, before, good = made(3), made(3), made(2)
    made(2, on=good.sample)
    since, _other = made(1), lab.approved("compaction")
    assert not Nonconformity.objects.exists()
    repeat = made(1, 1, on=first.sample)  # 35 % against 23 %
    lab.approve(lifecycle.amend(lab.technician, repeat, "Đọc lại"))
    record = Nonconformity.objects.get()
    assert (record.repeat, record.tested_from, record.tested_to) == (repeat, days_ago(2), days_ago(0))
    assert {*map(number, (first, good, since, repeat))} < decisions(record).keys()
    assert (len(decisions(record)), number(before) in decisions(record)) == (5, False)
    assert affected.records_of(own_report(first), Nonconformity.objects.all()) == [record]
    assert wording.later_news(record).endswith("amended: Đọc lại")
    assert "kind" in lab.api(lab.supervisor).patch(f"{API}{record.pk}/", {"kind": "cbr"}).json()["errors"]

    scheme = {"kind_slug": "moisture", "result": result, "scheme": "Vòng so sánh", "standard_deviation": Decimal(1)}
    for days, value in [(1, 21), (0, 24)]:
        test = ProficiencyTest(**scheme, tested_on=days_ago(days), assigned_value=Decimal(20), value=Decimal(value))
        precision.save_proficiency_test(lab.supervisor, test)
    record = test.nonconformity
    assert (decisions(record).keys(), wording.later_news(record)) == ({number(since), number(repeat)}, "")
    for test.value in (Decimal(20), Decimal(25)):
        precision.save_proficiency_test(lab.supervisor, test, "Gõ nhầm")
    assert (Nonconformity.objects.count(), "been changed" in wording.later_news(record)) == (2, True)


def test_a_complaint_through_the_pages(lab):
    lab.equipment("CAN-1", calibrated_days_ago=30)
    named, old, within = weighed(lab, 3), weighed(lab, 3), weighed(lab, 1)
    typist = lab.user("technician", "c")
    readings = example("moisture", equipment="CAN-1", tested_on=str(days_ago(1)))
    theirs = lab.approve(lab.filled("moisture", readings, by=typist))
    technician, supervisor = lab.browser(lab.technician), lab.browser(lab.supervisor)
    given = {"origin": "complaint", "found_on": f"{days_ago(0):%d/%m/%Y}", "description": "Khiếu nại <b>độ ẩm"}
    given |= {"kind": "moisture", "person": typist.pk, "reports": f"{number(named)}\nX-1"}
    errors = technician.post("/quality/nonconforming/new/", given).context["form"].errors
    assert errors.keys() == {"reports", "tested_from", "tested_to"}
    given |= {"reports": number(named), "tested_from": f"{days_ago(2):%d/%m/%Y}", "tested_to": given["found_on"]}
    url = technician.post("/quality/nonconforming/new/", given).url
    record = Nonconformity.objects.get()
    assert decisions(record).keys() == {number(named), number(theirs)}

    with CaptureQueriesContext(connection) as few:
        seen = supervisor.get(url).context["digest"]
    count = len(few)
    technician.post(f"{url}reports/", {"reports": f"{number(old)}, {number(within)}"})
    rest = {"decision": "stands", "note": "Đã soát xét", "rest": seen}
    assert in_order(supervisor.post(f"{url}decide/", rest).text, "has changed since", "Đã soát xét")
    with CaptureQueriesContext(connection) as more:
        seen = supervisor.get(url).context["digest"]
    assert len(more) <= count
    supervisor.post(f"{url}decide/", {"decision": "told", "note": "Công văn 12", "reports": [own_report(named).pk]})
    supervisor.post(f"{url}decide/", rest | {"rest": supervisor.get(url).context["digest"]})
    assert sorted(decisions(record).values()) == ["stands", "stands", "stands", "told"]
    supervisor.post(f"{url}edit/", given | {"cause": "Ghi nhầm", "action": "Đào tạo lại", "seen": record.version})
    assert "1 record needs" in supervisor.get("/quality/").text
    supervisor.post(f"{url}close/", {"version": supervisor.get(url).context["record"].version})
    for address in ("/search/?q=khieu+nai", "/quality/nonconforming/?status=closed"):
        assert in_order(technician.get(address).text, url, "&lt;b&gt;", "Dealt with")

    files = dict(for_assessor.files(days_ago(0), days_ago(0)))
    text = " ".join(pdf_pages(files[f"nonconforming-{record}.pdf"]))
    assert in_order(text, "Dealt with", "Ghi nhầm", "Đào tạo lại", "Client told (1)", "Công văn 12", "stands (3)")
    assert load_workbook(BytesIO(files["nonconforming-decisions.xlsx"])).active.max_row == 5
    assert not list(for_assessor.files(days_ago(9), days_ago(1)))


def test_a_program_decides_thousands_of_reports_at_once(lab):
    sheet, api = lab.approved(), lab.api(lab.supervisor)
    issued = {"kind_slug": "moisture", "letterhead": {}, "issued_by": lab.supervisor, "file": "x"}
    copies = Report.objects.bulk_create(Report(number=f"R{each}", **issued) for each in range(1999))
    ids = [own_report(sheet).pk, *(each.pk for each in copies)]
    for body, field in [({"origin": "voided"}, "origin"), ({"kind": "x"}, "kind"), ({"reports": [10**9]}, "reports")]:
        assert field in api.post(API, {"description": "Khiếu nại", **body}).json()["errors"]
    record = lab.api(lab.technician).post(API, {"description": "Khiếu nại", "reports": ids[1:]}).json()
    url = f"{API}{record['id']}/"
    assert lab.api(lab.technician).patch(url, {"cause": "x"}).status_code == 403
    assert api.post(f"{url}reports/", {"reports": ids[:2]}).json()["undecided"] == 2000
    assert api.get(f"{API}?report={ids[0]}").json()["count"] == 1
    with CaptureQueriesContext(connection) as queries:
        assert api.post(f"{url}decide/", {"reports": ids[1:], "decision": "stands", "note": "Đúng"}).status_code == 200
    assert len(queries) < 60
    assert [each["id"] for each in api.get(f"{url}reports/?undecided=true").json()["results"]] == ids[:1]
    api.post(f"{url}decide/", {"reports": ids[:1], "decision": "told", "note": "Gọi điện"})
    version = api.patch(url, {"cause": "Hiểu nhầm", "action": "Giải thích"}).json()["version"]
    assert api.post(f"{url}close/", {"version": version}).json()["status"] == "closed"
    assert api.patch(url, {"cause": "Khác"}).status_code == 409
    assert api.post(f"{url}reopen/", {"reason": "Xem lại"}).json()["needs_attention"]
