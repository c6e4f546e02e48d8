"""A simulated borrow pit: a specification, a set of tests, and two samples, of which one passes."""

from collections.abc import Iterator
from decimal import Decimal

from apps.accounts.models import User
from apps.core import registry
from apps.core.kinds import Example, Kind
from apps.methods.material.specifications.services import save_specification
from apps.reception.models import TestSet
from apps.reception.services import save_test_set
from apps.samples.models import Project, WorkItem
from apps.samples.services import save_work_item
from apps.samples.specifications import Specification

SOURCE = "Mỏ đất số 2 (mô phỏng)"

# For each sample, which example of each kind. The order is one in which the results can flow on.
_SAMPLES = [
    {"specific-gravity": [0], "grading": [0], "atterberg": [0], "compaction": [4], "cbr": [0]},
    {"specific-gravity": [1], "grading": [1], "atterberg": [1, 2], "compaction": [5], "cbr": [1]},
]


def prepare(supervisor: User, project: Project) -> WorkItem:
    specification = Specification(
        name="Đất đắp nền K95 (mô phỏng)",
        reference="Số liệu mô phỏng, không lấy từ tiêu chuẩn nào",
        groups="A-1, A-2, A-3, A-4, A-6",
        one_set_per_m3=Decimal(1000),
        requirements=[
            {"result": "liquid_limit_pct", "most": "40"},
            {"result": "plasticity_index", "most": "17"},
            {"result": "plasticity_product", "most": "600"},
            {"result": "cbr_at_required_pct", "least": "8"},
            {"result": "swell_pct", "most": "3"},
        ],
        envelope=[
            {"size_mm": "19", "least_pct": "90", "most_pct": "100"},
            {"size_mm": "2", "least_pct": "45", "most_pct": "100"},
            {"size_mm": "0.425", "least_pct": "25", "most_pct": "90"},
            {"size_mm": "0.075", "least_pct": "10", "most_pct": "60"},
        ],
    )
    save_specification(supervisor, specification)
    save_test_set(supervisor, TestSet(name="Đất đắp nền đường", tests=[*_SAMPLES[0], "material"]))
    work_item = WorkItem(
        project=project, name="Vật liệu đắp nền", required_k_pct=Decimal(95), specification=specification
    )
    save_work_item(supervisor, work_item)
    return work_item


def samples() -> Iterator[list[tuple[Kind, Example]]]:
    """Yield the tests of each sample. Its summary comes last, and needs no readings."""
    for chosen in _SAMPLES:
        tests = [
            (kind, kind.examples.sheets[index]) for kind in map(registry.get, chosen) for index in chosen[kind.slug]
        ]
        yield [*tests, (registry.get("material"), Example("", {}))]
