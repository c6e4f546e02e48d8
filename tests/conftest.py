import pytest
from django.core.cache import cache
from django.utils import translation

from tests import database
from tests.laboratory import Lab
from tests.servers import Servers


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


@pytest.fixture(scope="session")
def empty_database(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        return database.emptier()


@pytest.fixture
def transactional_db(empty_database, django_db_blocker):
    """In place of pytest-django's, whose flush the database refuses for the rows that it protects."""
    with django_db_blocker.unblock():
        yield
        empty_database()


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
