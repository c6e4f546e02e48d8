"""The daily pages, in a laboratory of 100,000 samples against one of 1,000."""

from collections import defaultdict
from contextlib import ExitStack
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from statistics import median

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.accounts.models import Station
from apps.accounts.roles import Role
from apps.accounts.stations import save_station
from apps.exchange.billing.models import Billing
from apps.quality.retention.models import Disposal, Keeping, Outcome
from apps.quality.retention.store import real_samples
from apps.reports.models import Report
from apps.requests.models import LabRequest
from apps.samples.models import Project, Sample
from apps.sheets.models import Sheet
from benchmarks import seeding
from benchmarks.laboratory import Bench, scratch_database, switch_to
from benchmarks.measuring import judge, judge_ratio, seconds

SIZES = (1000, 100_000)
ROUNDS = 21
IN_STORE = 300
SUMMARIES = 6  # of each project, which fills the first page of their list in the small laboratory too


def addresses() -> dict[str, str]:
    received = Sample.objects.filter(work_item=None).order_by("pk")
    old = received[received.count() // 2 + 1]
    draft = Sheet.objects.filter(kind_slug="compaction", status="draft", version__gt=1)[0]
    report = Report.objects.filter(sheets__sample=old)[0]
    return {
        "home": "/",
        "the month": "/month/",
        "the month in brief": "/month/in-brief/",
        "work not yet billed": "/billing/",
        "layers": "/layers/",
        "layers at a chainage": "/layers/?q=Km0%2B050+lop+1",
        "reports at a chainage": "/reports/?q=Km0%2B050",
        "search for a chainage": "/search/?q=Km0%2B050",
        "search for a chainage that finds nothing": "/search/?q=Km976%2B100",
        "samples": "/samples/",
        "samples of a project": f"/samples/?project={old.project_id}",
        "samples by date": "/samples/?sort=received",
        "samples with a word": "/samples/?q=cat+hat",
        "sheets": "/sheets/",
        "sheets overdue": "/sheets/?status=overdue",
        "sheets of a kind": "/sheets/?kind=compaction&status=approved",
        "open sheets by due date": "/sheets/?status=open&sort=due",
        "all sheets by due date": "/sheets/?sort=due",
        "all sheets by due date, latest first": "/sheets/?sort=-due",
        "all sheets by due date, page 20": "/sheets/?sort=due&page=20",
        "sheets with a number": f"/sheets/?q={old.number}",
        "reports": "/reports/",
        "requests": "/requests/",
        "requests being tested": "/requests/?state=testing",
        "requests overdue": "/requests/?state=overdue",
        "the day's schedule": "/requests/schedule/",
        "projects": "/projects/",
        "stretch summaries": "/stretches/",
        "samples kept": "/quality/samples/",
        "samples due to go": "/quality/samples/?state=due",
        "non-conforming work": "/quality/nonconforming/",
        "non-conforming work for a supervisor": "/quality/nonconforming/?status=attention",
        "readings": "/equipment/readings/",
        "search for a sample": f"/search/?q={old.number}",
        "search for a report": f"/search/?q={report.number}",
        "search for a project": f"/search/?q={old.project.search_text.split()[-1]}",
        "search for common words": "/search/?q=set+pha",
        "search that finds nothing": "/search/?q=bentonite",
        "a project's progress": f"/projects/{old.project_id}/progress/",
        "a request": LabRequest.objects.filter(sheets__sample=old)[0].get_absolute_url(),
        "a sample": old.get_absolute_url(),
        "a draft sheet": draft.get_absolute_url(),
        "an approved sheet": old.sheets.get(kind_slug="field-density").get_absolute_url(),
        "a sheet's history": f"{draft.get_absolute_url()}history/",
    }


def open_a_station(bench: Bench) -> dict[str, str]:
    """Give the work in hand to a new station, whose supervisor also administers, and return its pages."""
    bench.supervisor.roles = [Role.ADMINISTRATOR, Role.SUPERVISOR]
    bench.supervisor.save()
    save_station(bench.supervisor, station := Station(name="Simulated", address="Simulated"))
    Sheet.objects.open().update(station=station)
    Sample.objects.filter(sheets__station=station).update(station=station)
    LabRequest.objects.filter(sheets__station=station).update(station=station)
    lists = {"home": "/", "schedule": "/requests/schedule/"}
    lists |= {name: f"/{name}/" for name in ("samples", "sheets", "reports", "requests")}
    return {
        "stations": "/stations/",
        **{f"a station's {name}": f"{address}?station={station.pk}" for name, address in lists.items()},
        "the main office's home": "/?station=main",
    }


def keep_samples(bench: Bench) -> None:
    """Shelve the same number of samples at each size, half of them due. All the older ones were disposed of."""
    ids = list(real_samples().values_list("pk", flat=True))
    gone = Disposal.objects.create(outcome=Outcome.DISPOSED, by=bench.supervisor, how="Simulated")
    Keeping.objects.bulk_create(
        Keeping(
            sample_id=pk,
            place=f"Shelf {index % 5}",
            keep_until=date(2000, 1, 1) if index % 2 else None,
            disposal=gone if index >= IN_STORE else None,
        )
        for index, pk in enumerate(ids)
    )


def bill_the_past() -> None:
    last_day = timezone.localdate() - timedelta(days=30)
    Billing.objects.bulk_create(Billing(project=each, last_day=last_day) for each in Project.objects.all())


def _queries(browser: Client, address: str) -> int:
    with CaptureQueriesContext(connection) as captured:
        assert browser.get(address).status_code == 200, address
    return len(captured)


def run(folder: Path) -> None:
    times, queries, laboratories = defaultdict(list), dict[tuple[str, int], int](), {}
    with ExitStack() as databases:
        for size in SIZES:
            name = databases.enter_context(scratch_database(folder))
            seeding.seed(bench := Bench(), size, SUMMARIES)
            keep_samples(bench)
            bill_the_past()
            print(f"     {seeding.census()}", flush=True)
            laboratories[size] = name, bench.browser(bench.supervisor), addresses() | open_a_station(bench)
        for _round in range(ROUNDS):
            for size, (name, browser, pages) in laboratories.items():
                switch_to(name)
                for page, address in pages.items():
                    # This also warms the new connection. The fewest count, since a login is renewed now and then.
                    queries[page, size] = min(_queries(browser, address), queries.get((page, size), 999))
                    times[page, size].append(seconds(partial(browser.get, address)))
    small, large = SIZES
    for page in pages:
        most = 3 if connection.vendor == "sqlite" and not page.startswith("all sheets by due date") else 1.5
        judge_ratio(f"{page}, on {connection.vendor}", median(times[page, large]), median(times[page, small]), most)
    growing = [f"{page}: {queries[page, large]}" for page in pages if queries[page, large] > queries[page, small]]
    judge("pages whose query count grows", len(growing), 0, detail="; ".join(growing))
