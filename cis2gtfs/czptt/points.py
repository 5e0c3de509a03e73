"""The parts of one CZPTTLocation: where, when, and how the train goes on."""

import re
from array import array
from collections.abc import Sequence
from itertools import chain
from operator import attrgetter
from typing import cast

from cis2gtfs.base import limits
from cis2gtfs.base.days import DAY
from cis2gtfs.base.language import Text, text_of
from cis2gtfs.base.text import clean, number_code
from cis2gtfs.base.xmlfile import Element
from cis2gtfs.czptt.elements import (
    Children,
    canonical,
    children,
    inside,
    parameters,
    required,
    text,
)
from cis2gtfs.czptt.messages import Attributes, BadMessage, Itinerary, Location

Timing = tuple[int, int]
# A column for each part, a row for each point.
Columns = tuple[Sequence[Location], Sequence[Timing | None], Sequence[Attributes], Sequence[int]]

# The zone suffix follows the day of export, not the day of running, so it is ignored.
_TIME = re.compile(r"(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:[Zz]|[+-]\d\d?(?::?\d\d)?)?")
_OFFSET = re.compile(r"[+-]?\d{1,9}")
_CODE = re.compile(r"[A-Z]{2}[0-9]{5}")
LOCATION_ELEMENTS = frozenset(
    (
        "Location",
        "CountryCodeISO",
        "LocationPrimaryCode",
        "PrimaryLocationName",
        "LocationSubsidiaryIdentification",
    )
)
_KNOWN_ELEMENTS = LOCATION_ELEMENTS | {
    "TimingAtLocation",
    "ResponsibleRU",
    "ResponsibleIM",
    "TrainType",
    "TrafficType",
    "CommercialTrafficType",
    "TrainActivity",
    "OperationalTrainNumber",
    "NetworkSpecificParameter",
}
_KNOWN_PARAMETERS = {
    "CZAlternativeTransport",
    "CZInconsistentTime",
    "CZPassengerDwellTime",
    "CZPassengerPublicTransportOrderingCoName",
    "CZPassengerServiceNumber",
    "CZPublicService",
    "CZService",
}


def read_location(parent: Children) -> Location:
    """Before version 1.08, and in the header, the fields have no wrapper."""
    fields = inside(parent, "Location") or parent
    country = required(fields, "CountryCodeISO", Text("a location")).upper()
    code = country + number_code(required(fields, "LocationPrimaryCode", Text("a location")), 5)
    if not _CODE.fullmatch(code):
        raise BadMessage(
            Text("'{code}' is not a country and a five-digit location code", code=code)
        )
    track = text(inside(fields, "LocationSubsidiaryIdentification"), "LocationSubsidiaryCode")
    return Location(code, text(fields, "PrimaryLocationName"), track)


def seconds(clock: str, offset: str) -> int:
    match = _TIME.fullmatch(clock)
    if not match:
        raise BadMessage(Text("'{clock}' is not a time", clock=clock))
    hour, minute, second = int(match[1]), int(match[2]), int(match[3] or 0)
    of_day = hour * 3600 + minute * 60 + second
    if minute > 59 or second > 59 or of_day > DAY:
        raise BadMessage(Text("'{clock}' is an impossible time", clock=clock))
    if not _OFFSET.fullmatch(offset) or abs(int(offset)) > limits.OFFSET_DAYS:
        raise BadMessage(
            Text(
                "the offset '{offset}' is impossible: the limit is {limit} days",
                offset=offset,
                limit=limits.OFFSET_DAYS,
            )
        )
    return int(offset) * DAY + of_day


def read_timing(point: Children) -> Timing | None:
    """The arrival and the departure. One stands in for the other."""
    times = {}
    for element in inside(point, "TimingAtLocation").get("Timing", ()):
        fields = children(element)
        attributes = {canonical(str(name)): str(value) for name, value in element.items()}
        qualifier = attributes.get("TimingQualifierCode", "").strip().upper()
        if not qualifier:
            raise BadMessage(Text("a Timing has no TimingQualifierCode"))
        times[qualifier] = seconds(
            required(fields, "Time", Text("a Timing")), required(fields, "Offset", Text("a Timing"))
        )
    arrival = times.get("ALA", times.get("ALD"))
    return None if arrival is None else (arrival, times.get("ALD", arrival))


def _timing_at(location: Location, point: Children) -> Timing | None:
    """A time abroad is only informative, so one that cannot be read counts as none."""
    try:
        return read_timing(point)
    except BadMessage:
        if location.abroad:
            return None
        raise


def read_attributes(point: Children, pairs: Sequence[tuple[str, str]]) -> Attributes:
    values = dict(pairs)
    activities = {
        number_code(clean(element.text or ""), 4)
        for wrapper in point.get("TrainActivity", ())
        for element in children(wrapper).get("TrainActivityType", ())
    }
    return Attributes(
        activities=tuple(sorted(activities - {""})),
        train_type=number_code(text(point, "TrainType")),
        traffic_type=number_code(text(point, "TrafficType")),
        category=number_code(text(point, "CommercialTrafficType")),
        operator=number_code(text(point, "ResponsibleRU"), 4),
        line=number_code(clean(values.get("CZPassengerServiceNumber", ""))),
        replacement_bus=_is_set(values, "CZAlternativeTransport"),
        steps_back=_is_set(values, "CZInconsistentTime"),
        unknown=unknown_names(point.keys() - _KNOWN_ELEMENTS, values.keys() - _KNOWN_PARAMETERS),
    )


def unknown_names(elements: set[str], parameter_names: set[str]) -> tuple[Text, ...]:
    return (
        *(Text("element {name}", name=name) for name in sorted(elements)),
        *(Text("parameter {name}", name=name) for name in sorted(parameter_names)),
    )


def _is_set(values: dict[str, str], name: str) -> bool:
    return number_code(values.get(name, "")) in ("1", "TRUE")


def read_number(written: str) -> int:
    if written and not (written.isdecimal() and len(written) <= 9):
        raise BadMessage(Text("'{written}' is not a train number", written=written))
    return int(written or 0)


def read_columns(elements: Sequence[Element]) -> Columns:
    if len(elements) > limits.POINTS:
        raise BadMessage(
            Text(
                "it has {n:,} points, over the limit of {limit:,}",
                n=len(elements),
                limit=limits.POINTS,
            )
        )
    locations, timings, attributes, numbers = [], [], [], []
    for ordinal, element in enumerate(elements, 1):
        point = children(element)
        try:
            locations.append(read_location(point))
            timings.append(_timing_at(locations[-1], point))
            attributes.append(read_attributes(point, parameters(point)))
            numbers.append(read_number(text(point, "OperationalTrainNumber")))
        except BadMessage as error:
            raise BadMessage(
                Text(
                    "{cause} (location {ordinal}, line {sourceline})",
                    cause=text_of(error),
                    ordinal=ordinal,
                    sourceline=element.sourceline,
                )
            ) from None
    return locations, timings, attributes, numbers


def join_columns(columns: Columns) -> tuple[Itinerary, "array[int]", "array[int]"]:
    """The points of a path, their times and their numbers."""
    untimed: tuple[int, ...] = ()
    if None in columns[1]:
        columns, untimed = _settle_untimed(columns)
    locations, timings, attributes, numbers = columns
    if len(locations) < 2:
        raise BadMessage(Text("it has fewer than two locations"))
    times = array("i", list(chain.from_iterable(cast(Sequence[Timing], timings))))
    itinerary = Itinerary(tuple(locations), _with_dwells(attributes, times), untimed)
    return itinerary, times, array("i", numbers)


_vehicle = attrgetter("replacement_bus", "traffic_type")


def _with_dwells(attributes: Sequence[Attributes], times: Sequence[int]) -> tuple[Attributes, ...]:
    vehicles = list(map(_vehicle, attributes))
    if vehicles.count(vehicles[0]) == len(vehicles):
        return tuple(attributes)
    marked = list(attributes)
    for point, stated in enumerate(attributes[1:], 1):
        changes = vehicles[point] != vehicles[point - 1]
        if changes and not stated.activities and times[2 * point] < times[2 * point + 1]:
            marked[point] = stated._replace(stands=True)
    return tuple(marked)


def _settle_untimed(columns: Columns) -> tuple[Columns, tuple[int, ...]]:
    """A location repeated without times only gives the departure track (§5.2)."""
    clock = next((timing[0] for timing in columns[1] if timing), None)
    if clock is None:
        raise BadMessage(Text("none of its locations has a time"))
    locations: list[Location] = []
    timings, attributes, numbers, untimed = [], [], [], []
    for location, timing, stated, number in zip(*columns, strict=True):
        if timing is None:
            if locations and locations[-1].code == location.code:
                locations[-1] = locations[-1]._replace(departure_track=location.track)
                continue
            untimed.append(len(locations))
            timing = clock, clock
        clock = timing[1]
        locations.append(location)
        timings.append(timing)
        attributes.append(stated)
        numbers.append(number)
    return (locations, timings, attributes, numbers), tuple(untimed)
