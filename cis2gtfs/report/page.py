"""report.html: one file with no script and nothing to load."""

import html
import re
from functools import cache
from importlib.resources import files

import jinja2
from markupsafe import Markup

from cis2gtfs.report.drawing import chart, network_map
from cis2gtfs.report.facts import Json


def _with_code(text: str) -> Markup:
    """The product's own wording, with `this` set as code."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", html.escape(text)))


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(n="{:,}".format, with_code=_with_code)
    source = files("cis2gtfs.report").joinpath("report.html.j2").read_text(encoding="utf-8")
    return environment.from_string(source)


def render(report: Json) -> str:
    drawn = bool(report["timetable"])
    return _template().render(
        r=report,
        chart=drawn and chart(report["days"]),
        map=drawn and network_map(report["stations"], report["sections"]),
    )
