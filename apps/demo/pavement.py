"""A simulated pavement designer's limits, on the resilient modulus and on permeability."""

from copy import deepcopy
from dataclasses import replace

from apps.accounts.models import User
from apps.core import registry
from apps.core.kinds import Example
from apps.demo import borrow_pit
from apps.demo.bench import QUARRY, Bench
from apps.methods.material.specifications.services import save_specification
from apps.samples.models import WorkItem
from apps.samples.services import save_work_item
from apps.samples.specifications import Specification


def subgrade_limits(supervisor: User) -> Specification:
    limit = {"result": "resilient-modulus.modulus_mpa", "least": "40"}
    return _limiting(supervisor, "Đỉnh nền K98", limit | {"confining_kpa": "13.8", "max_stress_kpa": "41.4"})


def try_materials(bench: Bench, subgrade: WorkItem) -> None:
    """Test the subgrade's soil and a filter's sand against their limits."""
    modulus, permeability = registry.get("resilient-modulus"), registry.get("permeability")
    bench.try_material(modulus, _stiffer(modulus.examples.sheets[0]), subgrade, borrow_pit.SOURCE)
    limits = _limiting(bench.supervisor, "Cát tầng lọc", {"result": "permeability.k20_m_day", "least": "3"})
    drain = WorkItem(project=subgrade.project, name="Tầng lọc sau mố", specification=limits)
    save_work_item(bench.supervisor, drain)
    bench.try_material(permeability, permeability.examples.sheets[0], drain, QUARRY)


def _stiffer(example: Example) -> Example:
    """Return a specimen that moves less under the same loads, so that the two differ on a chart."""
    readings = deepcopy(example.readings)
    for cycle in (cycle for sequence in readings["sequences"] for cycle in sequence["cycles"]):
        cycle |= {name: f"{float(cycle[name]) * 0.7:.5f}" for name in ("lvdt1_mm", "lvdt2_mm")}
    return replace(example, readings=readings)


def _limiting(supervisor: User, name: str, requirement: dict[str, str]) -> Specification:
    specification = Specification(
        name=f"{name} (mô phỏng)", reference="Số liệu mô phỏng, không lấy từ tiêu chuẩn nào", requirements=[requirement]
    )
    save_specification(supervisor, specification)
    return specification
