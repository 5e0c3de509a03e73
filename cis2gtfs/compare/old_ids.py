"""The old feed's routes and stops for a trip that only the new feed has."""

from collections.abc import Iterable
from functools import cached_property

import polars as pl

from cis2gtfs.compare.diff import Comparison
from cis2gtfs.compare.feed import FeedRoute
from cis2gtfs.model import Mode


class Counterparts:
    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison
        self._labelled: dict[tuple[str, str, Mode], list[FeedRoute]] = {}
        for route in sorted(comparison.old.routes.values()):
            self._labelled.setdefault((route.agency, route.label, route.mode), []).append(route)

    @cached_property
    def _stops(self) -> dict[tuple[str, Mode], list[str]]:
        """By station, and the mode that calls there."""
        old, stations = self._comparison.old, self._comparison.old_stations
        found: dict[tuple[str, Mode], list[str]] = {}
        for mode in Mode:
            rows = [row for row, trip in old.trips.items() if trip.route.mode is mode]
            for stop in sorted(old.calls.filter(pl.col("trip").is_in(rows))["stop"].unique()):
                found.setdefault((stations[stop], mode), []).append(stop)
        return found

    def stop(self, stop: str, mode: Mode) -> str | None:
        known = self._stops.get((self._comparison.new_stations[stop], mode), ())
        return stop if stop in known else next(iter(known), None)

    def route(self, route: FeedRoute, of_the_train: Iterable[FeedRoute]) -> str | None:
        """Its own, or else one that the train had, or one with its operator and label."""
        same = self._comparison.old.routes.get(route.id)
        alike = self._labelled.get((route.agency, route.label, route.mode), [])
        found = (
            *([same] if same else ()),
            *(other for other in alike if other.name == route.name),
            *of_the_train,
            *(alike if route.label else ()),
        )
        return next((other.id for other in found if other.mode is route.mode), None)
