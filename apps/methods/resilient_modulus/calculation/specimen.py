"""The specimen: its type, size and density, and whether it was made as asked (AASHTO T 307, 3.3 and 7)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_EVEN, Decimal
from typing import Any

from apps.arithmetic import soil
from apps.arithmetic.doubt.specimens import unlike_among
from apps.core.checks import Check
from apps.core.findings import Finding, Problem, Severity, any_given, blanks, needed, one_way
from apps.core.messages import Message
from apps.core.messages import phrase as _
from apps.core.numbers import mean, rounded
from apps.methods.resilient_modulus.calculation import loading, mould, storage, tolerances
from apps.methods.resilient_modulus.calculation.readings import Readings

TYPE_1_MM, UNDISTURBED_MM, NOMINAL_WITHIN_MM = 150, (71, 86), 3
DIAMETERS_WITHIN_MM = 2
MOST_DIAMETERS_LONG = Decimal("2.75")  # LabDat's own limit
PLAUSIBLE_LENGTH_MM = (50, 800)
PLAUSIBLE_WET_DENSITY = (800, 3200)
REDUCTION_VERSION = 3  # raise it when a rig's file gives new cells, so that a draft's files are read again

_DIAMETERS = ("top_mm", "middle_mm", "bottom_mm")
_HEIGHTS = ("total_height_mm", "cap_and_base_mm")


@dataclass(frozen=True)
class Specimen:
    material_type: str | None
    mean_diameter_mm: Decimal | None
    diameter_mm: Decimal | None
    length_mm: Decimal | None
    area_mm2: Decimal | None
    volume_mm3: Decimal | None
    mass_g: Decimal | None
    wet_density_kg_m3: Decimal | None
    dry_density_kg_m3: Decimal | None
    max_dry_density_kg_m3: Decimal | None
    target_dry_density_kg_m3: Decimal | None


def type_from_soil(given: Readings) -> str | None:
    """Return the material type (3.3 and 3.4). One property can show Type 2, but Type 1 takes all three."""
    shares = ((given.passing_2_mm_pct, 70), (given.passing_0_075_mm_pct, 20))
    is_fine = any(passing is not None and passing >= limit for passing, limit in shares)
    if given.specimen == "thin-wall" or is_fine or (given.plasticity_index or 0) > 10:
        return "2"
    return None if None in (given.passing_2_mm_pct, given.passing_0_075_mm_pct, given.plasticity_index) else "1"


def measure(given: Readings) -> Specimen:
    diameters = [each for name in _DIAMETERS if (each := getattr(given, name)) is not None]
    gross = mean(diameters) if len(diameters) == len(_DIAMETERS) else None
    diameter = gross - 2 * ((given.membrane_1_mm or 0) + (given.membrane_2_mm or 0)) if gross else given.diameter_mm
    length, mass = given.length_mm, given.mass_g
    if given.total_height_mm is not None and given.cap_and_base_mm is not None:
        length = given.total_height_mm - given.cap_and_base_mm
    if given.container_before_g is not None and given.container_after_g is not None:
        mass = given.container_before_g - given.container_after_g
    area = diameter and soil.circle_area(diameter)
    volume = area * length if area and length else None
    wet = 10**6 * mass / volume if mass is not None and volume else None
    moisture = (
        given.field_moisture_pct if given.moisture_pct is None and given.specimen == "thin-wall" else given.moisture_pct
    )
    maximum = given.max_dry_density_g_cm3 and 1000 * given.max_dry_density_g_cm3
    return Specimen(
        *(type_from_soil(given) or given.material_type, gross, diameter, length, area, volume, mass, wet),
        soil.dry_part(wet, moisture) if wet and moisture is not None else None,
        maximum,
        maximum and maximum * given.target_pct / 100,
    )


def implausible(wet_kg_m3: Decimal, cell: str) -> Iterator[Problem]:
    if not PLAUSIBLE_WET_DENSITY[0] <= wet_kg_m3 <= PLAUSIBLE_WET_DENSITY[1]:
        density = rounded(wet_kg_m3, 0)
        message = _("This gives a wet density of %(density)s kg/m³. Check the mass and the size.", density=density)
        yield Problem(cell, message)


def problems(given: Readings) -> Iterator[Problem]:
    derived, specimen = type_from_soil(given), measure(given)
    if derived is None and given.material_type is None:
        yield needed("material_type")
    elif derived and given.material_type not in (None, derived):
        yield Problem("material_type", _("By clauses 3.3 and 3.4, this specimen is Type %(type)s.", type=derived))
    if given.passing_2_mm_pct is not None and (given.passing_0_075_mm_pct or 0) > given.passing_2_mm_pct:
        yield Problem("passing_2_mm_pct", _("This is less than what passes 0.075 mm."))
    yield from one_way(given, "", "diameter_mm", _DIAMETERS, is_needed=True, is_measured=True)
    if any_given(given, *_DIAMETERS):
        yield from blanks(given, "", "membrane_1_mm")  # 0 if they were measured without it
    yield from one_way(given, "", "length_mm", _HEIGHTS, is_needed=True, is_measured=True)
    yield from one_way(given, "", "mass_g", ("container_before_g", "container_after_g"), is_needed=False)
    if specimen.length_mm is not None and not PLAUSIBLE_LENGTH_MM[0] <= specimen.length_mm <= PLAUSIBLE_LENGTH_MM[1]:
        message = _("This leaves a specimen %(length)s mm long. Check both heights.", length=specimen.length_mm)
        yield Problem("cap_and_base_mm", message)
    elif specimen.wet_density_kg_m3 is not None:
        yield from implausible(specimen.wet_density_kg_m3, "container_after_g" if given.mass_g is None else "mass_g")
    if given.prepared_on and given.tested_on and given.prepared_on > given.tested_on:
        yield Problem("prepared_on", _("This is after the date of the test."))
    if given.loads_on == "piston" or any_given(given, "piston_diameter_mm", "piston_weight_n"):
        yield from blanks(given, "", "piston_diameter_mm", "piston_weight_n")


def _printed(value: Decimal, places: int) -> Decimal:
    return rounded(value, places, ROUND_HALF_EVEN)


TRANSDUCERS = Check(
    "transducer_range", _("the ranges of the load cell and LVDTs"), "6.3", fails_with={"load_cell_kn": "25"}
)
MOISTURE = Check("moisture_off_target", _("the specimen's moisture"), "7.3", fails_with={"moisture_pct": "16.2"})
DENSITY = Check("density_off_target", _("the specimen's density"), "7.3", fails_with={"target_pct": "100"})


def findings(given: Readings, specimen: Specimen) -> Iterator[Finding]:
    if specimen.diameter_mm:
        diameter = _printed(specimen.diameter_mm, 1)
        yield from _size_findings(given, diameter, specimen.length_mm)
        yield from _type_findings(given, diameter, specimen.material_type)
        yield from _transducer_findings(given, diameter)
    diameters = {index: each for index, name in enumerate(_DIAMETERS) if (each := getattr(given, name)) is not None}
    for odd in unlike_among("", diameters, DIAMETERS_WITHIN_MM):
        fact = _("One diameter is %(typed)s mm, where the others are %(usual)s mm.", typed=odd.typed, usual=odd.usual)
        yield replace(odd, cell=_DIAMETERS[odd.index]).finding("7.1", fact, matters=True)
    if given.specimen == "thin-wall":
        yield from _tube_findings(given, specimen)
    else:
        yield from mould.SIZE.lacking(given, "", "max_size_mm")
        yield from _moisture_findings(given, specimen.material_type)
        yield from _density_findings(given, specimen)
    yield from storage.findings(given, specimen.material_type)


def _size_findings(given: Readings, diameter: Decimal, length: Decimal | None) -> Iterator[Finding]:
    yield from mould.proportion_findings(diameter, length and _printed(length, 1), given.max_size_mm, "length_mm")
    if length and length > MOST_DIAMETERS_LONG * diameter:
        message = _("The specimen is %(times)s diameters long. Check both sizes.", times=_printed(length / diameter, 1))
        yield Finding("specimen_size", Severity.DEVIATION, "7.1", message, "length_mm")


def _transducer_findings(given: Readings, diameter: Decimal) -> Iterator[Finding]:
    yield from TRANSDUCERS.lacking(given, "", "load_cell_kn", "lvdt_travel_mm")
    for name, stated, unit in (
        ("load_cell_kn", loading.load_cell_kn(diameter), "kN"),
        ("lvdt_travel_mm", loading.lvdt_travel_mm(diameter), "mm"),
    ):
        # The clause's figures are nominal, and a range a little off them serves as well.
        if (has := getattr(given, name)) and not Decimal("0.8") * stated <= has <= Decimal("2.5") * stated:
            message = _(
                "A transducer's range is %(has)s %(unit)s, and this diameter calls for about %(stated)s %(unit)s.",
                has=has,
                stated=_printed(stated, 1),
                unit=unit,
            )
            yield Finding("transducer_range", Severity.DEVIATION, "6.3", message, name)


def _type_findings(given: Readings, diameter: Decimal, material_type: str | None) -> Iterator[Finding]:
    if material_type == "1" and diameter < TYPE_1_MM - NOMINAL_WITHIN_MM:
        message = _("Type 1 material is moulded 150 mm wide, and this specimen is %(diameter)s mm.", diameter=diameter)
        yield Finding("specimen_size", Severity.DEVIATION, "3.3", message, "diameter_mm")
    elif given.specimen == "thin-wall" and all(abs(diameter - size) > NOMINAL_WITHIN_MM for size in UNDISTURBED_MM):
        message = _("An undisturbed specimen is 71 or 86 mm wide, and this one is %(diameter)s mm.", diameter=diameter)
        yield Finding("specimen_size", Severity.DEVIATION, "7.1.1", message, "diameter_mm")
    elif diameter < mould.SMALLEST_MM - NOMINAL_WITHIN_MM:
        yield mould.too_narrow(diameter, "C1.3")


def _tube_findings(given: Readings, specimen: Specimen) -> Iterator[Finding]:
    """Check an undisturbed specimen, which has no target but needs its moisture and density (7.2, 11.3.2.4)."""
    evidence = _("The specimen is undisturbed, from a thin-wall tube.")
    yield from (MOISTURE.not_applicable(evidence), DENSITY.not_applicable(evidence))
    unmade = list(MOISTURE.lacking(given, "", "final_moisture_pct"))
    if not any_given(given, "field_moisture_pct", "moisture_pct"):
        unmade.append(MOISTURE.not_made("field_moisture_pct"))
    if specimen.mass_g is None:
        unmade.append(DENSITY.not_made("mass_g"))
    yield from (replace(each, clause="11.3.2.4") for each in unmade)


def _moisture_findings(given: Readings, material_type: str | None) -> Iterator[Finding]:
    target = given.optimum_moisture_pct if given.field_moisture_pct is None else given.field_moisture_pct
    yield from MOISTURE.lacking(given, "", "moisture_pct")
    if target is None:
        yield MOISTURE.not_made("optimum_moisture_pct")
    elif given.moisture_pct is not None and material_type:
        yield from tolerances.moisture_findings(given.moisture_pct, target, material_type, "moisture_pct")


def _density_findings(given: Readings, specimen: Specimen) -> Iterator[Finding]:
    """Check the density against the field's wet density (7.3.2), or else a share of the maximum (7.3.3)."""
    wet, dry, target = specimen.wet_density_kg_m3, specimen.dry_density_kg_m3, specimen.target_dry_density_kg_m3
    if specimen.mass_g is None:
        yield DENSITY.not_made("container_before_g")
    if given.field_wet_density_kg_m3:
        if wet:
            yield from tolerances.density_findings(wet, given.field_wet_density_kg_m3, "wet_density_kg_m3")
    elif not target:
        yield DENSITY.not_made("max_dry_density_g_cm3")
    elif dry:
        yield from tolerances.density_findings(dry, target, "dry_density_kg_m3")
    elif wet and _printed(wet, 0) < (least := tolerances.density_limits(target)[0]):
        message = _(
            "Even the wet density, %(density)s kg/m³, is under the lowest dry density allowed, %(least)s kg/m³. "
            "Make another specimen.",
            density=_printed(wet, 0),
            least=least,
        )
        yield Finding(DENSITY.code, Severity.DEVIATION, "7.3", message, "mass_g")
    elif given.moisture_pct is None:
        yield DENSITY.not_made("dry_density_kg_m3")  # the check of the moisture asks for that, under the same reason


def basis_of(given: Readings) -> dict[str, Any] | Message:
    """Return what the reduction of a rig's file depends on, or a message that asks for it."""
    if not given.layer:
        return _("Choose the loading table, and give the specimen's diameter.")
    if not (area_mm2 := measure(given).area_mm2):
        return _("Give the specimen's diameter.")
    return {"layer": given.layer, "area_mm2": round(float(area_mm2), 2), "version": REDUCTION_VERSION}
