"""The compaction test and the cone with which a requested layer opens."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.accounts.models import Station, User
from apps.equipment.categories import Category
from apps.equipment.models import Equipment, State
from apps.layers import services as layers
from apps.requests.models import DENSITY, LabRequest
from apps.samples.models import Layer
from apps.samples.sources import source_key
from apps.sheets.links.sources import MAX_CHOICES
from apps.sheets.models import Sheet, SheetQuerySet, Status
from apps.sheets.storage import Store


def _approved() -> SheetQuerySet:
    return Sheet.objects.without_repeats().filter(kind_slug="compaction", status=Status.APPROVED)


def check_compaction_test(request: LabRequest) -> None:
    if not _approved().filter(pk=request.compaction_test or 0).exists():
        raise ValidationError({"compaction_test": _("Choose an approved sheet of this kind.")})


def compaction_test_for(request: LabRequest) -> int | None:
    """Return the test that staff chose, or else one that is known to be of the same material.

    That is the test of the work item's latest layer from the request's source, or else the project's only test of that
    source. A request that names no source continues the layer beneath it. Otherwise the sheet asks for a test.
    """
    if chosen := Sheet.objects.filter(pk=request.compaction_test or 0).first():
        return latest.pk if (latest := chosen.latest_approved).status == Status.APPROVED else None
    laid, source = Layer.objects.laid().filter(work_item=request.work_item_id or 0), source_key(request.source)
    if source:
        alike = next((each for each in laid[:MAX_CHOICES] if source_key(each.material_source) == source), None)
    else:
        beneath = laid.at(request.place).within(request.place, request.from_m, request.to_m)
        alike = beneath.filter(number=(request.layer_number or 0) - 1).first()
    if alike and (used := layers.setup_cells(alike).get("source")):
        return int(used)
    sources = _approved().of_project(request.project).values_list("pk", "snapshot__sample__source") if source else ()
    of_source = [pk for pk, name in sources if source_key(str(name or "")) == source]
    return of_source[0] if len(of_source) == 1 else None


def cells_for(person: User, station: Station | None) -> dict[str, str]:
    """Return the cone and the equipment of the person's last field sheet. For their first, a station's only cone."""
    cones = Equipment.objects.filter(category=Category.SAND_CONE, state=State.IN_SERVICE, station=station)
    codes, last = list(cones.values_list("code", flat=True)), person.sheets.filter(kind_slug=DENSITY).first()
    used = Store(last).read().get("cone_no", "") if last else "".join(codes if len(codes) == 1 else ())
    cone = used if used in codes else ""
    return {"cone_no": cone, "equipment": layers.equipment_for(person, {}, cone)}
