"""Questioning a name that another record has. Two firms may share one, so a person can confirm it."""

import re
from typing import Any

from django import forms
from django.db.models import QuerySet, TextField, Value
from django.db.models.functions import Replace
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from apps.core.text import fold

MOST_NAMED = 3

_LEGAL_FORM = re.compile(
    r"^(?:\W*\b(?:cong ty|c\.?ty|ctcp|cp|co phan|tnhh|trach nhiem huu han|mtv|mot thanh vien)\b)+\W*"
)


def _key(name: str) -> str:
    return (_LEGAL_FORM.sub("", fold(name)) or fold(name)).replace(" ", "")


def namesakes(name: str, among: QuerySet[Any]) -> list[Any]:
    """Return the records that have this name, whatever its case, diacritics, spacing and legal form."""
    key, unspaced = _key(name), Replace("search_text", Value(" "), output_field=TextField())
    return [each for each in among.alias(key=unspaced).filter(key__contains=key) if _key(each.name) == key]


def question_name(form: forms.ModelForm[Any], among: QuerySet[Any], message: StrOrPromise) -> None:
    """Refuse a form's name if a record `among` those has it, until the box that this adds is ticked.

    A record that already stood among its namesakes is not questioned again.
    """
    found = namesakes(name, among) if (name := form.cleaned_data.get("name")) else []
    if not found or form.instance in found:
        return
    box = forms.BooleanField(label=_("This is another one. Keep the name."), required=False)
    form.fields["is_another"] = box
    form.order_fields(["name", "is_another"])
    if not form["is_another"].data:
        named = ((each.get_absolute_url(), each) for each in found[:MOST_NAMED])
        links = format_html_join(", ", '<a href="{}">{}</a>', named)
        form.add_error("name", format_html("{} {}", message, links))
