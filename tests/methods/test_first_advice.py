import pytest

from apps.core import registry
from apps.core.cells import nest
from apps.sheets.calculating import answer
from tests.golden import cells_of

SPREADS = [
    pytest.param(kind, check, id=f"{kind.slug}-{check.code}")
    for kind in registry.built_in()
    for check in kind.calculator.checks
    if check.code in ("parallel_spread", "plastic_spread", "tins_disagree", "trials_disagree")
]


@pytest.mark.parametrize(("kind", "check"), SPREADS)
def test_determinations_that_disagree_are_first_checked_against_the_notebook(kind, check):
    cells = cells_of(kind, kind.examples.sheets[check.example]) | dict(check.fails_with)
    (message,) = {each["message"] for each in answer(kind, nest(cells), None)["findings"] if each["code"] == check.code}
    assert message.split(". ")[1].endswith(("against the notebook", "với sổ ghi thí nghiệm"))
