"""A laboratory to measure, in a database of its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from django.db import connection

from apps.accounts.models import Laboratory, User
from apps.accounts.roles import Role
from apps.accounts.setup import found_laboratory


@contextmanager
def scratch_database(folder: Path) -> Iterator[None]:
    """On the server in DATABASE_URL, or else in `folder`. It is dropped afterwards."""
    name, original = f"labdat_benchmark_{uuid4().hex[:8]}", connection.settings_dict["NAME"]
    connection.settings_dict["TEST"]["NAME"] = str(folder / name) if connection.vendor == "sqlite" else name
    connection.creation.create_test_db(verbosity=0, serialize=False)
    try:
        yield
    finally:
        connection.creation.destroy_test_db(original, verbosity=0)


def found() -> dict[str, User]:
    """A user in each role."""
    users = {role.value: User(username=role.value, full_name=role.value, role=role) for role in Role}
    for user in users.values():
        user.set_unusable_password()
    laboratory = Laboratory(organisation="Simulated", name="Simulated", code="LAS-XD 000", address="Simulated")
    found_laboratory(laboratory, users[Role.ADMINISTRATOR])
    for user in users.values():
        user.save()
    return users
