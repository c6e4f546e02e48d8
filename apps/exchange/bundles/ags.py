"""A project's approved results as AGS4, from their snapshots."""

from collections.abc import Callable
from typing import Any, BinaryIO

from django.utils import timezone

from apps.accounts.models import Laboratory
from apps.core import registry
from apps.core.ags import SAMPLE, Group, Heading, Location, Test
from apps.core.bulk import streamed
from apps.core.cells import nest
from apps.core.chainage import format_chainage
from apps.exchange.bundles.ags_file import AgsFile, in_ascii
from apps.exchange.models import Bundle
from apps.samples.models import Sample
from apps.sheets.models import Sheet, Status
from apps.sheets.worksheet import deviations_in

PROJ = Group("PROJ", [Heading("PROJ_ID", "ID"), *map(Heading, ("PROJ_NAME", "PROJ_LOC", "PROJ_CLNT"))])
TRAN = Group(
    "TRAN",
    [
        *(Heading("TRAN_ISNO"), Heading("TRAN_DATE", "DT", "yyyy-mm-dd")),
        *map(Heading, ("TRAN_PROD", "TRAN_STAT", "TRAN_DESC", "TRAN_AGS", "TRAN_RECV", "TRAN_DLIM", "TRAN_RCON")),
    ],
)
LOCA = Group("LOCA", [SAMPLE[0], Heading("LOCA_REM"), Heading("LOCA_CNGE")])
SAMP = Group(
    "SAMP",
    [
        *SAMPLE,
        Heading("SAMP_BASE", "2DP", "m"),
        Heading("SAMP_DTIM", "DT", "yyyy-mm-dd"),
        *map(Heading, ("SAMP_REM", "SAMP_DESC", "SAMP_COND")),
    ],
)


class _Writer:
    def __init__(self, ags: AgsFile, laboratory: Laboratory) -> None:
        self.ags, self.laboratory = ags, laboratory
        self._locations, self._sample_id = set[str](), 0

    def _location(self, name: str, where: Location) -> str:
        if (name := in_ascii(name)) not in self._locations:
            self._locations.add(name)
            self.ags.add(LOCA, {"LOCA_ID": name, "LOCA_REM": where.remarks, "LOCA_CNGE": where.chainage})
        return name

    def _along_road(self, where: Location) -> str:
        return self._location(f"{where.chainage.replace(' ', '')} {where.remarks}", where)

    def _place_of(self, sample: Sample) -> str:
        where = Location("" if sample.chainage_m is None else format_chainage(sample.chainage_m), sample.position)
        return (
            self._along_road(where)
            if where.chainage and not sample.borehole
            else self._location(sample.borehole or sample.number, where)
        )

    def _sample_keys(self, sample: Sample) -> dict[str, Any]:
        keys = {
            "LOCA_ID": self._place_of(sample),
            "SAMP_TOP": sample.depth_from_m,
            "SAMP_REF": sample.mark,
            "SAMP_ID": sample.number,
        }
        if sample.pk != self._sample_id:
            self._sample_id = sample.pk
            details = {"SAMP_BASE": sample.depth_to_m, "SAMP_DTIM": sample.sampled_on, "SAMP_DESC": sample.material}
            self.ags.add(SAMP, keys | details | {"SAMP_REM": sample.source, "SAMP_COND": sample.condition})
        return keys

    def add(self, sheet: Any) -> None:
        cells, outcome, report = (
            sheet.snapshot["cells"],
            sheet.snapshot["outcome"],
            min(sheet.reports.all(), key=lambda each: each.pk),
        )
        test = Test(str(sheet.pk), nest(cells), nest(outcome["reported"]), outcome["results"], f"Report {report}")
        deviations = [
            f"{each.findings[0]['message']['en'].partition('. ')[0].rstrip('.')} ({each.reason})"
            for each in deviations_in(outcome, cells)
        ]
        common = {
            "METH": sheet.snapshot["standard"],
            "LAB": self.laboratory.organisation,
            "CRED": self.laboratory.code,
            "DEV": "; ".join(deviations),
        }
        for group, values, location in sheet.spec.ags(test):
            if group.parent == "LOCA":
                keys = {"LOCA_ID": self._along_road(location) if location else self._place_of(sheet.sample)}
            else:
                keys = self._sample_keys(sheet.sample) | {
                    "SPEC_REF": test.reference,
                    "SPEC_DPTH": sheet.sample.depth_from_m,
                }
            self.ags.add(group, keys | {f"{group.name}_{name}": text for name, text in common.items()} | dict(values))


def write(bundle: Bundle, file: BinaryIO, progress: Callable[[float], None]) -> None:
    project: Any = bundle.project
    laboratory, kinds = Laboratory.current(), [kind.slug for kind in registry.kinds() if kind.ags]
    sheets = Sheet.objects.of_project(project).filter(status=Status.APPROVED, kind__in=kinds)
    sheets = sheets.select_related("sample").prefetch_related("reports").defer("outcome").order_by("sample_id", "pk")
    with AgsFile() as ags:
        names = {"PROJ_NAME": project.name, "PROJ_LOC": project.location, "PROJ_CLNT": project.client.name}
        ags.add(PROJ, {"PROJ_ID": project.code or project.pk, **names})
        transmission = {
            "TRAN_ISNO": bundle.pk,
            "TRAN_DATE": timezone.localdate(),
            "TRAN_STAT": "FINAL",
            "TRAN_AGS": "4.1.1",
            "TRAN_PROD": laboratory.organisation,
            "TRAN_RECV": project.client.name,
            "TRAN_DLIM": "|",
            "TRAN_RCON": "+",
            "TRAN_DESC": "Simulated data" if laboratory.is_demo else "Approved test results",
        }
        ags.add(TRAN, transmission)
        writer, count = _Writer(ags, laboratory), sheets.count()
        for done, sheet in enumerate(streamed(sheets)):
            writer.add(sheet)
            progress(done / count)
        ags.write_to(file)
