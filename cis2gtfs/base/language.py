"""Text for people. It reads as English everywhere, and can be shown in Czech when it is needed.

A `Text` is an ordinary string that remembers its template and its values. So a finding or an error
is worded once, `report.json` gets it in English, and `report.html` translates it from the gettext
catalogue in `cis2gtfs/locale/`. Templates use the fields of `str.format`.
"""

import gettext
import io
from collections.abc import Iterable
from datetime import date
from functools import cache
from importlib.resources import files
from string import Formatter
from typing import Any, Self

from cis2gtfs.base.text import clean

LANGUAGES = "en", "cs"


class Text(str):
    """For example, `Text("{file} has {n:,} rows", file=name, n=1200)`. A value may be a `Text`."""

    template: str
    values: dict[str, Any]
    # The English plural of the template, if it depends on the value `n`.
    plural: str = ""

    def __new__(cls, template: str, /, **values: Any) -> Self:
        return cls.restored(template.format_map(values), template, values, "")

    @classmethod
    def restored(cls, english: str, template: str, values: dict[str, Any], plural: str) -> Self:
        text = super().__new__(cls, english)
        text.template, text.values, text.plural = template, values, plural
        return text

    def __reduce__(self) -> tuple[Any, ...]:
        return Text.restored, (str(self), self.template, self.values, self.plural)

    def cleaned(self, longest: int | None = None) -> "Text":
        """The same text as one printable line of at most that many characters."""
        return Text.restored(clean(self[:longest]), self.template, self.values, self.plural)


def plural(one: str, many: str, n: int, **values: Any) -> Text:
    """Text whose wording depends on a number, as in `plural("{n} train", "{n} trains", 3)`."""
    values["n"] = n
    return Text.restored((one if n == 1 else many).format_map(values), one, values, many)


def verbatim(*parts: object, between: str = " ") -> Text:
    """Names, codes, dates or other texts put together, with no words of its own to translate."""
    values = {f"p{index}": part for index, part in enumerate(parts)}
    return Text.restored(
        between.join(map(str, parts)), between.join(f"{{{key}}}" for key in values), values, ""
    )


def listed(items: Iterable[object], between: str = ", ") -> Text:
    return verbatim(*items, between=between)


def text_of(error: BaseException) -> Text:
    """The message of an error. One that a library worded stays in its language."""
    message = error.args[0] if len(error.args) == 1 else None
    return message if isinstance(message, Text) else verbatim(str(error))


def translate(value: object, language: str) -> str:
    """A text, a date or a number as a reader of that language expects it."""
    if language == "en":
        return str(value)
    if not isinstance(value, Text):
        return _CZECH.format_field(value, "")
    if value.plural:
        template = catalogue(language).ngettext(value.template, value.plural, value.values["n"])
    else:
        template = value.template and catalogue(language).gettext(value.template)
    return _CZECH.vformat(template, (), value.values)


@cache
def catalogue(language: str) -> gettext.NullTranslations:
    if language == "en":
        return gettext.NullTranslations()
    import polib

    source = files("cis2gtfs").joinpath("locale", f"{language}.po").read_text("utf-8")
    return gettext.GNUTranslations(io.BytesIO(polib.pofile(source).to_binary()))


class _CzechFormatter(Formatter):
    """Writes 1 234,5 and 1. 6. 2026, with spaces at which no line is broken."""

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Text):
            return translate(value, "cs")
        if isinstance(value, date) and not format_spec:
            return f"{value.day}.\u00a0{value.month}.\u00a0{value.year}"
        written = format(value, format_spec)
        if isinstance(value, int | float):
            return written.replace(",", "\u00a0").replace(".", ",").replace("%", "\u00a0%")
        return written


_CZECH = _CzechFormatter()
