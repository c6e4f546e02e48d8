import pytest

from apps.accounts.services import save_user
from tests.layers.road import Road


@pytest.fixture
def road(lab):
    return Road(lab)


@pytest.fixture
def contractor(lab):
    save_user(lab.administrator, user := lab.user("client"), projects=[lab.project])
    return user
