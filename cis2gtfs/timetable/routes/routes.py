"""A route is a line, an operator and a mode.

Without a line it is a category, an operator, a mode and two ends in either order. A line whose
label is not known is named by its ends, and its category if all trips have it. By train,
a route is a category, a number, an operator and a mode.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import groupby, starmap
from typing import Any, TypeVar

from cis2gtfs.base.text import slug
from cis2gtfs.model import Kind, Mode, Operator, Route, Shape, spare_bus_route_id
from cis2gtfs.reference.mappings import Category, Line, Mappings
from cis2gtfs.timetable.places.stations import Stations
from cis2gtfs.timetable.routes.directions import directions
from cis2gtfs.timetable.trips.branding import Leg
from cis2gtfs.timetable.trips.layouts import CutPath, JourneyPattern

T = TypeVar("T", Category, tuple[str, str])
_ODD = tuple("13579")
_PLAIN_COLOUR = "4A6F8F"
_day_counts: Callable[[], dict[Any, int]] = partial(defaultdict, int)


@dataclass(slots=True)
class _RouteTrips:
    """What the trips of one route have in common, weighted by their days."""

    leg: Leg
    number: str
    # The names of the places where its trains start and end, abroad too.
    ends: dict[tuple[str, str], int] = field(default_factory=_day_counts)
    # The names of the first and the last stations at which they call in this feed.
    called_ends: dict[tuple[str, str], int] = field(default_factory=_day_counts)
    categories: dict[Category, int] = field(default_factory=_day_counts)
    odd_lead: dict[Shape, int] = field(default_factory=_day_counts)


class Routes:
    """Directions and names are worked out within each timetable year, from all its days.

    So neither a window nor an earlier year changes them. A route has its newest year's name.
    """

    def __init__(
        self, cut_paths: Iterable[CutPath], stations: Stations, mappings: Mappings, by_train: bool
    ) -> None:
        self._stations = stations
        self._mappings = mappings
        self._by_train = by_train
        self._joined = cache(lambda subject, operator, mode: f"{slug(subject)}_{operator}_{mode}")
        self._trips: dict[int, dict[str, _RouteTrips]] = {}
        self._directions = cache(lambda year, key: directions(self._trips[year][key].odd_lead))
        self._of = cache(self._routes_of)
        weights: dict[tuple[JourneyPattern, str, int], int] = defaultdict(int)
        for schedule, journeys in cut_paths:
            number, year = self._as_needed(schedule.number), schedule.path.year
            for pattern, days in journeys:
                weights[pattern, number, year] += days.bits.bit_count()
        self._ids = {key: self._add(*key, days) for key, days in weights.items()}
        self._routes = {
            route.id: _as_chosen(route, mappings.routes.get(route.id.upper(), {}))
            for year in sorted(self._trips)
            for route in self._named(self._trips[year])
        }

    @property
    def ids(self) -> list[str]:
        return list(self._routes)

    def of(self, pattern: JourneyPattern, number: str, year: int) -> list[tuple[Route, int]]:
        """The route and the direction of each leg."""
        return self._of(pattern, self._as_needed(number), year)

    def _routes_of(
        self, pattern: JourneyPattern, number: str, year: int
    ) -> list[tuple[Route, int]]:
        ids = self._ids[pattern, number, year]
        return [
            (self._routes[route_id], self._directions(year, route_id)[shape])
            for route_id, shape in zip(ids, pattern.shapes, strict=True)
        ]

    def _named(self, trips: dict[str, _RouteTrips]) -> Iterator[Route]:
        """Routes that share a name add their first and last calls to it, or else their line
        code."""
        by_name: dict[object, list[Route]] = {}
        for route in starmap(self._route, trips.items()):
            by_name.setdefault(
                (route.operator, route.mode, route.short_name, route.long_name), []
            ).append(route)
        for alike in by_name.values():
            ends = [" – ".join(_commonest(trips[route.id].called_ends)) for route in alike]
            for route, own in zip(alike, ends, strict=True):
                if ends.count(own) > 1:
                    own = route.id.partition("_")[0]
                if len(alike) > 1 and not route.long_name.endswith(own):
                    route = route._replace(long_name=f"{route.long_name} ({own})")
                yield route

    def _as_needed(self, number: str) -> str:
        """Reduce a train number to what matters. For routes by line, that is whether it is odd."""
        return number if self._by_train or not number else "01"[number.endswith(_ODD)]

    def _add(self, journey: JourneyPattern, number: str, year: int, days: int) -> list[str]:
        """The id of each leg's route."""
        legs, shapes, odd = journey.legs, journey.shapes, number.endswith(_ODD)
        ids = [self._id(leg, shape, number) for leg, shape in zip(legs, shapes, strict=True)]
        # A train that changes its category on a line is named by its whole way on that line.
        for route_id, indexes in groupby(range(len(ids)), ids.__getitem__):
            own = list(indexes)
            if not (trips := self._trips.setdefault(year, {}).get(route_id)):
                trips = self._trips[year][route_id] = _RouteTrips(legs[own[0]], number)
            first = self._stations.name(shapes[own[0]].locations[0])
            last = self._stations.name(shapes[own[-1]].locations[-1])
            start = first if own[0] else journey.origin
            end = last if own[-1] < len(legs) - 1 else journey.headsign
            # Odd trains run the way that a line is named.
            forward = odd or self._by_train
            trips.ends[(start, end) if forward else (end, start)] += days
            trips.called_ends[(first, last) if forward else (last, first)] += days
            for index in own:
                trips.categories[legs[index].branding.category] += days
                trips.odd_lead[shapes[index]] += days if odd else -days
        return ids

    def _id(self, leg: Leg, shape: Shape, number: str) -> str:
        line, category, operator = leg.branding
        if self._by_train and number:
            subject = f"{category.label}{number}"
        elif line and not self._by_train:
            subject = f"L{line.code}"
            if leg.mode is Mode.RAIL and category.kind is Kind.NIGHT is not line.kind:
                subject += "-night"  # GTFS states the kind of train for a whole route.
        else:
            ends = map(self._stations.station_id, (shape.locations[0], shape.locations[-1]))
            subject = "-".join((category.label, *sorted(ends)))
        if line and line.superseded and not self._by_train:
            subject += f"-{line.label}"
        return self._joined(subject, operator.id, leg.mode)

    def _route(self, route_id: str, trips: _RouteTrips) -> Route:
        mode, (line, _, operator) = trips.leg.mode, trips.leg.branding
        line, category = line or Line(""), _commonest(trips.categories)
        long_name = " – ".join(_commonest(trips.ends))
        if self._by_train:
            short_name = f"{category.label} {trips.number}".strip()
        else:
            shared = category.label if len({c.label for c in trips.categories}) == 1 else ""
            # The night trains of a day line have a route of their own, named by their own ends.
            name = line.name if "-night" not in route_id else ""
            short_name, long_name = line.label or shared, name or long_name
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


def _as_chosen(route: Route, chosen: Mapping[str, str]) -> Route:
    """The route with what its row in a user's routes.csv says."""
    colour = chosen.get("colour")
    return route._replace(
        short_name=chosen.get("label", route.short_name),
        long_name=chosen.get("name") or route.long_name,
        colour=colour or route.colour,
        text_colour=chosen.get("text_colour")
        or (readable_on(colour) if colour else route.text_colour),
    )


def spare_bus_route(operator: Operator, mappings: Mappings) -> Route:
    prefix, colour = mappings.modes[Mode.BUS]
    colour = colour or _PLAIN_COLOUR
    route_id = spare_bus_route_id(operator.id)
    return Route(
        route_id, operator, Mode.BUS, Kind.REGIONAL, "NAD", prefix, colour, readable_on(colour)
    )


def kind_of(line: Line | None, category: Category) -> Kind:
    """A night train stays one on any line. Otherwise the line says more than the category."""
    return (category.kind is not Kind.NIGHT and line and line.kind) or category.kind


def _commonest(counts: Mapping[T, int]) -> T:
    return min(counts, key=lambda value: (-counts[value], value))


def readable_on(colour: str) -> str:
    """Black or white, whichever has the higher WCAG contrast with the colour."""
    channels = [value / 255 for value in bytes.fromhex(colour)]
    red, green, blue = (
        c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels
    )
    luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    return "FFFFFF" if 1.05 / (luminance + 0.05) >= (luminance + 0.05) / 0.05 else "000000"
