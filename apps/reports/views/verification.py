"""What anyone who holds a report may know about it, by the address in its QR code."""

from collections.abc import Iterator
from hashlib import file_digest
from typing import Any

from django import forms
from django.contrib.auth.decorators import login_not_required
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.models import Restoration
from apps.core.cells import pattern_of
from apps.core.guard_band import CONDITIONAL
from apps.reports.models import Report, Status
from apps.samples.models.layer import LAYER_VERDICTS
from apps.sheets.models import Status as SheetStatus
from apps.web.api.serializers import FileSerializer
from apps.web.api.views import valid

MAX_MB = 20

_AS_VERDICT = {"accepted": "pass", "failed": "fail"}


def _small_enough(file: UploadedFile) -> None:
    if (file.size or 0) > MAX_MB * 2**20:
        raise forms.ValidationError(_("The file is larger than %(most)s MB.") % {"most": MAX_MB})


def _conditional_points(reported: dict[str, str]) -> int:
    return sum(
        text in CONDITIONAL and path.replace("verdict", "retested_by") not in reported
        for path, text in reported.items()
        if pattern_of(path) == "points.*.verdict"
    )


def _headline_results(report: Report) -> Iterator[dict[str, Any]]:
    for sheet in report.sheets.order_by("sample_id", "pk"):
        snapshot: Any = sheet.snapshot
        is_void = report.status != Status.CURRENT and sheet.latest_approved.status == SheetStatus.VOID
        subject = snapshot["sample"].get("number") or snapshot["calibrates"]["code"]
        reported, expanded = snapshot["outcome"]["reported"], snapshot.get("uncertainty", {}).get("expanded", {})
        for name in report.kind.headline:
            if text := reported.get(name):
                field = report.kind.schema.results[name]
                wording = {"label": field.label, "shown": field.display(text), "unit": field.unit}
                wording["uncertainty"] = expanded.get(name, "")
                yield {"subject": subject, "name": name, "value": text, "is_void": is_void, **wording}
        if count := str(_conditional_points(reported) or ""):
            wording = {"label": _("Points with a conditional verdict"), "shown": count, "unit": ""}
            yield {"subject": subject, "name": "conditional_points", "value": count, "is_void": is_void, **wording}
        if (state := snapshot.get("layer", {}).get("state")) in LAYER_VERDICTS:
            verdict = _AS_VERDICT.get(state, state)
            wording = {"label": _("Final verdict on the layer"), "shown": LAYER_VERDICTS[state], "unit": ""}
            yield {"subject": subject, "name": "layer_verdict", "value": verdict, "is_void": is_void, **wording}


def public_facts(report: Report) -> dict[str, Any]:
    """Return what a stranger may know: not the client or the project, and of later revisions only the status."""
    own = ("number", "revision", "issued_at", "status", "basis_withdrawn", "overtaken_because", "sha256", "sealed_by")
    restores = Restoration.unconfirmed().filter(restored_at__gte=report.issued_at)
    bands = report.sheets.values_list("snapshot__outcome__guard_band", flat=True)
    return {
        **{name: getattr(report, name) for name in own},
        **{name: report.letterhead[name] for name in ("organisation", "code", "is_demo")},
        "latest_status": report.latest_status,
        "as_of": restores.values_list("backed_up_at", flat=True).first(),
        "was_passed_on": report.was_passed_on,
        "test": report.kind.title,
        "subcontractor": report.subcontractor,
        "guard_band": next(filter(None, (each.get("multiple") for each in bands if each)), ""),
        "results": list(_headline_results(report)),
    }


def compare_file(report: Report, file: UploadedFile) -> str:
    """Return whether `file` is this report's PDF, another revision's, or neither."""
    revisions = {each.sha256: each for each in Report.objects.filter(number=report.number)}
    found = revisions.get(file_digest(file.open(), "sha256").hexdigest())
    return "same" if found == report else "other_revision" if found else "different"


class FileForm(forms.Form):
    file = forms.FileField(
        label=_("The PDF that you were given"),
        widget=forms.FileInput({"accept": "application/pdf"}),
        validators=[_small_enough],
    )


@login_not_required
@never_cache
def page(request: HttpRequest, token: str) -> HttpResponse:
    report = get_object_or_404(Report, token=token)
    form = FileForm(request.POST, request.FILES) if request.method == "POST" else FileForm()
    context = {"report": public_facts(report), "form": form}
    context |= {"verdict": compare_file(report, form.cleaned_data["file"])} if form.is_valid() else {}
    response = render(request, "reports/verification.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response


class PublicResultSerializer(serializers.Serializer[Any]):
    subject = serializers.CharField()
    name = serializers.CharField()
    value = serializers.CharField()
    uncertainty = serializers.CharField(default="", help_text="U with k = 2, if the report states it.")
    unit = serializers.CharField()
    is_void = serializers.BooleanField(help_text="Its test has since been voided, at this revision or a later one.")


class PublicReportSerializer(serializers.Serializer[Any]):
    number = serializers.CharField()
    revision = serializers.IntegerField()
    status = serializers.ChoiceField(Status.choices)
    latest_status = serializers.ChoiceField(Status.choices, help_text="The status of its last revision.")
    as_of = serializers.DateTimeField(
        allow_null=True,
        help_text="Null, unless the state is that of a restored backup of this time. It may have changed since.",
    )
    was_passed_on = serializers.BooleanField(help_text="It is withdrawn: its replacement is not for its holders.")
    basis_withdrawn = serializers.BooleanField(help_text="A test that its result rests on was voided or changed.")
    layer_overtaken = serializers.BooleanField(
        source="overtaken_because", help_text="It passes a layer that is no longer accepted, or has a later deviation."
    )
    issued_at = serializers.DateTimeField()
    organisation = serializers.CharField()
    code = serializers.CharField()
    is_demo = serializers.BooleanField()
    test = serializers.CharField()
    subcontractor = serializers.CharField(help_text="The other laboratory that made the test. It is usually blank.")
    guard_band = serializers.CharField(help_text="The multiple of U that its sheet was judged with, or else blank.")
    results = PublicResultSerializer(many=True)
    sha256 = serializers.CharField()
    sealed_by = serializers.CharField()
    verdict = serializers.ChoiceField(
        ["same", "other_revision", "different"], required=False, help_text="How a posted file compares with the report."
    )


class Verification(APIView):
    authentication_classes = []
    permission_classes = [AllowAny]
    parser_classes = [MultiPartParser]

    @extend_schema(responses=PublicReportSerializer)
    def get(self, request: Request, token: str) -> Response:
        """The token is the end of the address in a report's QR code."""
        return Response(PublicReportSerializer(public_facts(get_object_or_404(Report, token=token))).data)

    @extend_schema(request=FileSerializer, responses=PublicReportSerializer)
    def post(self, request: Request, token: str) -> Response:
        """Say whether a PDF is the one issued. It is not kept."""
        report = get_object_or_404(Report, token=token)
        form = FileForm(files={"file": valid(FileSerializer, request)["file"]})  # type: ignore[arg-type]
        if not form.is_valid():
            raise forms.ValidationError(form.errors.as_data())
        verdict = compare_file(report, form.cleaned_data["file"])
        return Response(PublicReportSerializer(public_facts(report) | {"verdict": verdict}).data)
