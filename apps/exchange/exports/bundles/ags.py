"""A project's approved results as AGS4, from their snapshots."""

from collections.abc import Callable, Mapping
from typing import Any, BinaryIO

from django.utils import timezone

from apps.accounts.models import Laboratory
from apps.core import registry
from apps.core.ags import SAMPLE, Group, Heading, Location, Test
from apps.core.bulk import streamed
from apps.core.cells import nest
from apps.core.chainage import format_chainage
from apps.core.places import label_of
from apps.exchange.exports.bundles.ags_file import AgsFile, in_ascii
from apps.exchange.exports.bundles.printed_names import PrintedNames
from apps.exchange.exports.models import Bundle
from apps.reports.models import own_report
from apps.sheets.snapshot import road_position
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
_OF_SAMPLE = {"SAMP_TOP": "depth_from_m", "SAMP_BASE": "depth_to_m", "SAMP_REF": "mark", "SAMP_DTIM": "sampled_on"}
_OF_SAMPLE |= {"SAMP_DESC": "material", "SAMP_REM": "source", "SAMP_COND": "condition"}


class _Writer:
    """Adds approved sheets to an AGS4 file, with the locations and samples that they refer to."""

    def __init__(self, ags: AgsFile, laboratory: Laboratory, heading: PrintedNames, doubted: set[int]) -> None:
        self.ags, self.laboratory, self.heading, self.doubted = ags, laboratory, heading, doubted
        self._locations, self._sample_number, self._states = set[str](), "", list[dict[str, Any]]()

    def _location(self, name: str, where: Location) -> str:
        if (name := in_ascii(name)) not in self._locations:
            self._locations.add(name)
            self.ags.add(LOCA, {"LOCA_ID": name, "LOCA_REM": where.remarks, "LOCA_CNGE": where.chainage})
        return name

    def _along_road(self, where: Location, place: str = "") -> str:
        """Return the location of a point. At a ramp or a named `place`, its chainage is not given as the road's."""
        name = f"{where.chainage.replace(' ', '')} {where.remarks}"
        if place:
            return self._location(f"{place} {name}", Location("", f"{place} {where.chainage} {where.remarks}".strip()))
        return self._location(name, where)

    def _place_of(self, sample: Mapping[str, str]) -> str:
        chainage_m, position = road_position(sample)
        where = Location("" if chainage_m is None else format_chainage(chainage_m), position)
        if where.chainage and not sample["borehole"]:
            return self._along_road(where)
        return self._location(sample["borehole"] or sample["number"], where)

    def _sample_keys(self, sample: Mapping[str, str]) -> dict[str, Any]:
        """Return the sample's key fields, adding its row if that is new.

        A sample whose details changed between two approvals has a row, and a name, for each state.
        """
        row = {"LOCA_ID": self._place_of(sample), **{name: sample[part] or None for name, part in _OF_SAMPLE.items()}}
        if sample["number"] != self._sample_number:
            self._sample_number, self._states = sample["number"], []
        if is_new := row not in self._states:
            self._states.append(row)
        state = self._states.index(row)
        named = row | {"SAMP_ID": f"{sample['number']} ({state + 1})" if state else sample["number"]}
        if is_new:
            self.ags.add(SAMP, named)
        return {each.name: named.get(each.name) for each in SAMPLE}

    def _remark(self, sheet: Any) -> str:
        remarks = [f"Report {own_report(sheet)}"]
        if len(self.heading.clients) > 1:
            remarks.append(f"for {sheet.snapshot['client']['name']}")
        if sheet.pk in self.doubted:
            remarks.append("BASIS WITHDRAWN: a test that this result rests on was voided or changed")
        return "; ".join(remarks)

    def add(self, sheet: Any) -> None:
        cells, outcome, sample = (sheet.snapshot[part] for part in ("cells", "outcome", "sample"))
        test = Test(str(sheet.pk), nest(cells), nest(outcome["reported"]), outcome["results"], self._remark(sheet))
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
        layer = sheet.snapshot.get("layer", {})
        place = layer.get("place", "")
        if place and layer["from"] and layer["from"] == layer["to"] and label_of(place) != place:
            place = ""  # it lies at a chainage of the main line
        for group, values, location in sheet.kind.reporting.ags(test):
            if group.parent == "LOCA":
                keys = {"LOCA_ID": self._along_road(location, place) if location else self._place_of(sample)}
            else:
                keys = self._sample_keys(sample)
                keys |= {"SPEC_REF": test.reference, "SPEC_DPTH": keys["SAMP_TOP"]}
            self.ags.add(group, keys | {f"{group.name}_{name}": text for name, text in common.items()} | dict(values))


def write(bundle: Bundle, file: BinaryIO, progress: Callable[[float], None]) -> None:
    project: Any = bundle.project
    laboratory, kinds = Laboratory.current(), [kind.slug for kind in registry.kinds() if kind.reporting.ags]
    sheets = bundle.approved_sheets().filter(kind_slug__in=kinds, pk__in=bundle.included_reports().values("sheets"))
    heading = PrintedNames.of(project, bundle.included_reports())
    doubted = set(sheets.on_withdrawn_basis().values_list("pk", flat=True))
    sheets = sheets.prefetch_related("reports").defer("outcome").order_by("sample_id", "pk")
    with AgsFile() as ags:
        names = {"PROJ_NAME": heading.projects, "PROJ_LOC": heading.locations, "PROJ_CLNT": heading.clients}
        ags.add(
            PROJ, {"PROJ_ID": project.code or project.pk, **{name: "; ".join(each) for name, each in names.items()}}
        )
        transmission = {
            "TRAN_ISNO": bundle.pk,
            "TRAN_DATE": timezone.localdate(),
            "TRAN_STAT": "PRELIMINARY" if doubted else "FINAL",
            "TRAN_AGS": "4.1.1",
            "TRAN_PROD": laboratory.organisation,
            "TRAN_RECV": "; ".join(heading.clients),
            "TRAN_DLIM": "|",
            "TRAN_RCON": "+",
            "TRAN_DESC": "Simulated data" if laboratory.is_demo else "Approved test results",
        }
        ags.add(TRAN, transmission)
        writer, count = _Writer(ags, laboratory, heading, doubted), sheets.count()
        for done, sheet in enumerate(streamed(sheets)):
            writer.add(sheet)
            progress(done / count)
        ags.write_to(file)
