"""Who may do what."""

from enum import StrEnum, auto

from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    ADMINISTRATOR = "administrator", _("Administrator")
    TECHNICIAN = "technician", _("Technician")
    SUPERVISOR = "supervisor", _("Supervisor")
    READ_ONLY = "read-only", _("Read-only")


class Permission(StrEnum):
    VIEW = auto()  # read the laboratory's records, and look after one's own account
    REGISTER = auto()  # clients, projects and samples
    ENTER = auto()  # type readings, submit, open amendments
    APPROVE = auto()  # approve, return, void, issue reports
    MAINTAIN = auto()  # the equipment register and its calibrations
    MANAGE = auto()  # users and the laboratory's profile


_BENCH = {Permission.VIEW, Permission.REGISTER, Permission.ENTER}

GRANTS: dict[str, set[Permission]] = {
    Role.READ_ONLY: {Permission.VIEW},
    Role.TECHNICIAN: _BENCH,
    Role.SUPERVISOR: _BENCH | {Permission.APPROVE, Permission.MAINTAIN},
    Role.ADMINISTRATOR: _BENCH | {Permission.MANAGE, Permission.MAINTAIN},
}
