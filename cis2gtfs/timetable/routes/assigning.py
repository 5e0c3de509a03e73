"""Gives every leg its route and its direction.

Both are worked out within each timetable year, from all its days. So neither a window nor another
year changes them. A route has its newest year's name.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.model import Route, Shape
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.places.stations import Stations
from cis2gtfs.timetable.routes.appearance import describe_routes
from cis2gtfs.timetable.routes.directions import directions
from cis2gtfs.timetable.routes.keys import RouteKey, key_by_line, key_by_train
from cis2gtfs.timetable.routes.usage import Working, is_odd, usage_of_routes
from cis2gtfs.timetable.trips.layouts import LaidOutPath, Layout


class Routes(NamedTuple):
    by_key: dict[RouteKey, Route]
    # The route of each leg, by the id of its path and its layout.
    keys: dict[tuple[str, Layout], tuple[RouteKey, ...]]
    # By year and route.
    directions: dict[tuple[int, RouteKey], dict[Shape, int]]

    def of(self, path: TrainPath, layout: Layout) -> list[tuple[Route, int]]:
        """The route and the direction of each leg."""
        return [
            (self.by_key[key], self.directions[path.year, key][shape])
            for key, shape in zip(self.keys[path.id, layout], layout.shapes, strict=True)
        ]


def assign_routes(
    paths: Sequence[LaidOutPath], stations: Stations, mappings: Mappings, by_train: bool
) -> Routes:
    @cache
    def keys_of(layout: Layout, number: str) -> tuple[RouteKey, ...]:
        legs = zip(layout.legs, layout.shapes, strict=True)
        if by_train:
            return tuple([key_by_train(leg, shape, stations, number) for leg, shape in legs])
        return tuple([key_by_line(leg, shape, stations) for leg, shape in legs])

    routes = Routes({}, {}, {})
    years: dict[int, Counter[Working]] = defaultdict(Counter)
    for schedule, journeys in paths:
        # Of a number, routes by line need to know only whether it is odd.
        number = schedule.number if by_train else "1" if is_odd(schedule.number) else "0"
        for layout, days in journeys:
            keys = routes.keys[schedule.path.id, layout] = keys_of(layout, number)
            years[schedule.path.year][Working(layout, keys, number)] += len(days)
    for year in sorted(years):
        usages = usage_of_routes(years[year], stations, by_train)
        routes.by_key.update(describe_routes(usages, mappings, by_train))
        for key, usage in usages.items():
            routes.directions[year, key] = directions(usage.odd_lead)
    return routes
