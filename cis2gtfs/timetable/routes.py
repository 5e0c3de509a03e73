"""A route is a line, an operator and a mode.

Without a line it is a category, an operator, a mode and two ends in either order. A line whose
label is not known is named by its ends, and its category if all trips have it. By train,
a route is a category, a number, an operator and a mode.
"""

from collections import Counter
from dataclasses import dataclass, field
from typing import TypeVar

from cis2gtfs.base.text import slug
from cis2gtfs.model import Kind, Route, Shape
from cis2gtfs.reference.mappings import Category, Line, Mappings
from cis2gtfs.timetable.directions import directions
from cis2gtfs.timetable.journeys import PathJourney
from cis2gtfs.timetable.legs import Leg
from cis2gtfs.timetable.stations import Stations

T = TypeVar("T", Category, tuple[str, str])
_PLAIN_COLOUR = "4A6F8F"


@dataclass(slots=True)
class _Tally:
    """What the trips of one route have in common, weighted by their days."""

    leg: Leg
    number: str
    ends: Counter[tuple[str, str]] = field(default_factory=Counter)
    categories: Counter[Category] = field(default_factory=Counter)
    odd_lead: Counter[Shape] = field(default_factory=Counter)


class Routes:
    """Is told of every leg, and then names the routes."""

    def __init__(self, stations: Stations, mappings: Mappings, by_train: bool) -> None:
        self._stations = stations
        self._mappings = mappings
        self._by_train = by_train
        self._tallies: dict[str, _Tally] = {}

    def add(self, journey: PathJourney, index: int, days: int) -> str:
        """The id of the route of that leg."""
        legs, number = journey.journey_pattern.legs, journey.number
        leg, pattern = legs[index], journey.journey_pattern.patterns[index]
        line, category, operator = leg.branding
        stops = self._stations.stops
        ends = stops[pattern.stops[0]].station_id, stops[pattern.stops[-1]].station_id
        if self._by_train and number:
            subject = f"{category.label}{number}"
        elif line and not self._by_train:
            subject = f"L{line.code}"
        else:
            subject = f"{category.label}-{min(ends)}-{max(ends)}"
        route_id = f"{slug(subject)}_{operator.id}_{leg.mode}"
        tally = self._tallies.get(route_id) or self._tallies.setdefault(
            route_id, _Tally(leg, number)
        )
        odd = bool(number) and int(number) % 2
        names = (
            self._stations.name(ends[0]) if index else journey.origin,
            journey.headsign if index == len(legs) - 1 else self._stations.name(ends[1]),
        )
        # Odd trains run the way that a line is named.
        tally.ends[names if odd or self._by_train else (names[1], names[0])] += days
        tally.categories[category] += days
        tally.odd_lead[pattern.shape] += days if odd else -days
        return route_id

    def routes(self) -> dict[str, tuple[Route, dict[Shape, int]]]:
        """Each route by id, with the direction of each of its shapes."""
        return {
            route_id: (self._route(route_id, tally), directions(tally.odd_lead))
            for route_id, tally in self._tallies.items()
        }

    def _route(self, route_id: str, tally: _Tally) -> Route:
        mode, (line, _, operator) = tally.leg.mode, tally.leg.branding
        line, category = line or Line(""), _commonest(tally.categories)
        long_name = " – ".join(_commonest(tally.ends))
        if self._by_train:
            short_name = f"{category.label} {tally.number}".strip()
        else:
            shared = category.label if len({c.label for c in tally.categories}) == 1 else ""
            short_name, long_name = line.label or shared, line.name or long_name
        style = self._mappings.modes[mode]
        colour = style.colour or line.colour or category.colour or _PLAIN_COLOUR
        text_colour = line.text_colour if colour == line.colour else ""
        return Route(
            id=route_id,
            operator=operator,
            mode=mode,
            kind=kind_of(line, category),
            short_name=short_name,
            long_name=f"{style.prefix} {long_name}".strip(),
            colour=colour,
            text_colour=text_colour or readable_on(colour),
        )


def kind_of(line: Line | None, category: Category) -> Kind:
    return (line and line.kind) or category.kind


def _commonest(counts: Counter[T]) -> T:
    return min(counts, key=lambda value: (-counts[value], value))


def readable_on(colour: str) -> str:
    """Black or white, whichever has the higher WCAG contrast with the colour."""
    channels = [value / 255 for value in bytes.fromhex(colour)]
    red, green, blue = (
        c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels
    )
    luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    return "FFFFFF" if 1.05 / (luminance + 0.05) >= (luminance + 0.05) / 0.05 else "000000"
