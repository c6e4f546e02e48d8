import pytest

from tests.layers.road import Road


@pytest.fixture
def road(lab, printing_held):
    return Road(lab)
