"""One route for one service, where the trains have no line.

Planned trains with the same ends, operator, category and mode make a route. It joins another such
route if that has all its stations, and of several the one with the fewest. For example:

    A-B-C-D   keeps its route
    B-C       joins A-D
    C-D-E     keeps its route, as A-D lacks E. Sharing a section is not enough.

Ids must stay steady. So this is settled on the trains as they were first planned, one timetable
year at a time, in the order in which they were made. A later train may join an earlier route, but
never takes one over. A train that is rerouted, cut short or sent again stays where its plan is.
"""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from datetime import datetime
from functools import cache, partial
from itertools import groupby
from typing import NamedTuple

from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.timetable.places.stations import Stations
from cis2gtfs.timetable.routes.keys import RouteKey, key_by_line
from cis2gtfs.timetable.schedules.plan import is_annual
from cis2gtfs.timetable.trips.layouts import Layout


class PlannedLeg(NamedTuple):
    key: RouteKey
    # The codes of the stations at which it calls.
    stations: frozenset[str]


class Services:
    """`keys_of(layout, plan)` gives the route of each leg of a train with that plan.

    A route whose id, in capitals, is among the `named` is joined to no other.
    """

    def __init__(
        self, plans: Mapping[TrainPath, Sequence[Layout]], stations: Stations, named: Container[str]
    ) -> None:
        self._stations = stations
        self._legs = cache(self._legs_of)
        self._keys = cache(self._keys_near)
        legs = {
            plan: [
                leg for layout in layouts for leg in self._legs(layout) if not leg.key.service.line
            ]
            for plan, layouts in plans.items()
        }
        self._planned: dict[TrainPath, tuple[PlannedLeg, ...]] = {}
        for year in {plan.year for plan in plans}:
            of_year = {plan: of_plan for plan, of_plan in legs.items() if plan.year == year}
            self._planned |= _joined(of_year, named)

    def keys_of(self, layout: Layout, plan: TrainPath) -> tuple[RouteKey, ...]:
        return self._keys(layout, self._planned.get(plan, ()))

    def _legs_of(self, layout: Layout) -> list[PlannedLeg]:
        codes, legs = layout.stopping.codes, []
        for leg, shape in zip(layout.legs, layout.shapes, strict=True):
            key = key_by_line(leg, shape, self._stations)
            calls = () if key.service.line else layout.calls_of(leg)
            called = frozenset([self._stations.station_code(codes[point]) for point in calls])
            legs.append(PlannedLeg(key, called))
        return legs

    def _keys_near(self, layout: Layout, planned: Sequence[PlannedLeg]) -> tuple[RouteKey, ...]:
        keys = []
        for leg in self._legs(layout):
            if leg.key.service.line or not planned:
                keys.append(leg.key)
            else:
                nearest = max(planned, key=partial(_likeness, leg))
                keys.append(leg.key._replace(service=nearest.key.service))
        return tuple(keys)


def _likeness(leg: PlannedLeg, planned: PlannedLeg) -> tuple[bool, int, bool, int]:
    """A ride by the same mode counts first, and then the stations that the two share."""
    shared = len(leg.stations & planned.stations)
    same_kind = _kind(leg.key) == _kind(planned.key)
    return (
        shared > 1 and leg.key.mode is planned.key.mode,
        shared,
        same_kind,
        -len(planned.stations),
    )


def _kind(key: RouteKey) -> object:
    return key.service.category, key.operator, key.mode


def _joined(
    plans: Mapping[TrainPath, Sequence[PlannedLeg]], named: Container[str]
) -> dict[TrainPath, tuple[PlannedLeg, ...]]:
    """The legs of one year's plans, each with the route that it joins."""
    # By kind, the routes so far with their stations.
    routes: dict[object, dict[RouteKey, set[str]]] = defaultdict(dict)
    result = {}
    for _, group in groupby(sorted(plans, key=_made), _made):
        equally_old = list(group)
        stations: dict[RouteKey, set[str]] = defaultdict(set)
        for leg in {leg for plan in equally_old for leg in plans[plan]}:
            stations[leg.key] |= leg.stations
        joins = {}
        for key in sorted(stations, key=lambda key: (-len(stations[key]), key.id)):
            alike = routes[_kind(key)]
            stays = key in alike or key.id.upper() in named
            host = None if stays else _host(stations[key], alike)
            joins[key] = host or key
            alike.setdefault(joins[key], set()).update(stations[key])
        for plan in equally_old:
            result[plan] = tuple([leg._replace(key=joins[leg.key]) for leg in plans[plan]])
    return result


def _host(stations: set[str], routes: Mapping[RouteKey, set[str]]) -> RouteKey | None:
    hosts = [key for key, served in routes.items() if stations <= served]
    return min(hosts, key=lambda key: (len(routes[key]), key.id), default=None)


def _made(plan: TrainPath) -> datetime:
    """The annual plan is written over some days before its year, and counts as made at once."""
    return datetime.min if is_annual(plan) else plan.created
