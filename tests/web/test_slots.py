"""Templates, static files and URL names keep to the order of apps, which import-linter checks only for imports."""

import re
import tomllib
from pathlib import Path

from django.template import engines

from apps.web import slots

ROOT = Path(__file__).parents[2]
APPS = ROOT / "apps"
SOURCES = [path for path in APPS.rglob("*") if path.suffix in (".py", ".html", ".txt", ".js")]


def app_of(path):
    return path.relative_to(APPS).parts[0]


def heights():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"]
    layers = next(each["layers"] for each in contracts if each.get("containers") == ["apps"])
    return {app.strip(): height for height, layer in enumerate(reversed(layers)) for app in layer.split("|")}


def owners():
    """Map each template, static file, tag library and URL namespace to its app. The site's frame belongs to none."""
    found = {}
    for folder in (*APPS.rglob("templates"), *APPS.rglob("static")):
        found |= {path.relative_to(folder).as_posix(): app_of(path) for path in folder.rglob("*.*")}
    found |= {f"load {path.stem}": app_of(path) for path in APPS.rglob("templatetags/*.py")}
    for path in APPS.rglob("urls.py"):
        found |= {f"{name}:": app_of(path) for name in re.findall(r'app_name = "(\w+)"', path.read_text())}
    return found


def references_in(text):
    yield from re.findall(r"""["'](?:/static/)?([\w/-]+\.\w+)["']""", text)
    yield from re.findall(r"""["'](\w+:)[a-z{]""", text)
    yield from (f"load {name}" for names in re.findall(r"{% load (.*?) %}", text) for name in names.split())


def upward_references(texts):
    height, owner = heights(), owners()
    return [
        (str(path.relative_to(APPS)), name)
        for path, text in texts.items()
        for name in references_in(text)
        if owner.get(name, app_of(path)) != app_of(path) and height[owner[name]] >= height[app_of(path)]
    ]


def test_no_app_refers_to_one_above_or_beside_it():
    assert upward_references({path: path.read_text() for path in SOURCES}) == []


def test_each_sort_of_upward_reference_is_found():
    page = """{% extends "web/base.html" %}{% load gateway tz %}{% include "sheets/table.html" %}
        {% url 'equipment:list' %}{% url 'accounts:users' %}{% static 'layers/layers.css' %}"""

    found = {name for _path, name in upward_references({APPS / "samples" / "page.html": page})}

    assert found == {"load gateway", "sheets/table.html", "equipment:", "layers/layers.css"}


def test_every_slot_is_both_in_a_page_and_filled():
    pages = "".join(path.read_text() for folder in (APPS, ROOT / "templates") for path in folder.rglob("*.html"))

    assert set(re.findall(r'{% slot "([\w.]+)"', pages)) == set(slots.templates())
    for templates in slots.templates().values():
        for template in templates:
            engines["django"].get_template(template)


def test_a_slot_is_filled_in_the_order_of_its_templates_numbers():
    assert [name.split("/")[0] for name in slots.templates()["project.links"][:3]] == ["reception", "sheets", "reports"]


def test_every_page_that_is_asked_for_has_a_route(settings):
    code = "".join(path.read_text() for path in SOURCES if path.suffix == ".py")

    assert set(re.findall(r'slots\.url\("(\w+)"', code)) == set(settings.PAGE_ROUTES)
