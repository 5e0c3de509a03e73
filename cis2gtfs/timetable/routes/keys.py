"""Which route a leg is on, to judge by the leg alone.

A route is a line, an operator and a mode. Without a line it is a category, an operator, a mode and
two ends in either order. By train, a route is a category, a number, an operator and a mode.
"""

from typing import NamedTuple

from cis2gtfs.base.text import slug
from cis2gtfs.model import Kind, Mode, Operator, Shape
from cis2gtfs.timetable.places.stations import Stations
from cis2gtfs.timetable.trips.branding import Leg


class RouteKey(NamedTuple):
    # The line, the category with its ends, or the category with its number.
    subject: str
    operator: Operator
    mode: Mode

    @property
    def id(self) -> str:
        return f"{slug(self.subject)}_{self.operator.id}_{self.mode}"


def key_by_line(leg: Leg, shape: Shape, stations: Stations) -> RouteKey:
    line, category, operator = leg.branding
    if line is None:
        return _key_by_ends(leg, shape, stations)
    subject = f"L{line.code}"
    if leg.mode is Mode.RAIL and category.kind is Kind.NIGHT and line.kind is not Kind.NIGHT:
        subject += "-night"  # GTFS states the kind of train for a whole route.
    if line.superseded:
        subject += f"-{line.label}"
    return RouteKey(subject, operator, leg.mode)


def key_by_train(leg: Leg, shape: Shape, stations: Stations, number: str) -> RouteKey:
    if not number:
        return _key_by_ends(leg, shape, stations)
    return RouteKey(f"{leg.branding.category.label}{number}", leg.branding.operator, leg.mode)


def _key_by_ends(leg: Leg, shape: Shape, stations: Stations) -> RouteKey:
    ends = sorted(stations.station_code(shape.locations[end]) for end in (0, -1))
    return RouteKey("-".join([leg.branding.category.label, *ends]), leg.branding.operator, leg.mode)
