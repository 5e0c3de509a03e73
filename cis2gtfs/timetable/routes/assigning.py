"""Gives every leg its route and its direction.

Both are worked out within each timetable year, from all its days and stage by stage. So no window,
change or other year alters them. A route has the name from its first stage, and of several years
that have it in that stage, from the newest.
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
from cis2gtfs.timetable.routes.usage import Usage, Working, usage_of_routes
from cis2gtfs.timetable.schedules.plan import Stage
from cis2gtfs.timetable.schedules.schedule import Schedule
from cis2gtfs.timetable.trips.layouts import LaidOutPath, Layout

_Directions = dict[RouteKey, dict[Shape, int]]


class Routes(NamedTuple):
    by_key: dict[RouteKey, Route]
    # The route of each leg before `same_as`, by the id of its path and its layout.
    keys: dict[tuple[str, Layout], tuple[RouteKey, ...]]
    # The routes that `same_as` moves, and where to.
    moved: Mapping[RouteKey, RouteKey]
    directions_by_year: dict[int, _Directions]

    @property
    def ids(self) -> list[str]:
        """The ids that a row of routes.csv can have."""
        return [key.id for key in (*self.by_key, *self.moved)]

    def of(self, path: TrainPath, layout: Layout) -> list[tuple[Route, int]]:
        """The route and the direction of each leg."""
        keys = [self.moved.get(key, key) for key in self.keys[path.id, layout]]
        return [
            (self.by_key[key], self.directions_by_year[path.year][key][shape])
            for key, shape in zip(keys, layout.shapes, strict=True)
        ]


def assign_routes(
    stages: Mapping[Stage, Sequence[LaidOutPath]],
    stations: Stations,
    mappings: Mappings,
    by_train: bool,
    findings: Findings,
) -> Routes:
    plans = {
        schedule.plan: list(dict.fromkeys(layout for layout, _ in journeys))
        for schedule, journeys in (*stages[Stage.ANNUAL], *stages[Stage.ADDED])
    }
    services = Services(plans, stations, named_routes(mappings))

    def keys_of(schedule: Schedule, layout: Layout) -> tuple[RouteKey, ...]:
        if not by_train:
            return services.keys_of(layout, schedule.plan)
        legs = zip(layout.legs, layout.shapes, strict=True)
        return tuple([key_by_train(leg, shape, stations, schedule.number) for leg, shape in legs])

    keys: dict[tuple[str, Layout], tuple[RouteKey, ...]] = {}
    years: dict[int, dict[Stage, Counter[Working]]] = defaultdict(lambda: defaultdict(Counter))
    first_stage: dict[RouteKey, Stage] = {}
    for stage in Stage:
        for schedule, journeys in stages[stage]:
            odd = int(schedule.number or 0) % 2 == 1
            for layout, days in journeys:
                of_legs = keys[schedule.path.id, layout] = keys_of(schedule, layout)
                years[schedule.path.year][stage][Working(layout, of_legs, odd)] += len(days)
        in_use = {key for year in years.values() for working in year[stage] for key in working.keys}
        first_stage = dict.fromkeys(in_use, stage) | first_stage

    routes, named_in = (
        Routes({}, keys, moves(first_stage, mappings, findings), {}),
        dict[RouteKey, Stage](),
    )
    for year in sorted(years):
        usages, of_shapes = _settled(years[year], routes.moved)
        routes.directions_by_year[year] = of_shapes
        for key, route in describe_routes(usages, of_shapes, stations, mappings).items():
            if usages[key].stage <= named_in.get(key, Stage.RUNNING):
                routes.by_key[key], named_in[key] = route, usages[key].stage
    return routes


def _settled(
    workings: Mapping[Stage, Mapping[Working, int]], moved: Mapping[RouteKey, RouteKey]
) -> tuple[dict[RouteKey, Usage], _Directions]:
    """Each route's usage in its first stage of one year, and the directions of all stages."""
    first: dict[RouteKey, Usage] = {}
    of_shapes: _Directions = {}
    for stage in Stage:
        for key, usage in usage_of_routes(workings[stage], moved, stage).items():
            first.setdefault(key, usage)
            of_shapes[key] = directions(usage.odd_lead, of_shapes.get(key, {}))
    return first, of_shapes
