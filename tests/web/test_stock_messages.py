"""No form, filter or serializer answers in the words of Django or REST framework."""

import inspect
import re
from copy import copy
from functools import cache
from pathlib import Path
from urllib.parse import urlencode

import django
import django_filters
import polib
import pytest
import rest_framework
from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import ForeignKey
from django.http import QueryDict
from django.urls import get_resolver
from django.utils import translation
from django.utils.datastructures import MultiValueDict
from rest_framework import serializers
from rest_framework.test import APIClient

from apps.accounts.models import Laboratory
from apps.accounts.station_forms import StationedForm
from apps.equipment.models import Calibration, ServiceChange
from apps.gateway.models import Reading
from apps.own_methods.forms.parts import SettingsForm
from apps.recordings.forms import PlanForm
from apps.reports.models import Report
from apps.samples.models import Layer, WorkItem
from apps.samples.placing import PlacedForm, PlacedSerializer
from apps.stretches.models import Stretch
from apps.web.api.serializers import RecordSerializer
from apps.web.forms import RecordForm
from tests.servers import ROOT

TYPED = ["", "x", "5%", "-7", "0,001", "1.23456", "999", "9" * 18, "31/02/2026", "a\0b", "a b", "x" * 3000, "password"]
SENT = [*TYPED, None, True, 1.5, 10**9, [], ["x"], [None] * 600, {}, {"x": []}, "\ud800"]
OWN = {language: polib.pofile(ROOT / f"labsite/locale/{language}/LC_MESSAGES/django.po") for language in ("en", "vi")}

both_languages = pytest.mark.parametrize("language", OWN)


@cache
def stock_entries():
    roots = [Path(package.__file__).parent for package in (django, rest_framework, django_filters)]
    folders = [roots[0] / "conf", roots[0] / "contrib/auth", *roots[1:]]
    # German is the most complete, so it supplies the English that the Vietnamese lacks.
    paths = [(each, folder / f"locale/{each}/LC_MESSAGES/django.mo") for folder in folders for each in ("de", "vi")]
    return [(language, entry) for language, path in paths if path.exists() for entry in polib.mofile(str(path))]


@cache
def stock_pattern():
    texts = set()
    for language, entry in stock_entries():
        texts |= {entry.msgid, entry.msgid_plural}
        texts |= {entry.msgstr, *entry.msgstr_plural.values()} if language == "vi" else set()
    parts = [re.split(r"%(?:\(\w+\))?[sdr]|{[\w:]+}", text) for text in texts if text]
    return re.compile("|".join(".*".join(map(re.escape, each)) for each in parts if len("".join(each)) > 9), re.DOTALL)


def stock_among(errors):
    if isinstance(errors, str):
        return {errors[:200]} if stock_pattern().fullmatch(errors) else set()
    return set().union(*map(stock_among, errors.values() if isinstance(errors, dict) else errors))


def ours(base):
    assert get_resolver().url_patterns  # imports every view
    found = set()
    for each in base.__subclasses__():
        found |= ours(each) | ({each} if each.__module__.startswith("apps.") else set())
    return found


def bound(form, lab, item, data, files):
    instances = {
        Calibration: Calibration(equipment=item),
        ServiceChange: ServiceChange(equipment=item),
        WorkItem: WorkItem(project=lab.project),
        Layer: Layer(work_item=WorkItem(project=lab.project)),
        Stretch: Stretch(work_item=WorkItem(pk=1, project=lab.project)),
        Laboratory: copy(Laboratory.current()),
    }
    needs = {"at_the_server": False, "may_calibrate": True, "may_restore": True, "subject": "results", "rows": []}
    needs |= {"project": lab.project, "reading": Reading(pk=1, unit="g"), "sheet_id": "", "report": Report()}
    needs |= {"asker": lab.technician, "user": lab.technician}
    takes = inspect.signature(form).parameters
    options = {name: value for name, value in needs.items() if name in takes}
    if issubclass(form, forms.ModelForm) and form._meta.model in instances:
        options["instance"] = instances[form._meta.model]
    if "query" in takes:
        return form(QueryDict(urlencode(data)), **options)
    if "request" in takes:
        return form(None, data | {"password": ""})
    return form(data, *([files] if "files" in takes or "args" in takes else []), **options)


def test_the_walk_knows_a_stock_message():
    assert stock_among({"a": ["Enter a valid URL.", "Give a reason."]}) == {"Enter a valid URL."}


@both_languages
@pytest.mark.one_engine
def test_no_form_gives_a_stock_message(lab, language):
    item, found, refusing = lab.equipment("CAN-1"), set(), set()
    bases = {RecordForm, PlacedForm, StationedForm, SettingsForm}
    # These two are built from an uploaded file, of the same choice and text fields as the others.
    walked = {each for each in ours(forms.BaseForm) - bases - {PlanForm} if each.__name__ != "ChoicesForm"}
    with translation.override(language):
        for form in walked:
            names = bound(form, lab, item, {}, {}).fields
            for text in [*TYPED, lab.technician.username]:
                files = MultiValueDict({name: [SimpleUploadedFile("empty.csv", b"")] for name in names if text})
                errors = bound(form, lab, item, dict.fromkeys(names, text), files).errors
                found |= stock_among(errors)
                refusing |= {form} if errors else set()
    assert (found, walked - refusing) == (set(), set())


@both_languages
def test_no_filter_gives_a_stock_message(lab, language):
    with translation.override(language):
        sets = [each for each in ours(django_filters.FilterSet) if each.base_filters]
        assert sets
        errors = [
            each(dict.fromkeys(each.base_filters, text), Laboratory.objects.none()).errors
            for each in sets
            for text in [*TYPED, "9" * 19]
        ]
        assert stock_among(errors) == set()


@both_languages
@pytest.mark.one_engine
def test_no_serializer_gives_a_stock_message(lab, language):
    found = set()
    with translation.override(language):
        for serializer in ours(serializers.Serializer) - {RecordSerializer, PlacedSerializer}:
            names = [name for name, field in serializer().fields.items() if not field.read_only]
            for body in [{}, [], *(dict.fromkeys(names, value) for value in SENT)]:
                checked = serializer(data=body)
                checked.is_valid()
                found |= stock_among(checked.errors)
    assert found == set()


def test_every_rewording_is_of_a_real_message_and_in_both_languages():
    source = (ROOT / "labsite/upstream_messages.py").read_text(encoding="utf-8")
    english = {entry.msgid for entry in OWN["en"].translated_entries()}
    assert len(english) == len(re.findall(r"^(?:gettext_noop|ngettext_lazy)\(", source, re.MULTILINE))
    assert english <= {entry.msgid for entry in OWN["vi"].translated_entries()}
    # A release of Django that rewords one would bring it back unseen.
    known = {entry.msgid for _language, entry in stock_entries()}
    with translation.override(None):  # these two are too new for any catalogue
        known |= {str(each.default_error_messages["invalid"]) for each in (serializers.BigIntegerField, ForeignKey)}
    assert english <= known


def test_refused_requests_keep_their_codes(lab):
    api, with_cookie = lab.api(lab.supervisor), APIClient(enforce_csrf_checks=True, HTTP_ACCEPT_LANGUAGE="en")
    with_cookie.force_login(lab.supervisor)
    answers = [
        (APIClient().get("/api/v1/samples/"), 401, "not_authenticated"),
        (api.get("/api/v1/samples/999/"), 404, "not_found"),
        (api.get("/api/v1/samples/?page=9"), 404, "not_found"),
        (api.delete("/api/v1/samples/"), 405, "method_not_allowed"),
        (api.post("/api/v1/clients/", "x", content_type="text/plain"), 415, "unsupported_media_type"),
        (api.post("/api/v1/imports/", "x", content_type="multipart/form-data"), 400, "parse_error"),
        (with_cookie.post("/api/v1/clients/", {}), 403, "permission_denied"),
    ]
    for response, status, code in answers:
        assert (response.status_code, response.json()["code"]) == (status, code)
        assert not stock_among(response.json()["detail"])
        assert not re.search("matches the given query|CSRF Failed|parse error", response.json()["detail"])


def test_a_percent_sign_in_a_filter_is_refused_like_any_other_text(lab):
    response = lab.api(lab.reader).get("/api/v1/samples/", {"received_from": "5%"})
    assert "“5%” is not a date" in response.json()["errors"]["received_from"][0]
