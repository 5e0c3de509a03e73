"""The routes and stops of the old feed that a trip of the new feed can use."""

from collections.abc import Iterable
from functools import cached_property

from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.reading.feed import FeedRoute
from cis2gtfs.compare.reading.library import pl
from cis2gtfs.model import Mode, spare_bus_route_id


class OldIds:
    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison
        self._labelled: dict[tuple[str, str, Mode], list[FeedRoute]] = {}
        for route in sorted(comparison.old.routes.values()):
            self._labelled.setdefault((route.agency, route.label, route.mode), []).append(route)

    @cached_property
    def _stops(self) -> dict[str, dict[Mode, list[str]]]:
        """For each station, the stops at which each mode calls."""
        old, stations = self._comparison.old, self._comparison.old_stations
        found: dict[str, dict[Mode, list[str]]] = {}
        for mode in Mode:
            rows = [row for row, trip in old.trips.items() if trip.route.mode is mode]
            for stop in sorted(old.calls.filter(pl.col("trip").is_in(rows))["stop"].unique()):
                found.setdefault(stations[stop], {}).setdefault(mode, []).append(stop)
        return found

    def stop(self, stop: str, mode: Mode) -> str | None:
        """The same stop, or another of its station. A bus takes the train's if it has none."""
        by_mode = self._stops.get(self._comparison.new_stations[stop], {})
        known = by_mode.get(mode) or next(iter(by_mode.values()), [])
        return stop if stop in known else next(iter(known), None)

    def route(self, route: FeedRoute, of_the_train: Iterable[FeedRoute]) -> FeedRoute:
        """The same route, or one of the same line, or for a bus the operator's spare bus route.

        If the old feed has none of these, it is the new route itself, which a planner must then
        make.
        """
        routes = self._comparison.old.routes
        alike = self._labelled.get((route.agency, route.label, route.mode), [])
        # A label alone does not do for a bus: it is Os on every line that has no label of its own.
        found = (
            routes.get(route.id),
            *(other for other in alike if other.name == route.name),
            *of_the_train,
            routes.get(spare_bus_route_id(route.agency)),
            *(alike if route.label else ()),
        )
        return next((other for other in found if other and other.mode is route.mode), route)
