from decimal import Decimal
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from rest_framework import serializers

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.core.numbers import with_exponent
from apps.methods.material.schema import JUDGED
from apps.methods.material.specifications.forms import SpecificationFilter, SpecificationForm
from apps.methods.material.specifications.services import save_specification
from apps.samples.specifications import MAX_BANDS, MAX_REQUIREMENTS, Specification
from apps.web import pages
from apps.web.api.serializers import ExactNumberField, RecordSerializer, StrictFields
from apps.web.api.views import RecordViewSet
from apps.web.requests import Request


@requires(Permission.VIEW)
def specifications(request: Request) -> HttpResponse:
    return pages.list_page(request, "material/specifications.html", SpecificationFilter, Specification.objects.all())


@requires(Permission.VIEW)
def specification(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(Specification, pk=pk)
    context = {"specification": found, "work_items": found.work_items.select_related("project")}
    return render(request, "material/specification.html", context | pages.history(request, found))


@requires(Permission.MAINTAIN)
def edit_specification(request: Request, pk: int | None = None) -> HttpResponse:
    found = None if pk is None else get_object_or_404(Specification, pk=pk)
    back = found.get_absolute_url() if found else reverse("material:specifications")
    form, title = SpecificationForm(pages.posted(request), instance=found), str(found or _("New specification"))
    return pages.record_page(
        request, form, save_specification, template="material/specification_form.html", title=title, back=back
    )


class Limit(ExactNumberField):
    """An optional number, which the specification stores as text."""

    def __init__(self, help_text: str | None = None) -> None:
        super().__init__(required=False, allow_null=True, help_text=help_text)

    def to_internal_value(self, data: Any) -> Decimal:
        return super().to_internal_value(with_exponent(data) if isinstance(data, str) else data)

    def to_representation(self, value: Any) -> str:
        return str(value)


class RequirementSerializer(StrictFields):
    result = serializers.CharField(
        max_length=120,
        help_text="`resilient-modulus.modulus_mpa`, `permeability.k20_cm_s`, `permeability.k20_m_day`, "
        f"`KIND.RESULT` for a method of the laboratory's own, or one of: {', '.join(JUDGED)}.",
    )
    least = Limit()
    most = Limit()
    confining_kpa = Limit("A limit on the resilient modulus needs this stress, S₃.")
    max_stress_kpa = Limit("It also needs the deviator stress, cyclic and contact together.")


class BandSerializer(StrictFields):
    size_mm = Limit()
    least_pct = Limit()
    most_pct = Limit()


class SpecificationSerializer(RecordSerializer):
    requirements = serializers.ListField(child=RequirementSerializer(), required=False, max_length=MAX_REQUIREMENTS)
    envelope = serializers.ListField(child=BandSerializer(), required=False, max_length=MAX_BANDS)

    class Meta:
        model = Specification
        exclude = ["search_text"]


class SpecificationViewSet(RecordViewSet):
    reading, writing = Permission.VIEW, Permission.MAINTAIN
    queryset = Specification.objects.all()
    serializer_class = SpecificationSerializer
    filterset_class = SpecificationFilter
    service = staticmethod(save_specification)
