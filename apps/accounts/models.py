from copy import copy
from datetime import date
from functools import cached_property
from typing import Any, ClassVar, cast

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import ASCIIUsernameValidator
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, RegexValidator
from django.db import models
from django.db.models.fields.related_descriptors import ForwardManyToOneDescriptor
from django.urls import reverse
from django.utils import timezone
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.accounts.patterns import validate_pattern
from apps.accounts.roles import BY_RANK, GRANTS, Permission, Role
from apps.accounts.site_address import opens_elsewhere, why_unserved
from apps.audit.models import Record
from apps.core import registry
from apps.core.standards import Standard
from apps.web import slots

MAIN_OFFICE = _("Main office")
MAX_FORM_CODE_LENGTH = 40


def _station_pattern(label: StrOrPromise, example: str) -> models.CharField:
    hint = format_lazy("{} {}", _("If left blank:"), example)
    return models.CharField(label, max_length=40, blank=True, validators=[validate_pattern], help_text=hint)


class Station(Record):
    """A place of the laboratory's besides its main office. A record with no station belongs to the main office."""

    name = models.CharField(_("name"), max_length=100, unique=True)
    code = models.CharField(
        _("short code"),
        max_length=12,
        blank=True,
        validators=[RegexValidator(r"^[\w.-]+\Z", _("Use letters, digits and dashes only."))],
        help_text=_("If left blank: T1, T2 and so on."),
    )
    address = models.CharField(_("address"), max_length=250)
    phone = models.CharField(_("telephone"), max_length=40, blank=True)
    place = models.CharField(
        _("place of issue"), max_length=60, blank=True, help_text=_("Printed before the date, above the signatures.")
    )
    head = models.CharField(
        _("head of station"),
        max_length=100,
        blank=True,
        help_text=_("Signs its reports. If left blank, the head of the laboratory does."),
    )
    decision = models.CharField(
        _("decision that set it up"),
        max_length=150,
        blank=True,
        help_text=_("Its number and date. Reports print it."),
    )
    sample_pattern = _station_pattern(_("pattern of sample numbers"), "T1-M{yy}-{seq:4}")
    report_pattern = _station_pattern(_("pattern of report numbers"), "{seq:4}/{year}/T1/{lab}")
    is_open = models.BooleanField(_("takes new work"), default=True)

    searched = ("name", "code", "address")

    class Meta:
        verbose_name = _("station")
        ordering = ["search_text", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("accounts:stations")


class _ChosenStation(ForwardManyToOneDescriptor):
    """Notes that a record's station was given, since None alone could mean the main office or no choice."""

    def __set__(self, instance: Any, value: Any) -> None:
        super().__set__(instance, value)
        instance.is_station_chosen = True


def station_field(related_name: str, **options: Any) -> models.ForeignKey:
    field: Any = models.ForeignKey(
        Station, models.PROTECT, null=True, blank=True, related_name=related_name, verbose_name=_("station"), **options
    )
    field.forward_related_accessor_class = _ChosenStation
    return cast(models.ForeignKey, field)


def station_index(name: str, then: str = "id") -> models.Index:
    """Return an index of the stations' rows. Leaving out the main office's keeps its queries on their own indexes."""
    return models.Index(fields=["station", then], condition=models.Q(station__isnull=False), name=name)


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


class ReportLanguage(models.TextChoices):
    VIETNAMESE = "vi", _("Vietnamese")
    BILINGUAL = "vi-en", _("Vietnamese with English")


class Typeface(models.TextChoices):
    SERIF = "serif", _("With serifs, as Times New Roman")
    SANS = "sans", _("Without serifs, as Arial")


class Laboratory(Record):
    """The one laboratory that this installation serves."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    organisation = models.CharField(_("organisation"), max_length=200)
    name = models.CharField(_("laboratory's name"), max_length=200)
    code = models.CharField(_("LAS-XD code"), max_length=30, help_text=_("For example: LAS-XD 123"))
    address = models.CharField(_("address"), max_length=250)
    phone = models.CharField(_("telephone"), max_length=40, blank=True)
    email = models.EmailField(_("email"), max_length=100, blank=True)
    place = models.CharField(
        _("place of issue"),
        max_length=60,
        blank=True,
        help_text=_("Printed before the date, above the signatures."),
    )
    head = models.CharField(_("head of laboratory"), max_length=100, blank=True)
    director = models.CharField(_("director"), max_length=100, blank=True)
    signature_boxes = models.JSONField(_("signature boxes"), default=list, blank=True)  # see `signers.py`
    form_code = models.CharField(
        _("form code"),
        max_length=MAX_FORM_CODE_LENGTH,
        blank=True,
        help_text=_("Of your quality system, such as BM-7.8-01."),
    )
    form_codes = models.JSONField(_("form codes of methods"), default=dict, blank=True)  # by the kind's slug
    footer = models.CharField(_("footer of reports"), max_length=150, blank=True)
    typeface = models.CharField(
        _("typeface of reports"), max_length=5, choices=Typeface, default=Typeface.SERIF, blank=True
    )
    site_url = models.CharField(
        _("address of LabDat"),
        max_length=120,
        blank=True,
        validators=[RegexValidator(r"^https?://[A-Za-z0-9.:\[\]-]+/?\Z", _("Give it as in https://lab.example.vn"))],
        help_text=_("QR codes on labels and reports lead here, so give the address that their readers can reach."),
    )
    logo = models.CharField(_("logo"), max_length=100, blank=True, editable=False)
    report_language = models.CharField(
        _("report language"), max_length=5, choices=ReportLanguage, default=ReportLanguage.VIETNAMESE
    )
    sample_pattern = models.CharField(
        _("pattern of sample numbers"), max_length=40, default="M{yy}-{seq:4}", validators=[validate_pattern]
    )
    report_pattern = models.CharField(
        _("pattern of report numbers"),
        max_length=40,
        default="{seq:4}/{year}/{lab}",
        validators=[validate_pattern],
        help_text=_(
            "{seq:4} is the running number in four digits, {year} or {yy} the year, and {lab} the LAS-XD code. "
            "With a year in the pattern, numbering starts again each January."
        ),
    )
    designations = models.JSONField(_("editions of standards"), default=dict, blank=True)
    standards = models.JSONField(_("default standards"), default=dict, blank=True)  # see `standards.py`
    tolerances = models.JSONField(_("limits of checks"), default=dict, blank=True)
    is_demo = models.BooleanField(_("simulated"), default=False, editable=False)

    station: Station | None = None  # see `at`

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="accounts_one_laboratory")]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("accounts:laboratory")

    @classmethod
    def current(cls) -> "Laboratory":
        return cls.objects.get()

    def at(self, station: Station | None) -> "Laboratory":
        """Return the profile as a station's papers print it. It is a copy, and not for saving."""
        if station is None:
            return self
        profile = copy(self)
        profile.station, profile.address, profile.place = station, station.address, station.place
        profile.phone, profile.head = station.phone or self.phone, station.head or self.head
        return profile

    @cached_property
    def public_url(self) -> str:
        """The address to print and send, or "" if others could not open it. The demo is tried on its server."""
        if self.is_demo:
            return self.site_url.rstrip("/") or "http://localhost:8000"
        return self.site_url.rstrip("/") if opens_elsewhere(self.site_url) and not why_unserved(self.site_url) else ""

    def url_of(self, path: str) -> str:
        """Return the whole address of `path`, or "" if the laboratory has no public address."""
        return self.public_url and self.public_url + path

    def form_code_of(self, kind: str) -> str:
        return str(self.form_codes.get(kind) or self.form_code)

    @staticmethod
    def form_codes_in_words(codes: dict[str, str]) -> str:
        titles = dict(registry.choices())
        return "; ".join(f"{titles.get(kind, kind)}: {code}" for kind, code in codes.items())

    def designation_of(self, standard: Standard) -> str:
        return str(self.designations.get(standard.key) or standard.designation)


class Counter(models.Model):
    """The last running number of a series. Year 0 is a series that never starts again."""

    series = models.CharField(max_length=60)
    year = models.PositiveSmallIntegerField()
    last = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["series", "year"], name="accounts_counter_series")]

    def __str__(self) -> str:
        return f"{self.series} {self.year}: {self.last}"


class Restoration(Record):
    """A restore from a backup, and the running numbers that its year carries on after.

    They start as a guess that is safely too high, until an administrator gives the real ones. A restore also revives
    what was voided or revoked after the backup, so outsiders cannot rely on it until it is confirmed.
    """

    backed_up_at = models.DateTimeField(_("time of the backup"), editable=False)
    restored_at = models.DateTimeField(_("time of the restore"), default=timezone.now, editable=False)
    year = models.PositiveSmallIntegerField(_("year of the numbers"), editable=False)
    last_sample_in_backup = models.PositiveIntegerField(
        _("last running number of samples in the backup"), default=0, editable=False
    )
    last_report_in_backup = models.PositiveIntegerField(
        _("last running number of reports in the backup"), default=0, editable=False
    )
    last_sample = models.PositiveIntegerField(
        _("last running number given to a sample"), validators=[MaxValueValidator(999_999_999)]
    )
    last_report = models.PositiveIntegerField(
        _("last running number given to a report"), validators=[MaxValueValidator(999_999_999)]
    )
    # By a station's id, its own four running numbers, named as those above.
    stations = models.JSONField(_("stations"), default=dict, blank=True, editable=False)
    skipped_revisions = models.PositiveSmallIntegerField(
        _("revisions to skip"),
        validators=[MaxValueValidator(1000)],
        help_text=_(
            "The most revisions that any one report has had since the backup. Give 0 if none was amended or reissued."
        ),
    )
    is_checked = models.BooleanField(_("numbers checked"), default=False, editable=False)
    last_delivery_id = models.PositiveBigIntegerField(default=0, editable=False)  # in the backup
    is_confirmed = models.BooleanField(
        _("voids, revocations and deactivations have been redone"),
        default=False,
        help_text=_("Clients' links then open again, and QR codes say again that a report is in force."),
    )

    derived = ("backed_up_at", "restored_at", "last_delivery_id")

    def __str__(self) -> str:
        return f"{timezone.localtime(self.restored_at):%d/%m/%Y %H:%M}"

    def get_absolute_url(self) -> str:
        return slots.url("restoration")

    @classmethod
    def unconfirmed(cls) -> models.QuerySet["Restoration"]:
        """Return the restores since the last one that an administrator confirmed, oldest first."""
        confirmed = cls.objects.filter(is_confirmed=True, pk__gte=models.OuterRef("pk"))
        return cls.objects.exclude(models.Exists(confirmed)).order_by("pk")

    def clean(self) -> None:
        message = _("The backup already holds number %(number)s.")
        least = {"last_sample": self.last_sample_in_backup, "last_report": self.last_report_in_backup}
        given = {name: value for name in least if (value := getattr(self, name)) is not None}
        if errors := {name: message % {"number": least[name]} for name in given if given[name] < least[name]}:
            raise ValidationError(errors)
        for pk, own in self.stations.items():
            for name in least:
                if own[name] < own[f"{name}_in_backup"]:
                    refusal = message % {"number": own[f"{name}_in_backup"]}
                    raise ValidationError(f"{Station.objects.get(pk=pk)}: {refusal}")
