"""Notes and integrated systems: parameters with fields between bars (§5.3, §5.6)."""

from collections.abc import Mapping
from functools import lru_cache

from cis2gtfs.base import limits
from cis2gtfs.base.days import Days
from cis2gtfs.base.language import Text, text_of
from cis2gtfs.base.text import clean, number_code
from cis2gtfs.czptt.calendars import read_days
from cis2gtfs.czptt.messages import Annotation, BadMessage

# Each kind of annotation, and the parameter that holds its calendars.
CALENDARS = {
    "CZCentralPTTNote": "CZCalendarPTTNote",
    "CZNonCentralPTTNote": "CZCalendarPTTNote",
    "CZIPTS": "CZCalendarIPTS",
}

# A real part holds 227 days.
_MOST_PARTS = 50


def read_annotations(
    parameters: tuple[tuple[str, str], ...],
) -> tuple[tuple[Annotation, ...], tuple[Text, ...]]:
    """The annotations, and a description of each one that cannot be read."""
    if (count := sum(name in CALENDARS for name, _ in parameters)) > limits.NOTES:
        raise BadMessage(
            Text(
                "it has {count:,} notes, over the limit of {limit:,}",
                count=count,
                limit=limits.NOTES,
            )
        )
    rows: dict[str, dict[str, list[str]]] = {name: {} for name in CALENDARS.values()}
    for name, value in parameters:
        if name in rows:
            row = [*_fields(value), "", "", "", ""]
            rows[name][row[0]] = row
    annotations, unreadable = [], []
    for name, value in parameters:
        if name in CALENDARS:
            try:
                annotation, calendar = _annotation(name, value)
                if calendar:
                    annotation = annotation._replace(
                        days=_calendar(rows[CALENDARS[name]], calendar)
                    )
                annotations.append(annotation)
            except ValueError as error:
                unreadable.append(
                    Text(
                        "{name} '{value}': {cause}",
                        name=name,
                        value=value[:80],
                        cause=text_of(error),
                    )
                )
    if (
        count := sum(annotation.days is not None for annotation in annotations)
    ) > limits.DATED_NOTES:
        raise BadMessage(
            Text(
                "it has {count:,} notes with a calendar, over the limit of {limit:,}",
                count=count,
                limit=limits.DATED_NOTES,
            )
        )
    return tuple(annotations), tuple(unreadable)


def _fields(value: str) -> list[str]:
    return [clean(field) for field in value.split("|")]


@lru_cache(maxsize=32768)
def _annotation(name: str, value: str) -> tuple[Annotation, str]:
    fields = _fields(value)
    if len(fields) < 5:
        raise ValueError(Text("it has too few fields"))
    code = text = ""
    if name == "CZNonCentralPTTNote":
        # The text may itself hold a bar, so the fields after it are counted from the end.
        fields += [""] * (10 - len(fields))
        section, (arrival, calendar) = fields[:4], fields[-2:]
        text = clean("|".join(value.split("|")[4 : len(fields) - 5]))
    else:
        fields += ["", ""]
        code, section = number_code(fields[0]), fields[1:5]
        arrival, calendar = ("", fields[5]) if name == "CZIPTS" else fields[5:7]
    if not (code or text):
        raise ValueError(Text("it has no code and no text"))
    start, start_occurrence, end, end_occurrence = section
    if not (start_occurrence + end_occurrence + "0").isdecimal():
        raise ValueError(Text("an occurrence is not a number"))
    annotation = Annotation(
        name == "CZIPTS",
        code,
        text,
        start.upper(),
        int(start_occurrence or 0),
        end.upper(),
        int(end_occurrence or 0),
        arrival == "1",
        None,
    )
    return annotation, calendar


def _calendar(rows: Mapping[str, list[str]], key: str) -> Days:
    """A long bitmap goes on in the calendar that its last field names."""
    start = end = bitmap = ""
    for _ in range(_MOST_PARTS):
        if key not in rows:
            raise ValueError(Text("its calendar {key} is missing", key=key))
        first, last, bits, key = rows[key][1:5]
        start, end, bitmap = start or first, last, bitmap + bits
        if not key:
            return read_days(start, end, bitmap)
    raise ValueError(Text("its calendar never ends"))
