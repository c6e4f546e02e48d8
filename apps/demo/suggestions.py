"""Five things to try in the demo. Each makes a record of its own, so that it works as well the second time."""

from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Max
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.accounts.models import User
from apps.accounts.roles import Role
from apps.core import registry
from apps.core.chainage import format_chainage
from apps.demo.bench import readings_of
from apps.demo.moving_in import bring_register
from apps.exchange.imports.models import Import
from apps.layers import services as layers
from apps.reception.services import Arrival, receive
from apps.samples.models import Layer, Sample, WorkItem
from apps.sheets.models import Sheet
from apps.sheets.services import entry, lifecycle


class Suggestion(NamedTuple):
    title: StrOrPromise
    role: Role
    steps: StrOrPromise
    prepare: Callable[[User], str]  # takes the demo's technician, and returns the address to open


def _compaction_sheet(technician: User) -> Sheet:
    kind, item, today = registry.get("compaction"), WorkItem.objects.earliest("pk"), timezone.localdate()
    example = kind.examples.sheets[1]
    sample = Sample(project=item.project, work_item=item, material=example.material, received_on=today)
    sample.sampled_on, sample.condition = today, "Đóng bao kín, còn nguyên nhãn"
    receive(technician, [Arrival(sample, [kind])])
    sheet = sample.sheets.get()
    readings = {**readings_of(kind, example), "tested_on": str(today), "equipment": "CAN-01, CAN-02, TS-01, CH-01"}
    entry.replace_readings(technician, sheet, sheet.version, readings)
    return sheet


def _draft(technician: User) -> str:
    return _compaction_sheet(technician).get_absolute_url()


def _submitted(technician: User) -> str:
    sheet = _compaction_sheet(technician)
    lifecycle.submit(technician, sheet, sheet.version)
    return sheet.get_absolute_url()


def _layer_being_tested(technician: User) -> str:
    """Open the road's next 200 m, with a first point that lacks only the mass of its soil."""
    first = Layer.objects.earliest("pk")
    from_m = first.work_item.layers.aggregate(end_m=Max("to_m"))["end_m"]
    layer = Layer(work_item=first.work_item, from_m=from_m, to_m=from_m + 200, number=1)
    layer.thickness_cm, layer.width_m, layer.witness = first.thickness_cm, first.width_m, first.witness
    layer.compaction_test = first.compaction_test
    sheet = layers.open_layer(technician, layer, layers.setup_cells(first))
    point = {"chainage": format_chainage(from_m + Decimal(30)), "offset": "Tim", "moisture_pct": "15.1"}
    point |= {"sand_before_g": "7220", "sand_after_g": "2840"}
    entry.edit_cells(technician, sheet, sheet.version, {f"points.0.{name}": text for name, text in point.items()})
    return f"{reverse('layers:roadside')}#{layer.pk}/1"


def _register(technician: User) -> str:
    borehole = f"HK{Import.objects.count() + 1}"
    return bring_register(technician, WorkItem.objects.earliest("pk"), borehole).get_absolute_url()


SUGGESTIONS = {
    "slip": Suggestion(
        _("Make a slip, and see it caught"),
        Role.TECHNICIAN,
        _(
            "At point 3, type 6908 in place of 6098, as if you had swapped two digits, and press Enter. "
            "LabDat marks the cell and says why. Type 6098 again, and the warning goes."
        ),
        _draft,
    ),
    "approve": Suggestion(
        _("Approve a test, and open its PDF"),
        Role.SUPERVISOR,
        _(
            "You are now the supervisor, and the technician has submitted this sheet. Look it over and press "
            "“Approve”. Its report is issued at once: press “Download PDF”."
        ),
        _submitted,
    ),
    "roadside": Suggestion(
        _("Find K on a phone at the roadside"),
        Role.TECHNICIAN,
        _(
            "This page is made for a phone, and works without a signal. Type 3968 as the mass of wet soil from "
            "the hole, and K passes. Type 3700, and it fails."
        ),
        _layer_being_tested,
    ),
    "import": Suggestion(
        _("Import an Excel workbook"),
        Role.TECHNICIAN,
        _(
            "This register of samples has merged cells, dittos and a hidden row. See below how LabDat read it, "
            "then press “Import”. Nothing is stored before that, and you can undo it."
        ),
        _register,
    ),
    "client": Suggestion(
        _("See what the client sees"),
        Role.CLIENT,
        _(
            "You are now the client's consultant, who sees only their own road and its issued reports. "
            "Red marks those that were withdrawn or replaced: open one of the newest, below them. "
            "To come back, press “Switch role” at the top."
        ),
        lambda _technician: reverse("overview:home"),
    ),
}
