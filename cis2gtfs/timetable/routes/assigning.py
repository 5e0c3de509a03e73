"""Gives every leg its route and its direction.

Both are worked out within each timetable year, from all its days. So neither a window nor another
year changes them. A route has its newest year's name.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.findings import Findings
from cis2gtfs.model import Route, Shape
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.places.stations import Stations
from cis2gtfs.timetable.routes.appearance import describe_routes
from cis2gtfs.timetable.routes.directions import directions
from cis2gtfs.timetable.routes.joining import Services
from cis2gtfs.timetable.routes.keys import RouteKey, key_by_train
from cis2gtfs.timetable.routes.same_as import moves, named_routes
from cis2gtfs.timetable.routes.usage import Working, usage_of_routes
from cis2gtfs.timetable.schedules.schedule import Schedule
from cis2gtfs.timetable.trips.layouts import LaidOutPath, Layout


class _Year(NamedTuple):
    # The routes that `same_as` moves, and where to.
    moved: Mapping[RouteKey, RouteKey]
    directions: Mapping[RouteKey, Mapping[Shape, int]]


class Routes(NamedTuple):
    by_key: dict[RouteKey, Route]
    # The route of each leg before `same_as`, by the id of its path and its layout.
    keys: dict[tuple[str, Layout], tuple[RouteKey, ...]]
    years: dict[int, _Year]

    @property
    def ids(self) -> list[str]:
        """The ids that a row of routes.csv can have."""
        moved = (key for year in self.years.values() for key in year.moved)
        return [key.id for key in (*self.by_key, *moved)]

    def of(self, path: TrainPath, layout: Layout) -> list[tuple[Route, int]]:
        """The route and the direction of each leg."""
        year = self.years[path.year]
        keys = [year.moved.get(key, key) for key in self.keys[path.id, layout]]
        return [
            (self.by_key[key], year.directions[key][shape])
            for key, shape in zip(keys, layout.shapes, strict=True)
        ]


def assign_routes(
    paths: Sequence[LaidOutPath],
    plans: Mapping[TrainPath, Sequence[Layout]],
    stations: Stations,
    mappings: Mappings,
    by_train: bool,
    findings: Findings,
) -> Routes:
    """`plans` has the layouts of every schedule's plan."""
    services = Services(plans, stations, named_routes(mappings))

    def keys_of(schedule: Schedule, layout: Layout) -> tuple[RouteKey, ...]:
        if not by_train:
            return services.keys_of(layout, schedule.plan)
        legs = zip(layout.legs, layout.shapes, strict=True)
        return tuple([key_by_train(leg, shape, stations, schedule.number) for leg, shape in legs])

    routes = Routes({}, {}, {})
    years: dict[int, Counter[Working]] = defaultdict(Counter)
    for schedule, journeys in paths:
        odd = int(schedule.number or 0) % 2 == 1
        for layout, days in journeys:
            keys = routes.keys[schedule.path.id, layout] = keys_of(schedule, layout)
            years[schedule.path.year][Working(layout, keys, odd)] += len(days)
    for year in sorted(years):
        in_use = {key for working in years[year] for key in working.keys}
        moved = moves(in_use, mappings, findings)
        usages = usage_of_routes(years[year], moved, stations, by_train)
        routes.by_key.update(describe_routes(usages, stations, mappings))
        of_shapes = {key: directions(usage.odd_lead) for key, usage in usages.items()}
        routes.years[year] = _Year(moved, of_shapes)
    return routes
