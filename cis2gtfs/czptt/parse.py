"""An XML tree to a path or a cancellation."""

import re
from collections.abc import Sequence
from datetime import datetime, time
from typing import NamedTuple

from cis2gtfs.base.days import Days, parse_date
from cis2gtfs.base.language import Text
from cis2gtfs.base.text import clean, number_code
from cis2gtfs.base.xmlfile import Element
from cis2gtfs.czptt.annotations import CALENDARS, read_annotations
from cis2gtfs.czptt.calendars import read_days
from cis2gtfs.czptt.elements import Children, canonical, children, inside, parameters, text
from cis2gtfs.czptt.messages import (
    Annotation,
    BadMessage,
    Cancellation,
    Header,
    Reroute,
    TrainPath,
)
from cis2gtfs.czptt.points import Columns, join_columns, read_columns, read_location, unknown_names

PATH_ROOT = "CZPTTCISMessage"
CANCELLATION_ROOT = "CZCanceledPTTMessage"

_KNOWN_ELEMENTS = {
    "Identifiers",
    "CZPTTCreation",
    "CZPTTHeader",
    "CZPTTInformation",
    "NetworkSpecificParameter",
}
_ORIGINAL_CALENDAR = [f"CZOriginalCalendar{part}" for part in ("StartDate", "EndDate", "Bitmap")]
_ABOUT_ANNOTATIONS = {*CALENDARS, *CALENDARS.values()}
_KNOWN_PARAMETERS = {*_ABOUT_ANNOTATIONS, *_ORIGINAL_CALENDAR, "CZReroute", "CZTrainName"}
_IDENTIFIER_PARTS = ("Company", "Core", "Variant", "TimetableYear")
_CLOCK = re.compile(r"[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)", re.ASCII)


class Identity(NamedTuple):
    path_id: str
    train_id: str
    related: tuple[str, ...]


class Details(NamedTuple):
    """What the root's parameters say."""

    name: str
    annotations: tuple[Annotation, ...]
    unreadable_annotations: tuple[Text, ...]
    unknown: tuple[Text, ...]
    reroute_flag: str
    # Its start, end and bitmap, as written.
    original_calendar: tuple[str, ...]


def read_message(root: Element, file: str) -> TrainPath | Cancellation:
    name = canonical(root.tag)
    if name == CANCELLATION_ROOT:
        return _cancellation(children(root), file)
    if name != PATH_ROOT:
        raise BadMessage(Text("its root is <{name}>, not a CZPTT message", name=name))
    top = children(root)
    identifiers, information = inside(top, "Identifiers"), inside(top, "CZPTTInformation")
    related = _identifiers(identifiers, "RelatedPlannedTransportIdentifiers")
    return make_path(
        Identity(*_own_identifiers(identifiers), tuple(i for kind, i in related if kind == "PA")),
        _timestamp(text(top, "CZPTTCreation"), "CZPTTCreation"),
        read_calendar(information),
        read_header(inside(top, "CZPTTHeader")),
        read_columns(information.get("CZPTTLocation", ())),
        read_details(parameters(top), top.keys() - _KNOWN_ELEMENTS),
        file,
    )


def read_details(pairs: Sequence[tuple[str, str]], unknown_elements: set[str]) -> Details:
    values = dict(pairs)
    return Details(
        clean(values.get("CZTrainName", "")),
        *read_annotations(tuple([pair for pair in pairs if pair[0] in _ABOUT_ANNOTATIONS])),
        unknown_names(unknown_elements, values.keys() - _KNOWN_PARAMETERS),
        number_code(values.get("CZReroute", "")),
        tuple([values.get(name, "") for name in _ORIGINAL_CALENDAR]),
    )


def make_path(
    identity: Identity,
    created: datetime,
    days: Days,
    header: Header,
    columns: Columns,
    details: Details,
    file: str,
) -> TrainPath:
    itinerary, times, numbers = join_columns(columns)
    return TrainPath(
        id=identity.path_id,
        train_id=identity.train_id,
        created=created,
        days=days,
        itinerary=itinerary,
        times=times,
        numbers=numbers,
        name=details.name,
        header=header,
        annotations=details.annotations,
        reroute=_reroute(identity, details),
        unknown=details.unknown,
        unreadable_annotations=details.unreadable_annotations,
        file=file,
    )


def _cancellation(top: Children, file: str) -> Cancellation:
    path_id, _ = _own_identifiers(inside(top, "Identifiers") or top)
    section = None
    if ends := inside(top, "CZDeactivatedSection"):
        start, end = (
            read_location(inside(ends, name)) for name in ("StartLocation", "EndLocation")
        )
        section = start.code, end.code
    # Its time decides nothing, and skipping a cancellation would leave a phantom train.
    try:
        created = _timestamp(text(top, "CZPTTCancelation"), "CZPTTCancelation")
    except BadMessage:
        created = None
    return Cancellation(path_id, created, read_calendar(top), section, file)


def _identifiers(parent: Children, name: str) -> list[tuple[str, str]]:
    """The object type and the whole identifier of each element of that name."""
    found = []
    for element in parent.get(name, ()):
        fields = {canonical(field.tag): field.text or "" for field in element}
        kind = fields.get("ObjectType", "").strip().upper()
        parts = [fields.get(part, "").strip() for part in _IDENTIFIER_PARTS]
        if all(parts):
            company, core, variant, year = parts
            whole = f"{number_code(company, 4)}_{core}_{number_code(variant, 2)}_{year}"
            found.append((kind, clean(whole)))
        elif kind != "TR":
            raise BadMessage(
                Text(
                    "a path identifier (PA) has no {identifier_part}",
                    identifier_part=_IDENTIFIER_PARTS[parts.index("")],
                )
            )
    return found


def _own_identifiers(parent: Children) -> tuple[str, str]:
    found = dict(reversed(_identifiers(parent, "PlannedTransportIdentifiers")))
    if "PA" not in found:
        raise BadMessage(Text("it has no path identifier (PA)"))
    return found["PA"], found.get("TR", "")


def _timestamp(written: str, name: str) -> datetime:
    if not written:
        raise BadMessage(Text("it has no {name}", name=name))
    try:
        clock = _CLOCK.search(written)
        return datetime.combine(
            parse_date(written), time.fromisoformat(clock[1] if clock else "00")
        )
    except ValueError:
        raise BadMessage(
            Text(
                "its {name} '{written}' is not a possible date and time", name=name, written=written
            )
        ) from None


def read_calendar(parent: Children) -> Days:
    calendar = inside(parent, "PlannedCalendar")
    period = inside(calendar, "ValidityPeriod") or calendar
    return read_days(
        text(period, "StartDateTime"), text(period, "EndDateTime"), text(calendar, "BitmapDays")
    )


def read_header(header: Children) -> Header:
    origin, destination = (
        inside(header, f"CZForeign{end}Location") for end in ("Origin", "Destination")
    )
    try:
        start = read_location(origin)
    except BadMessage:  # It only helps to name a route.
        start = None
    return Header(start, read_location(destination) if destination else None)


def _reroute(identity: Identity, details: Details) -> Reroute | None:
    replaces = tuple(whole for whole in identity.related if whole != identity.path_id)
    flag, calendar = details.reroute_flag, details.original_calendar
    if not replaces or flag == "0":
        return None
    return Reroute(replaces, read_days(*calendar) if any(calendar) else None, flag == "2")
