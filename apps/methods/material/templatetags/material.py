from decimal import Decimal
from typing import Any

from django import template
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core import registry
from apps.core.cells import pattern_of
from apps.core.conditions import split_conditions
from apps.core.fields import Field, Result
from apps.core.i18n import display
from apps.core.numbers import plain
from apps.methods.grading.calculation.curve import NAMED_SIEVES
from apps.methods.material.calculation.judging import DOUBTFUL, is_read_off
from apps.methods.material.group_names import worded
from apps.methods.material.other_results import conditions_in, other_result
from apps.methods.material.schema import JUDGED, SCHEMA, TESTS
from apps.reports.printing.document import PrintedSheet, Quantity
from apps.samples.specifications import result_limited_by
from apps.sheets.models import Sheet

register = template.Library()

# The sieves that the classifications do not take are on the chart, and in the grading's own report.
_UNPRINTED = {f"passing_{size}_mm_pct" for size in ("50", "37_5", "25", "10", "9_5", "0_5", "0_25", "0_1")}
_UNPRINTED |= {"cbr_density_g_cm3"}
_BRIEF = {
    **{
        prefix + name: symbol
        for prefix in ("", "cone_")
        for name, symbol in (("liquid_limit_pct", "LL"), ("plastic_limit_pct", "PL"), ("plasticity_index", "PI"))
    },
    "passing_75_mm_pct": "<\xa075\xa0mm",
    "max_size_mm": "D_max",
    "uniformity": "C_u",
    "curvature": "C_c",
    "specific_gravity": "G_s",
    "optimum_moisture_pct": "W_op",
    "max_dry_density_g_cm3": "γ_kmax",
    "corrected_optimum_moisture_pct": "W_ophc",
    "corrected_max_dry_density_g_cm3": "γ_kmaxhc",
    **{f"cbr_at_{k}_pct": f"CBR_K{k}" for k in (95, 98, 100)},
}


@register.filter
def in_brief(name: str) -> str:
    """Return a result's symbol, or nothing if it needs its whole label."""
    return f"<\xa0{display(NAMED_SIEVES[name])}\xa0mm" if name in NAMED_SIEVES else _BRIEF.get(name, "")


def _not_sieved(sheet: PrintedSheet) -> set[str]:
    """Return the names of the shares that the grading interpolated from its curve."""
    sizes = {Decimal(text) for path, text in sheet["cells"].items() if pattern_of(path) == "curve.*.size_mm"}
    shares = {name: Decimal(text) for name, text in sheet["cells"].items() if sizes and name in NAMED_SIEVES}
    return {name for name, share in shares.items() if is_read_off(share, NAMED_SIEVES[name], sizes)}


@register.simple_tag
def tests_of(sheet: PrintedSheet) -> list[dict[str, Any]]:
    """Return each test that gave the summary values, with its report, or with none if they were typed."""
    unprinted = _UNPRINTED | _not_sieved(sheet)
    found = [
        {
            "title": section.title,
            "source": sheet.source.get(section.fields[0].name),
            "quantities": [
                (sheet.value[each.name], "")
                for each in section.fields[1:]
                if each.name in sheet.value.keys() - unprinted
            ],
        }
        for section in TESTS
    ]
    return [each for each in found if each["quantities"]] + _other_tests(sheet)


def _other_tests(sheet: PrintedSheet) -> list[dict[str, Any]]:
    """Return the tests of results named `KIND.RESULT`, each once however many of its results are limited."""
    tests: dict[object, dict[str, Any]] = {}
    for index, row in enumerate(sheet.value.get("others", ())):
        source = sheet["sources"].get(f"others.{index}.source")
        if source or (row and "found" in row):
            slug, _point, name = split_conditions(row["result"].text)[0].partition(".")
            approved = source and Sheet.objects.get(pk=source["sheet"])
            kind = approved.kind if approved else registry.get(slug)
            standard = approved.designation if approved else kind.standards.main.designation
            cited = {"title": kind.title, "standard": standard, "source": source}
            test = tests.setdefault((slug, str(source)), cited | {"quantities": []})
            field = kind.limitable[name].field if name in kind.limitable else SCHEMA.inputs["others.*.found"]
            found = Quantity(field, row["found"].text if "found" in row else "")
            test["quantities"].append((found, conditions_in(row["result"].text)))
    return list(tests.values())


@register.filter
def other_standards(tests: list[dict[str, Any]]) -> str:
    """Return the tests' standards if all are among the other tests, since then no soil was classified."""
    standards = [each.get("standard", "") for each in tests]
    return "; ".join(dict.fromkeys(standards)) if all(standards) else ""


@register.filter
def qualifications(tests: list[dict[str, Any]]) -> list[StrOrPromise]:
    """Return what a reader of the verdict should know about the tests that it rests on."""
    sources = [each["source"] or {} for each in tests]
    holds = {
        _("Some values were typed, and cite no report."): not all(sources),
        _("A test cited has deviations."): any(each.get("has_deviations") for each in sources),
        _("A test cited was subcontracted."): any(each.get("subcontractor") for each in sources),
    }
    return [sentence for sentence, is_so in holds.items() if is_so]


@register.filter
def group_name(text: str) -> StrOrPromise:
    return lazy(worded, str)(text)


@register.filter
def judged_field(name: str) -> Field | None:
    return other_result(name) if "." in name else JUDGED.get(name)


@register.filter
def stresses(requirement: dict[str, str]) -> str:
    return conditions_in(result_limited_by(requirement))


@register.filter
def limit(text: str) -> str:
    return SCHEMA.inputs["others.*.least"].display(text)


@register.filter
def has_interpolated(checks: list[dict[str, Any]]) -> bool:
    return any(each["is_interpolated"] for each in checks)


@register.filter
def has_doubtful(checks: list[dict[str, Any]]) -> bool:
    return any(each["verdict"] == DOUBTFUL for each in checks)


@register.filter
def uncertainty_of_check(sheet: PrintedSheet, index: int) -> str:
    text = sheet["outcome"]["guard_band"]["uncertainties"].get(f"checks.{index}.found")
    return f"± {sheet.kind.schema.results['checks.*.found'].display(text)}" if text else "—"


@register.filter
def material_verdict(verdict: str) -> str:
    return SCHEMA.results["verdict"].display(verdict)


@register.filter
def cites_a_model(sheet: PrintedSheet) -> bool:
    rows = (row for row in sheet.value.get("others", ()) if row and "found" in row and "source" in row)
    return any(split_conditions(row["result"].text)[1] for row in rows)


@register.filter
def as_result(value: Decimal | None, result: Result) -> str:
    """Return a number as that result prints, with its unit."""
    return "—" if value is None else f"{result.display(plain(value))} {result.unit}".rstrip()
