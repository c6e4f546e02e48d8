"""What a test method declares about each kind of data sheet: a `Kind`, and its groups of options."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal

from django.db.models import Model
from django.utils.translation import gettext
from django_stubs_ext import StrOrPromise

from apps.core.ags import Record, Test
from apps.core.charts import Chart
from apps.core.checks import Check
from apps.core.comparing import Comparing
from apps.core.families import Family, Offer
from apps.core.feeds import Log, Scan
from apps.core.fields import DEFAULT_STANDARD, Result
from apps.core.findings import Agreement, Calculation, Finding, Outcome, Problem
from apps.core.guard_band import GuardBand
from apps.core.limits import Caution, Limitable
from apps.core.places import Place
from apps.core.schema import Schema
from apps.core.standards import Standards

if TYPE_CHECKING:
    from apps.rig_files.layouts import Rig


@dataclass(frozen=True)
class Calculator:
    """The pure functions that turn a sheet's readings into results.

    Attributes:
        readings: The frozen dataclass, or the `dict`, that the functions take. Any of its values may be absent.
        validate: Yields a `Problem` for each cell that contradicts another.
        calculate: Returns results, findings and traces (named lists of points to plot). It gets only the valid
            readings, so any part may be missing.
        checks: The checks that the standard requires. Where the inputs of one are blank, `calculate` yields its
            `not_made`. The inherited tests fail each check, empty each of its inputs, and expect a remark.
        version: Raise it whenever the same readings may give another result or finding.
        strictly: Alters the readings of a stored sheet, so that a blank withholds the results that `calculate` would
            otherwise give as if the blank were nothing.
        guarded: Does as `calculate`, but judges with a guard band. A kind that gives verdicts against limits has it.
        compare: Compares repeat tests on one sample. It gets the results of each as printed, and again as `UNROUNDED`.
        gives: Returns the index properties that approval gives the sample, from the printed results. A property that
            was not found is None.
        unrounded: Returns the results alone, for taking their slopes, if `calculate` rounds on the way or is slow.
        is_summary: Whether the sheet has no readings of its own, and so is calculated as soon as it is opened.
    """

    readings: type
    validate: Callable[[Any], Iterable[Problem]]
    calculate: Callable[[Any], Calculation[Any]]
    checks: Sequence[Check] = ()
    _: KW_ONLY
    version: int = 1
    strictly: Callable[[Any], Any] = lambda readings: readings
    guarded: Callable[[Any, GuardBand], Calculation[Any]] | None = None
    compare: Callable[[Mapping[str, str], Mapping[str, str]], Iterable[Agreement]] | None = None
    gives: Callable[[Mapping[str, str]], Mapping[str, str | bool | None]] | None = None
    unrounded: Callable[[Any], Any] | None = None
    is_summary: bool = False


@dataclass(frozen=True)
class Storage:
    """The models that store a sheet. `manage.py check` names any cell without a column.

    Attributes:
        data_model: A `PerSheet` model with a column for each cell, and a related `Row` or `Specimen` for each list.
        result_model: A `PerSheet` model with a column for each result that is worth querying.
        is_one_column: `data_model` keeps all the cells in its JSON column `cells`, so the kind needs no migration.
    """

    data_model: type[Model]
    result_model: type[Model] | None = None
    is_one_column: bool = False


@dataclass(frozen=True)
class Reporting:
    """How an approved sheet is issued.

    Attributes:
        template: The report's template, which extends `reports/pdf/base.html`.
        combinable: Whether one report may list several sheets.
        ags: Yields the sheet's AGS4 rows.
        cites_attachments: The results are typed from a file. The sheet needs one attached, and the report names each.
        subcontractor: The cell that names the laboratory that made the test, if another may have.
        conditions: The cells that say what its results mean, such as a stress. A table of results has them too.
        cautions: The findings that must go with certain results wherever those are listed.
        further_results: Yields each quantity that the printed results give in a table, and a table of results in a
            column of its own: its field, and its text.
    """

    template: str
    combinable: bool = False
    ags: Callable[[Test], Iterable[Record]] | None = None
    cites_attachments: bool = False
    subcontractor: str = ""
    conditions: Sequence[str] = ()
    cautions: Sequence[Caution] = ()
    further_results: Callable[[Mapping[str, str]], Iterable[tuple[Result, str]]] = lambda reported: ()

    def cautions_among(self, findings: Iterable[Mapping[str, Any]]) -> list[Caution]:
        codes = {each["code"] for each in findings}
        return [each for each in self.cautions if each.code in codes]


@dataclass(frozen=True, kw_only=True)
class Instruments:
    """The equipment that a sheet names, and the readings that it takes from there.

    Attributes:
        equipment: The categories of equipment that the sheet offers.
        is_each_needed: The sheet must name an item of each of those categories, as far as the register has any.
        rig: The layouts of a rig's files, and how each is reduced to cells.
        scan: Where an instrument's channels go, when it is given the whole sheet.
        log: What the sheet takes from the log of equipment that it names, such as an oven.
        read_by: The category of equipment that reads the cells of a pattern, where their unit does not tell. Such
            equipment reads no other cell.
        divisions: For a pattern of readings in divisions, the cell with the factor of the apparatus that shows them.
        exact: The patterns of numbers that are counted, chosen or nominal, and so have no uncertainty.
    """

    equipment: Sequence[str] = ()
    is_each_needed: bool = False
    rig: "Rig | None" = None
    scan: Scan | None = None
    log: Log | None = None
    read_by: Mapping[str, str] = field(default_factory=dict)
    divisions: Mapping[str, str] = field(default_factory=dict)
    exact: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Overview:
    """What the home page shows of a kind.

    Attributes:
        next_step_at: The result that says when the sheet's tins or moulds are due, which puts them on the home page.
        waits_in: Where they wait. In an oven that result is the next weighing, and in a tank the end of soaking.
    """

    next_step_at: str = ""
    waits_in: Literal["oven", "tank"] = "oven"


@dataclass(frozen=True, kw_only=True)
class Importing:
    """How a laboratory's old records speak of a kind.

    Attributes:
        aliases: Other names for the test in a register of samples.
        ambiguous_names: Names that laboratories give to other tests too, so that an import asks which is meant.
        also_stated: The results, besides the headline, that an old record without readings may state.
        check_stated: Yields a `Problem` for each stated result that contradicts another.
    """

    aliases: Sequence[str] = ()
    ambiguous_names: Sequence[str] = ()
    also_stated: Sequence[str] = ()
    check_stated: Callable[[Mapping[str, Decimal]], Iterable[Problem]] | None = None


@dataclass(frozen=True)
class Example:
    """A complete sheet. The demo issues it, and the contract and browser tests run on it.

    Attributes:
        material: Its sample's material or, for a calibration, the equipment's code.
        readings: Its readings, as the API takes them.
        soil: The index properties of its sample in the demo.
        sources: For each cell that names another sheet, which example of that kind the demo names.
        record: Returns a rig's file, which the demo drops on the sheet.
        slip: Mistyped cells, which the demo leaves on an open draft.
    """

    material: str
    readings: Mapping[str, Any]
    soil: Mapping[str, str] = field(default_factory=dict)
    sources: Mapping[str, int] = field(default_factory=dict)
    record: Callable[[], str] | None = None
    slip: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Worked:
    """An example whose results come from outside the code, for the validation report.

    Attributes:
        working: The arithmetic, or blank if the standard itself prints the results.
        readings: Its readings, as the API takes them.
        expected: Its results as printed, by path.
    """

    working: str
    readings: Mapping[str, Any]
    expected: Mapping[str, str]


@dataclass(frozen=True)
class Examples:
    sheets: Sequence[Example]
    worked: Sequence[Worked]


@dataclass(frozen=True)
class InPlace:
    """The hooks of a test that is made on the works. It has no received sample, and so no date of receipt.

    Attributes:
        findings: Yields findings from the records around the sheet, given it, its readings and its outcome.
        points: Returns how many points were tested on each day, from the snapshot. Without it, a sheet is one test,
            at its sample's place.
    """

    findings: Callable[[Any, Any, Outcome], Iterable[Finding]] = lambda sheet, readings, outcome: ()
    points: Callable[[Mapping[str, Any]], Mapping[date, int]] | None = None


@dataclass(frozen=True)
class Compiled:
    """The hooks of a paper that is compiled from other sheets. It goes through a sheet's life cycle, but is no test.

    Attributes:
        gather: Returns what the calculator takes in place of readings, given the sheet, from the records as they are.
        template: The sheet's page, which extends `sheets/sheet.html`.
        places: Returns where a project's papers lie, by the id of each one's sample, for a stretch's hand-over file.
            A paper of a whole work item has no places.
        cites: Returns the ids of the sheets that its results rest on.
    """

    gather: Callable[[Any], Any]
    template: str
    places: Callable[[Any], Mapping[Any, list[Place]]]
    cites: Callable[[Any], list[int]]


@dataclass(frozen=True, kw_only=True)
class Kind:
    """One sort of data sheet. Each group of options is explained in its own class.

    Attributes:
        slug: Its name in the database, in addresses and in the API.
        headline: The results that lists and the side panel show.
        set_up: The patterns of the cells that say which test is made, and so are given to a repeat of it. The cells
            of a `Source` go without saying.
        limits: The results of a built-in kind that a specification can limit. See `limitable`.
        calibrates: A category of equipment, if the sheet belongs to a piece of that and not to a sample.
        key: Names one version of a laboratory's own method for good. It is blank for a built-in kind.
        version: The number by which people know that version.
        is_retired: No new sheet can be opened.
        is_internal: It serves the laboratory's own work, so a client cannot ask for it.
    """

    slug: str
    key: str = ""
    version: int | None = None
    is_retired: bool = False
    is_internal: bool = False
    offer: Offer = field(default=Offer(Family.OWN))
    title: StrOrPromise
    schema: Schema
    headline: Sequence[str]
    set_up: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    limits: Sequence[Limitable] = ()
    calibrates: str = ""
    in_place: InPlace | None = None
    compiled: Compiled | None = None

    standards: Standards
    calculator: Calculator
    storage: Storage
    reporting: Reporting
    examples: Examples
    instruments: Instruments = Instruments()
    overview: Overview = Overview()
    importing: Importing = Importing()
    comparing: Comparing = field(default_factory=Comparing)

    @property
    def listed_title(self) -> StrOrPromise:
        """Its title in a list of kinds, which says if it is retired."""
        return gettext("%(title)s (retired)") % {"title": self.title} if self.is_retired else self.title

    @property
    def limitable(self) -> dict[str, Limitable]:
        """The results that a specification can limit, by name. Of an own method, all numbers of the whole test."""
        own = self.schema.results.items() if self.key else ()
        whole = {path: Limitable(each) for path, each in own if "*" not in path and not each.is_text}
        return whole | {each.field.name: each for each in self.limits}

    @property
    def has_points(self) -> bool:
        """Whether a sheet holds many points on the works, each with its own place and day."""
        return bool(self.in_place and self.in_place.points)

    def points_by_day(self, snapshot: Mapping[str, Any]) -> Mapping[date, int]:
        return self.in_place.points(snapshot) if self.in_place and self.in_place.points else {}

    @property
    def default_cell(self) -> str:
        """The choice of standard that a new sheet takes from its project, if it has one."""
        return next((path for path, each in self.schema.inputs.items() if each.starts_from == DEFAULT_STANDARD), "")
