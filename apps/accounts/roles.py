"""Who may do what."""

from enum import StrEnum, auto

from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    ADMINISTRATOR = "administrator", _("Administrator")
    TECHNICIAN = "technician", _("Technician")
    SUPERVISOR = "supervisor", _("Supervisor")
    READ_ONLY = "read-only", _("Read-only")
    CLIENT = "client", _("Client or consultant")


BY_RANK = (Role.ADMINISTRATOR, Role.SUPERVISOR, Role.TECHNICIAN, Role.READ_ONLY, Role.CLIENT)


class Permission(StrEnum):
    ACCOUNT = auto()  # look after one's own account
    RECEIVE = auto()  # issued reports and long sections, of the projects that `User.visible_projects` gives
    REQUEST = auto()  # ask for tests on those projects
    VIEW = auto()  # read all the laboratory's records
    REGISTER = auto()  # clients, projects and samples
    ENTER = auto()  # type readings, submit, open amendments
    APPROVE = auto()  # approve, return, void, issue reports
    MAINTAIN = auto()  # the equipment register and its calibrations, and drafts of the laboratory's own methods
    OVERSEE = auto()  # the month's figures, and marking work as billed
    MANAGE = auto()  # users and the laboratory's profile


_OUTSIDE = {Permission.ACCOUNT, Permission.RECEIVE}
_INSIDE = _OUTSIDE | {Permission.VIEW}
_BENCH = _INSIDE | {Permission.REQUEST, Permission.REGISTER, Permission.ENTER}

GRANTS: dict[str, set[Permission]] = {
    Role.CLIENT: _OUTSIDE | {Permission.REQUEST},
    Role.READ_ONLY: _INSIDE,
    Role.TECHNICIAN: _BENCH,
    Role.SUPERVISOR: _BENCH | {Permission.APPROVE, Permission.MAINTAIN, Permission.OVERSEE},
    Role.ADMINISTRATOR: _BENCH | {Permission.MANAGE, Permission.MAINTAIN, Permission.OVERSEE},
}
