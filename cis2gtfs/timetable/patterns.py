"""A leg's stops, boarding rules and shape. The shape runs through every placed point."""

from functools import cache
from itertools import accumulate, compress, repeat
from typing import NamedTuple

from cis2gtfs.base.geo import Position, metres
from cis2gtfs.base.text import digest
from cis2gtfs.model import Mode, Pattern, Shape
from cis2gtfs.timetable.calls import Calls, StoppingPattern
from cis2gtfs.timetable.stations import Stations


class _Placed(NamedTuple):
    """The placed points of a path. A shape is a slice of them."""

    # For each point of the path, and one more, how many placed ones come before it.
    before: list[int]
    codes: tuple[str, ...]
    positions: tuple[Position, ...]
    # The metres from each to the next.
    steps: list[int]


class Patterns:
    """Makes patterns and shapes, sharing the equal ones."""

    def __init__(self, stations: Stations, tracks: bool) -> None:
        self._stations = stations
        self._tracks = tracks
        # By the identity of the codes, which itineraries share. They are kept alive with it.
        self._known: dict[tuple[int, Mode], tuple[_Placed, object]] = {}
        self._patterns: dict[object, Pattern] = {}
        self._shapes: dict[object, Shape] = {}
        self._stop = cache(stations.stop)
        self._position = position = cache(stations.position)
        # At least a metre: consumers need distances that grow.
        self._step = cache(lambda a, b, m: max(round(metres(position(a, m), position(b, m))), 1))

    def _placed(self, codes: tuple[str, ...], mode: Mode = Mode.RAIL) -> _Placed:
        if (key := (id(codes), mode)) not in self._known:
            flags = list(map(self._stations.positions.__contains__, codes))
            own, modes = tuple(compress(codes, flags)), repeat(mode)
            positions = tuple(map(self._position, own, modes))
            steps = list(map(self._step, own, own[1:], modes))
            placed = _Placed(list(accumulate(flags, initial=0)), own, positions, steps)
            self._known[key] = placed, codes
        return self._known[key][0]

    def shape(self, stopping: StoppingPattern, first: int, last: int, mode: Mode) -> Shape:
        """From one placed point to another."""
        placed = self._placed(stopping.codes)
        start, end = placed.before[first], placed.before[last]
        codes = placed.codes[start : end + 1]
        moved = mode is Mode.BUS and not self._stations.with_bus_position.isdisjoint(codes)
        if not (shape := self._shapes.get((codes, moved))):
            placed = self._placed(stopping.codes, mode) if moved else placed
            shape = self._shapes[codes, moved] = Shape(
                digest(" ".join(codes)) + "_bus" * moved,
                codes,
                placed.positions[start : end + 1],
                tuple(accumulate(placed.steps[start:end], initial=0)),
            )
        return shape

    def pattern(
        self, stopping: StoppingPattern, calls: Calls, shape: Shape, mode: Mode, goes_on: bool
    ) -> Pattern:
        """`goes_on` says whether the vehicle continues as another leg."""
        locations, rules = stopping.locations, stopping.rules
        tracks = [""] * len(calls)
        if self._tracks and mode is Mode.RAIL:
            tracks = [locations[p].departure_track or locations[p].track for p in calls]
            if not goes_on:
                tracks[-1] = locations[calls[-1]].track
        before = self._placed(stopping.codes).before
        start = before[calls[0]]
        at = tuple([before[point] - start for point in calls])
        pickups = tuple([rules[p].pickup for p in calls])
        dropoffs = tuple([rules[p].dropoff for p in calls])
        key = shape, at, pickups, dropoffs, mode, self._tracks and tuple(tracks)
        if not (pattern := self._patterns.get(key)):
            stops = map(self._stop, map(shape.locations.__getitem__, at), repeat(mode), tracks)
            distances = tuple(map(shape.metres.__getitem__, at))
            pattern = self._patterns[key] = Pattern(
                tuple(stops), pickups, dropoffs, distances, shape
            )
        return pattern
