"""report.html: one file with no script and nothing to load.

The template words its text with `Text` and `plural`, as the code does. Whatever it shows is then
put into the reader's language.
"""

import html
import re
from datetime import date
from functools import cache
from importlib.resources import files

import jinja2
from markupsafe import Markup

from cis2gtfs.base.language import Text, plural, translate
from cis2gtfs.base.text import clean
from cis2gtfs.compare.diff.wording import headline
from cis2gtfs.report.drawing import chart, network_map
from cis2gtfs.report.facts import Json

_LONGEST_TEXT = 2000
# More would hide each other on the map.
_GROUPS_MARKED = 10
_UNBROKEN_SPACE = "\u00a0"


@cache
def _template(language: str) -> jinja2.Template:
    def shown(value: object) -> object:
        if language == "en" or not isinstance(value, Text | date):
            return value
        # A translation is made from the text's values, which have not been cleaned.
        words = translate(value, language)[:_LONGEST_TEXT].split(_UNBROKEN_SPACE)
        return _UNBROKEN_SPACE.join(map(clean, words))

    def with_code(text: str) -> Markup:
        """The product's own wording, with `this` set as code."""
        return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", html.escape(str(shown(text)))))

    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=shown,
    )
    environment.globals.update(Text=Text, plural=plural, headline=headline, language=language)
    environment.filters.update(
        n=lambda number: Text("{n:,}", n=number),
        day=lambda written: date.fromisoformat(written[:10]),
        with_code=with_code,
        without_row_numbers=lambda example: re.sub(r"\w*[cC]svRowNumber\w*=\d+(, )?", "", example),
    )
    source = files("cis2gtfs.report").joinpath("report.html.j2").read_text(encoding="utf-8")
    return environment.from_string(source)


def render(report: Json, language: str = "en") -> str:
    drawn = bool(report["timetable"])
    marked = (report["changes"] or {}).get("groups", [])[:_GROUPS_MARKED]
    return _template(language).render(
        r=report,
        groups_marked=_GROUPS_MARKED,
        chart=drawn and chart(report["days"], report["days_that_lost_trains"]),
        map=drawn and network_map(report["stations"], report["sections"], marked),
    )
