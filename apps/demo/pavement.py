"""A simulated pavement designer's limits, on the resilient modulus and on permeability."""

from apps.accounts.models import User
from apps.methods.material.specifications.services import save_specification
from apps.samples.models import Project, WorkItem
from apps.samples.services import save_work_item
from apps.samples.specifications import Specification


def subgrade_limits(supervisor: User) -> Specification:
    limit = {"result": "resilient-modulus.modulus_mpa", "least": "40"}
    return _limiting(supervisor, "Đỉnh nền K98", limit | {"confining_kpa": "13.8", "max_stress_kpa": "41.4"})


def filter_layer(supervisor: User, project: Project) -> WorkItem:
    specification = _limiting(supervisor, "Cát tầng lọc", {"result": "permeability.k20_m_day", "least": "3"})
    save_work_item(supervisor, item := WorkItem(project=project, name="Tầng lọc sau mố", specification=specification))
    return item


def _limiting(supervisor: User, name: str, requirement: dict[str, str]) -> Specification:
    specification = Specification(
        name=f"{name} (mô phỏng)", reference="Số liệu mô phỏng, không lấy từ tiêu chuẩn nào", requirements=[requirement]
    )
    save_specification(supervisor, specification)
    return specification
