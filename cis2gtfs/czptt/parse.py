"""An XML tree to a path or a cancellation."""

import re
from collections.abc import Sequence
from datetime import datetime, time

from cis2gtfs.czptt.calendars import read_days
from cis2gtfs.czptt.elements import Children, canonical, children, inside, parameters, text
from cis2gtfs.czptt.marks import CALENDARS, read_marks
from cis2gtfs.czptt.messages import BadMessage, Cancellation, Course, Location, Path, Reroute
from cis2gtfs.czptt.points import Columns, join_columns, read_columns, read_location, unknown_names
from cis2gtfs.days import Days, parse_date
from cis2gtfs.text import clean, number_code
from cis2gtfs.xmlfile import Element

PATH_ROOT = "CZPTTCISMessage"
CANCELLATION_ROOT = "CZCanceledPTTMessage"

_KNOWN_ELEMENTS = {
    "Identifiers",
    "CZPTTCreation",
    "CZPTTHeader",
    "CZPTTInformation",
    "NetworkSpecificParameter",
}
_KNOWN_PARAMETERS = {
    *CALENDARS,
    *CALENDARS.values(),
    "CZOriginalCalendarBitmap",
    "CZOriginalCalendarEndDate",
    "CZOriginalCalendarStartDate",
    "CZReroute",
    "CZTrainName",
}
_IDENTIFIER_PARTS = ("Company", "Core", "Variant", "TimetableYear")
_CLOCK = re.compile(r"[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)", re.ASCII)


def read_message(root: Element, file: str) -> Path | Cancellation:
    name = canonical(root.tag)
    if name == CANCELLATION_ROOT:
        return _cancellation(children(root), file)
    if name != PATH_ROOT:
        raise BadMessage(f"its root is <{name}>, not a CZPTT message")
    top = children(root)
    columns = read_columns(inside(top, "CZPTTInformation").get("CZPTTLocation", ()))
    return read_path(top, columns, parameters(top), file)


def read_path(top: Children, columns: Columns, pairs: Sequence[tuple[str, str]], file: str) -> Path:
    """A path from the children of its root, its locations and its root's parameters."""
    identifiers = inside(top, "Identifiers")
    path_id, train_id = _own_identifiers(identifiers)
    points, times, numbers = join_columns(columns)
    values = dict(pairs)
    marks, unreadable = read_marks(pairs)
    return Path(
        id=path_id,
        train_id=train_id,
        created=_timestamp(text(top, "CZPTTCreation"), "CZPTTCreation"),
        days=_calendar(inside(top, "CZPTTInformation")),
        course=Course(points),
        times=times,
        numbers=numbers,
        name=clean(values.get("CZTrainName", "")),
        destination=_destination(inside(top, "CZPTTHeader")),
        marks=marks,
        reroute=_reroute(identifiers, values, path_id),
        unknown=unknown_names(top.keys() - _KNOWN_ELEMENTS, values.keys() - _KNOWN_PARAMETERS),
        unreadable_marks=unreadable,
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
    return Cancellation(path_id, created, _calendar(top), section, file)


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
            raise BadMessage(f"a path identifier (PA) has no {_IDENTIFIER_PARTS[parts.index('')]}")
    return found


def _own_identifiers(parent: Children) -> tuple[str, str]:
    found = dict(reversed(_identifiers(parent, "PlannedTransportIdentifiers")))
    if "PA" not in found:
        raise BadMessage("it has no path identifier (PA)")
    return found["PA"], found.get("TR", "")


def _timestamp(written: str, name: str) -> datetime:
    if not written:
        raise BadMessage(f"it has no {name}")
    try:
        clock = _CLOCK.search(written)
        return datetime.combine(
            parse_date(written), time.fromisoformat(clock[1] if clock else "00")
        )
    except ValueError:
        raise BadMessage(f"its {name} '{written}' is not a possible date and time") from None


def _calendar(parent: Children) -> Days:
    calendar = inside(parent, "PlannedCalendar")
    period = inside(calendar, "ValidityPeriod") or calendar
    return read_days(
        text(period, "StartDateTime"), text(period, "EndDateTime"), text(calendar, "BitmapDays")
    )


def _destination(header: Children) -> Location | None:
    fields = inside(header, "CZForeignDestinationLocation")
    return read_location(fields) if fields else None


def _reroute(identifiers: Children, values: dict[str, str], own_id: str) -> Reroute | None:
    related = _identifiers(identifiers, "RelatedPlannedTransportIdentifiers")
    replaces = tuple(whole for kind, whole in related if kind == "PA" and whole != own_id)
    flag = number_code(values.get("CZReroute", ""))
    if not replaces or flag == "0":
        return None
    calendar = [
        values.get(f"CZOriginalCalendar{part}", "") for part in ("StartDate", "EndDate", "Bitmap")
    ]
    return Reroute(replaces, read_days(*calendar) if any(calendar) else None, flag == "2")
