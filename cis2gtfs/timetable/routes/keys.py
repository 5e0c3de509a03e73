"""Which route a leg is on, to judge by the leg alone.

A route is a line, an operator and a mode. Without a line it is a category, an operator, a mode and
two ends in either order. By train, a route is a category, a number, an operator and a mode.
"""

from functools import lru_cache
from typing import NamedTuple

from cis2gtfs.base.text import slug
from cis2gtfs.model import Kind, Mode, Operator, Shape
from cis2gtfs.reference.mappings import Line
from cis2gtfs.timetable.places.stations import Stations
from cis2gtfs.timetable.trips.branding import Leg


class Service(NamedTuple):
    """What the train route and the bus route of one service share."""

    id: str
    # A service is either a line, or it has a category and perhaps a train number.
    line: Line | None = None
    category: str = ""
    number: str = ""


class RouteKey(NamedTuple):
    service: Service
    operator: Operator
    mode: Mode

    @property
    def id(self) -> str:
        return f"{slug(self.service.id)}_{self.operator.id}_{self.mode}"


def key_by_line(leg: Leg, shape: Shape, stations: Stations) -> RouteKey:
    line, category, operator = leg.branding
    if line is None:
        return _key_by_ends(leg, shape, stations)
    return _key_of_line(line, category.kind, operator, leg.mode)


@lru_cache(maxsize=4096)
def _key_of_line(line: Line, kind: Kind, operator: Operator, mode: Mode) -> RouteKey:
    service_id = f"L{line.code}"
    if mode is Mode.RAIL and kind is Kind.NIGHT and line.kind is not Kind.NIGHT:
        # GTFS states the kind of train for a whole route. The line's name is its day trains'.
        service_id, line = f"{service_id}-night", line._replace(name="")
    if line.superseded:
        service_id += f"-{line.label}"
    return RouteKey(Service(service_id, line), operator, mode)


def key_by_train(leg: Leg, shape: Shape, stations: Stations, number: str) -> RouteKey:
    if not number:
        return _key_by_ends(leg, shape, stations)
    _, category, operator = leg.branding
    service = Service(f"{category.label}{number}", category=category.label, number=number)
    return RouteKey(service, operator, leg.mode)


def _key_by_ends(leg: Leg, shape: Shape, stations: Stations) -> RouteKey:
    _, category, operator = leg.branding
    ends = sorted(stations.station_code(shape.locations[end]) for end in (0, -1))
    service = Service("-".join([category.label, *ends]), category=category.label)
    return RouteKey(service, operator, leg.mode)
