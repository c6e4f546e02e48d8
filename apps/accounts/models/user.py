from datetime import date
from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import ASCIIUsernameValidator
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.models.station import station_field
from apps.accounts.roles import BY_RANK, GRANTS, Permission, Role
from apps.audit.models import Record
from apps.core import registry


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        # Phones capitalise the first letter of a login name.
        return self.get(username=(username or "").lower())


KIND_FIELDS = {Permission.ENTER: "may_test", Permission.APPROVE: "may_approve"}


def default_roles() -> list[str]:
    return [Role.TECHNICIAN.value]


class User(AbstractBaseUser, Record):
    username = models.CharField(_("login name"), max_length=60, unique=True, validators=[ASCIIUsernameValidator()])
    full_name = models.CharField(_("full name"), max_length=100, help_text=_("As it is printed on reports."))
    roles = models.JSONField(_("roles"), default=default_roles)  # the highest first
    # The kinds of test that they are authorised for. None stands for them all.
    may_test = models.JSONField(_("may do these tests"), null=True, blank=True)
    may_approve = models.JSONField(_("may approve these tests"), null=True, blank=True)
    # The last day of those that expire, as {"enter": {"cbr": "2027-12-31"}}. Records of competence set it.
    expiries = models.JSONField(default=dict, blank=True, editable=False)
    projects = models.ManyToManyField("samples.Project", blank=True, related_name="readers", verbose_name=_("projects"))
    station = station_field("users")
    is_active = models.BooleanField(_("may log in"), default=True)

    must_change_password = models.BooleanField(_("must choose a password"), default=False, editable=False)
    notices_read_at = models.DateTimeField(default=timezone.now, editable=False)
    # They may have a blind repeat in hand. Only then does a request ask what they must not see; see `access.admit`.
    has_repeats = models.BooleanField(default=False, db_default=False, editable=False)
    unseen: frozenset[int] = frozenset()  # the ids of the sheets whose results this request must not show

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "username"
    REQUIRED_FIELDS = ["full_name"]
    searched = ("username", "full_name")
    secret = ("password",)
    derived = ("notices_read_at", "has_repeats", "expiries")

    class Meta:
        verbose_name = _("user")
        ordering = ["username"]

    def __str__(self) -> str:
        return self.full_name

    def get_absolute_url(self) -> str:
        return reverse("accounts:users")

    def clean(self) -> None:
        self.username = self.username.lower()
        self.roles = [role.value for role in BY_RANK if role in self.roles]
        if not self.roles:
            raise ValidationError({"roles": _("This value is needed.")})
        if Role.CLIENT in self.roles and len(self.roles) > 1:
            raise ValidationError({"roles": _("A client or consultant can hold no other role.")})
        known = [slug for slug, _title in registry.choices()]
        for name in KIND_FIELDS.values():
            if not set(getattr(self, name) or ()) <= set(known):
                raise ValidationError({name: _("The tests are: %(keys)s.") % {"keys": ", ".join(known)}})

    @property
    def role(self) -> str:
        """The highest of their roles. Giving it another value leaves the person with that one alone."""
        return next(role.value for role in BY_RANK if role in self.roles)

    @role.setter
    def role(self, role: str) -> None:
        if role != self.role:
            self.roles = [role]

    @property
    def role_names(self) -> str:
        return ", ".join(str(Role(role).label) for role in self.roles)

    def is_given(self, permission: Permission, kind: str) -> bool:
        """Whether `kind` is among the tests that they were given `permission` for, expired or not."""
        kinds = getattr(self, KIND_FIELDS[permission]) if permission in KIND_FIELDS else None
        return kinds is None or kind in kinds

    def expired_on(self, permission: Permission, kind: str, day: date | None = None) -> date | None:
        """Return the last day of their `permission` for `kind`, if that is over by `day` or else today."""
        text = self.expiries.get(permission, {}).get(kind)
        return last if text and (last := date.fromisoformat(text)) < (day or timezone.localdate()) else None

    def is_barred(self, permission: Permission, kind: str, day: date | None = None) -> bool:
        """Whether they lack `permission` for `kind` in particular, whatever their role."""
        return not self.is_given(permission, kind) or bool(self.expired_on(permission, kind, day))

    def kinds_for(self, permission: Permission) -> list[str] | None:
        """Return the only kinds of test that the user has `permission` for today, or None if there is no such limit."""
        given = getattr(self, KIND_FIELDS[permission]) if permission in KIND_FIELDS else None
        if given is None and not any(self.expired_on(permission, kind) for kind in self.expiries.get(permission, ())):
            return None
        kinds = dict(registry.choices()) if given is None else given
        return [kind for kind in kinds if not self.expired_on(permission, kind)]

    def can(self, permission: Permission, kind: str = "") -> bool:
        if kind and self.is_barred(permission, kind):
            return False
        return self.is_active and any(permission in GRANTS[role] for role in self.roles)

    def visible_projects(self) -> models.QuerySet[Any]:
        return self.projects.model._default_manager.all() if self.can(Permission.VIEW) else self.projects.all()


class Token(Record):
    """A person's key to the API. Only its hash is kept."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens", verbose_name=_("user"))
    name = models.CharField(_("name"), max_length=60, help_text=_("What will use it."))
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(_("created"), default=timezone.now, editable=False)
    last_used_at = models.DateTimeField(null=True, blank=True, editable=False)
    revoked_at = models.DateTimeField(_("revoked"), null=True, blank=True, editable=False)

    confirmed_at = models.FloatField(default=0, editable=False)  # see `confirmation.py`

    secret = ("digest",)
    derived = ("confirmed_at",)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["user", "name"], condition=models.Q(revoked_at=None), name="accounts_token_name"
            )
        ]

    def __str__(self) -> str:
        return self.name
