"""The press that opens a request's layer, registers its samples, or both."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.accounts.stations import if_open
from apps.audit import services as audit
from apps.audit.models import Action
from apps.core.errors import ConflictError
from apps.core.kinds import Kind
from apps.core.places import label_of
from apps.layers import services as layers
from apps.requests import citing, services, setup
from apps.requests.models import DENSITY, LabRequest
from apps.requests.states import lost_among
from apps.samples import services as samples
from apps.samples.models import Layer, Sample, Sampler, WorkItem
from apps.sheets.models import EDITABLE, Sheet
from apps.sheets.services import entry


@transaction.atomic
def open_request(actor: User, request: LabRequest) -> list[Sheet]:
    """Open the sheets that the request lacks, and return them. So a second press opens none, unless one was voided."""
    require(actor, Permission.ENTER)
    request = services.locked(actor, request)
    if not request.technician and services.may_do(actor, request):
        if not request.is_opened:
            request.station = services.station_with(actor, request)
        if request.is_in_place:
            request.technician, request.scheduled_on = actor, timezone.localdate()  # whoever opens it is going there
    request.station = if_open(request.station)
    layer = _layer_of(request)
    on_layer = [kind for kind in request.kinds if kind.in_place and layer]
    others = [kind for kind in request.kinds if kind not in on_layer]
    sheets = list(_open_on_layer(actor, request, layer, on_layer)) if layer else []
    sheets += _open_on_samples(actor, request, [kind for kind in others if kind.in_place], count=1)
    sheets += _open_on_samples(actor, request, [kind for kind in others if not kind.in_place], request.sample_count)
    if not sheets:
        return []
    request.sheets.add(*sheets)
    request.sheets.remove(*lost_among(request.pk))  # those of a layer that was struck out, and is now opened again
    for sample in Sample.objects.filter(pk__in={sheet.sample_id for sheet in sheets}):
        citing.cite(actor, request, sample)
    audit.save(actor, request)
    LabRequest.objects.filter(pk=request.pk).update(is_opened=True)
    audit.log(actor, request, Action.CHANGED, {"sheets": ("", ", ".join(dict.fromkeys(map(str, sheets))))})
    services.bring_blank_sheets(actor, request, sheets)
    if request.technician and services.may_do(request.technician, request):
        # A colleague keeps the joined sheet that they have begun.
        entry.assign(actor, [each for each in sheets if not each.contributors.exists()], request.technician)
    return sheets


def lacking_for_layer(request: LabRequest) -> list[str]:
    """Return the fields that must be filled in before the request's layer can be found or opened."""
    given = {
        "work_item": request.work_item_id,
        "place": request.place or request.from_m is not None,
        "layer_number": request.layer_number,
    }
    return [name for name, value in given.items() if not value]


def _described_layer(request: LabRequest) -> Layer:
    """Return the layer as the request describes it, unsaved."""
    copied = ("work_item", "place", "from_m", "to_m", "side", "thickness_cm", "width_m", "witness")
    values = {name: getattr(request, name) for name in copied}
    return Layer(number=request.layer_number or 0, material_source=request.source, **values)


def differences(request: LabRequest) -> list[tuple[str, object]]:
    """Return the label and the layer's own value of each thing that the request says otherwise."""
    if not (layer := request.layer):
        return []
    said = _described_layer(request)
    fields: Any = map(Layer._meta.get_field, ("thickness_cm", "width_m", "material_source"))
    differing = (field for field in fields if getattr(said, field.name) not in (None, "", getattr(layer, field.name)))
    return [(str(field.verbose_name), getattr(layer, field.name)) for field in differing]


def _layer_of(request: LabRequest) -> Layer | None:
    """Return the layer that the request's tests in place belong on. It is unsaved if it has yet to be opened."""
    if joined := Layer.objects.filter(samples__sheets__in=request.standing_sheets().filter(kind_slug=DENSITY)).first():
        return joined
    if request.retest_of:
        return request.retest_of
    if not request.is_in_place:
        return None
    if lacking := lacking_for_layer(request):
        if request.is_for_layer:
            raise ValidationError(dict.fromkeys(lacking, _("The layer cannot be opened without this.")))
        return None
    (wanted := _described_layer(request)).clean()
    if not (there := list(wanted.overlapping())):
        WorkItem.objects.select_for_update(no_key=True).get(pk=wanted.work_item_id)  # wait for one that is being opened
        there = list(wanted.overlapping())
    covering = next((each for each in there if request.lies_on(each)), None)
    if covering or not request.is_for_layer:
        return covering
    if there:
        message = _("“%(layer)s” covers only a part of this. Ask for that layer, or for the rest, or change the layer.")
        raise ValidationError({"place": message % {"layer": there[0]}})
    return wanted


def _open_on_layer(actor: User, request: LabRequest, layer: Layer, kinds: Sequence[Kind]) -> Iterator[Sheet]:
    """Yield a sheet of each kind that the request lacks. A layer that exists keeps its own values."""
    held = set(request.standing_sheets().in_force().values_list("kind_slug", flat=True))
    if not layer.pk:
        layer.compaction_test = setup.compaction_test_for(request)
        cells = setup.cells_for(request.technician or actor, request.station)
        layer.station = request.station
        yield layers.open_layer(actor, layer, cells, request=request.number)
        held.add(DENSITY)
    for kind in (kind for kind in kinds if kind.slug not in held):
        if request.retest_of and not layer.awaits_retest:
            raise ConflictError(_("No point of this layer is waiting for a retest."))
        tests = Sheet.objects.without_repeats().filter(sample__layer=layer, kind_slug=kind.slug).one_per_test()
        if under_way := tests.filter(status__in=EDITABLE).first():  # a submitted one can take no more readings
            yield under_way
            continue
        if kind.slug != DENSITY:
            sheet = layers.add_other_test(actor, layer, kind)
        else:
            sheet = layers.retest(actor, layer) if layer.awaits_retest else layers.add_sheet(actor, layer)
        sheet.requests.clear()  # it is this request's, and not a further sheet of an earlier one
        yield sheet


def _open_on_samples(actor: User, request: LabRequest, kinds: Sequence[Kind], count: int) -> list[Sheet]:
    """Register the samples for `kinds` unless that has been done, and open each test that they lack."""
    if not kinds:
        return []
    sheets = request.standing_sheets().filter(kind_slug__in=[kind.slug for kind in kinds])
    if not (own := list(Sample.objects.filter(pk__in=sheets.values("sample")).order_by("pk"))):
        own = [_sample_for(request, is_in_place=bool(kinds[0].in_place)) for _each in range(count)]
        samples.register_samples(actor, own)
    held = set(sheets.in_force().values_list("sample", "kind_slug"))
    lacking = [(sample, kind) for sample in own for kind in kinds if (sample.pk, kind.slug) not in held]
    return entry.request_tests(actor, lacking) if lacking else []


def _sample_for(request: LabRequest, is_in_place: bool) -> Sample:
    with translation.override(settings.LANGUAGE_CODE):
        material = request.material or str(request.work_item or _("Not stated"))[:150]
        position = (label_of(request.place) if request.is_at_chainage else request.stretch)[:100]
    chainage_m = request.from_m if request.is_at_chainage else None
    copied = ["project", "work_item", "station", "source", "witness"]
    copied += [] if is_in_place else ["sampled_by", "mass_kg", "stands_for_m3"]
    values = {"sampled_by": Sampler.LABORATORY} | {name: getattr(request, name) for name in copied}
    if values["sampled_by"] == Sampler.LABORATORY:
        values |= {"sampler_name": str(request.technician or "")}
    return Sample(request=request.number, material=material, chainage_m=chainage_m, position=position, **values)
