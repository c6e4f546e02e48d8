"""The simulated laboratory's accounts, which share one password."""

import secrets
from functools import lru_cache
from pathlib import Path

from django.conf import settings
from django.contrib.auth.hashers import check_password

from apps.accounts import two_step
from apps.accounts.models import Laboratory, Station, User
from apps.accounts.roles import Role
from apps.audit import services as audit

FULL_NAMES = {
    Role.ADMINISTRATOR: "Quản trị viên (mô phỏng)",
    Role.TECHNICIAN: "Thí nghiệm viên (mô phỏng)",
    Role.SUPERVISOR: "Người kiểm tra (mô phỏng)",
    Role.READ_ONLY: "Người xem (mô phỏng)",
    Role.CLIENT: "Tư vấn giám sát (mô phỏng)",
}
AT_STATIONS = ("technician-1", "technician-2")
REPEATING = ("technician-3", "technician-4")
LOGINS = (*(role.value for role in FULL_NAMES), *AT_STATIONS, *REPEATING)

_matches = lru_cache(check_password)  # each check is slow by design


def _password_file() -> Path:
    return Path(settings.DATA_DIR) / "demo-password"


def password() -> str:
    """Return the demo's password, which is made once and kept beside its data so that every start can print it."""
    path = _password_file()
    if not (path.exists() and path.read_text()):
        path.touch(mode=0o600)
        path.write_text(f"demo-{secrets.token_hex(4)}")
    return path.read_text().strip()


def printed_logins() -> str:
    return "\n".join(f"  login: {login:<14} password: {password()}" for login in LOGINS)


def hire(administrator: User, login: str, full_name: str, role: Role, station: Station | None = None) -> User:
    """Add someone who has the administrator's password, which spares hashing it again."""
    user = User(username=login, full_name=full_name, roles=[role.value], station=station)
    user.password, user.must_change_password = administrator.password, False
    audit.save(administrator, user)
    return user


def unclaimed() -> dict[str, User]:
    """Return the demo's accounts that its printed password alone still opens, by login.

    There are none in a real laboratory, nor once somebody has made the administrator's account their own.
    """
    if not (Laboratory.objects.filter(is_demo=True).exists() and _password_file().exists()):
        return {}
    users = User.objects.filter(username__in=LOGINS, is_active=True).exclude(pk__in=two_step.user_ids())
    printed = password()
    found = {each.username: each for each in users if _matches(printed, each.password)}
    return found if Role.ADMINISTRATOR in found else {}
