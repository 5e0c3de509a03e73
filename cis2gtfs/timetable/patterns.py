"""A leg's stops, boarding rules and shape. The shape runs through every placed point."""

from bisect import bisect_left
from functools import cache
from itertools import accumulate, pairwise

from cis2gtfs.base.geo import Position, metres
from cis2gtfs.base.text import digest
from cis2gtfs.model import Mode, Pattern, Shape
from cis2gtfs.timetable.calls import Calls, StoppingPattern
from cis2gtfs.timetable.stations import Stations


class Patterns:
    """Makes patterns and shapes, sharing the equal ones."""

    def __init__(self, stations: Stations, tracks: bool) -> None:
        self._stations = stations
        self._tracks = tracks
        self._patterns: dict[object, Pattern] = {}
        self._shape = cache(self._new_shape)
        self._step = cache(_step)

    def pattern(
        self, stopping: StoppingPattern, calls: Calls, mode: Mode, goes_on: bool
    ) -> Pattern:
        """`goes_on` says whether the vehicle continues as another leg."""
        locations, rules, positions = stopping.locations, stopping.rules, self._stations.positions
        tracks = [""] * len(calls)
        if self._tracks and mode is Mode.RAIL:
            tracks = [locations[p].departure_track or locations[p].track for p in calls]
            if not goes_on:
                tracks[-1] = locations[calls[-1]].track
        points = [p for p in range(calls[0], calls[-1] + 1) if locations[p].code in positions]
        codes = tuple([locations[p].code for p in points])
        at = tuple([bisect_left(points, p) for p in calls])
        pickups = tuple([rules[p].pickup for p in calls])
        dropoffs = tuple([rules[p].dropoff for p in calls])
        key = codes, at, pickups, dropoffs, mode, tuple(tracks)
        if key not in self._patterns:
            moved = mode is Mode.BUS and any(self._stations.details(c).bus_position for c in codes)
            shape = self._shape(codes, Mode.BUS if moved else Mode.RAIL)
            stops = [
                self._stations.stop(codes[i], mode, t) for i, t in zip(at, tracks, strict=True)
            ]
            distances = tuple(shape.metres[i] for i in at)
            self._patterns[key] = Pattern(tuple(stops), pickups, dropoffs, distances, shape)
        return self._patterns[key]

    def _new_shape(self, codes: tuple[str, ...], mode: Mode) -> Shape:
        points = tuple([self._stations.position(code, mode) for code in codes])
        distances = tuple(accumulate(map(self._step, pairwise(points)), initial=0))
        return Shape(
            digest(" ".join(codes)) + "_bus" * (mode is Mode.BUS), codes, points, distances
        )


def _step(ends: tuple[Position, Position]) -> int:
    """At least a metre: consumers need distances that grow."""
    return max(round(metres(*ends)), 1)
