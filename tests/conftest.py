import pytest
from django.core.cache import cache
from django.utils import translation

from tests.laboratory import Lab
from tests.servers import Servers


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


@pytest.fixture
def lab(transactional_db, settings, tmp_path):
    """A laboratory with a user in each role and one project. Transactions commit, so tasks run."""
    settings.MEDIA_ROOT = tmp_path / "files"
    return Lab()


@pytest.fixture
def servers(tmp_path):
    with Servers(tmp_path) as servers:
        yield servers


@pytest.fixture(autouse=True)
def no_throttling_carries_over():
    cache.clear()
