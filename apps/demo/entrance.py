"""Who may take one of the demo's roles without typing its password."""

from django.contrib.auth import login
from django.utils.translation import gettext_lazy as _

from apps.accounts import confirmation
from apps.accounts.models import User
from apps.accounts.roles import Role
from apps.accounts.views.login import BACKEND, is_at_the_server
from apps.demo import people
from apps.web.requests import Request

WHAT_ROLES_DO = {
    Role.TECHNICIAN: _("Registers samples, types readings and submits them."),
    Role.SUPERVISOR: _("Checks and approves results, which issues the reports."),
    Role.ADMINISTRATOR: _("Looks after users, equipment and the laboratory's profile."),
    Role.CLIENT: _("Follows their own road, takes its reports and asks for tests."),
    Role.READ_ONLY: _("Reads everything, and changes nothing."),
}


def open_to(request: Request) -> dict[str, User]:
    """Return the accounts that this visitor may take, by login.

    The visitor must be at the server's own machine, or have shown by logging in that they know the password.
    """
    accounts = people.unclaimed()
    return accounts if is_at_the_server(request) or request.user in accounts.values() else {}


def enter(request: Request, user: User) -> None:
    """Log in as `user`. The click stands for the password, also for the run of approvals that may follow."""
    if request.user != user:
        login(request, user, BACKEND)
    confirmation.renew(request)
