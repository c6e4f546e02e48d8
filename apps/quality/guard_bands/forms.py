from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.samples.models import Project
from apps.web.forms import NumberField, ReasonField


class GuardBandForm(forms.Form):
    """A form for the rule of `project`. Without one, it offers the projects that have no band yet."""

    project = forms.ModelChoiceField(Project.objects.filter(guard_band_multiple=None), label=_("Project"))
    agreement = forms.CharField(
        label=_("Agreement"),
        max_length=200,
        help_text=_("The contract's clause or the letter in which the client agreed. Reports print it."),
    )
    multiple = NumberField(
        label=_("Multiple of U"),
        initial=1,
        help_text=_("The band's width on each side of a limit. The project's reports will state U."),
    )
    seen = forms.IntegerField(widget=forms.HiddenInput)
    reason = ReasonField(label=_("Reason for the change"), required=False)

    def __init__(self, *args: Any, project: Project | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("project",) if project else ("seen", "reason"):
            del self.fields[name]
        self._project = project
        if project:
            self.initial = {"agreement": project.guard_band_agreement, "seen": project.version}
            self.initial["multiple"] = (project.guard_band_multiple or Decimal(1)).normalize()

    @property
    def record(self) -> Project:
        """The project, at the version that its editor saw."""
        project: Project = self._project or self.cleaned_data["project"]
        project.version = self.cleaned_data.get("seen", project.version)
        return project

    def catch_up(self) -> None:
        """Let the next save through, now that the editor has been told of a colleague's change."""
        self.data = {**dict(self.data.items()), "seen": Project.objects.get(pk=self.record.pk).version}


class EndForm(forms.Form):
    reason = ReasonField(label=_("Reason"))
