"""A leg's stops, boarding rules and shape. The shape runs through every placed point."""

from bisect import bisect_left
from functools import cache
from itertools import accumulate, compress, count, repeat
from operator import sub
from typing import NamedTuple

from cis2gtfs.base.geo import metres
from cis2gtfs.base.text import digest
from cis2gtfs.model import Access, Mode, Pattern, Shape
from cis2gtfs.timetable.calls.stopping import Calls, StoppingPattern
from cis2gtfs.timetable.places.stations import Stations


class Ends(NamedTuple):
    """What a leg's vehicle does before its first call and after its last."""

    # Whether it comes with passengers aboard, and whether it goes on with them.
    comes: bool
    goes_on: bool
    # See `Pattern.runs_on`.
    runs_on: bool


class Patterns:
    """Makes patterns and shapes, sharing the equal ones."""

    def __init__(self, stations: Stations, tracks: bool) -> None:
        self._stations = stations
        self._tracks = tracks
        self._placed = stations.positions.__contains__
        self._patterns: dict[object, Pattern] = {}
        self._shapes: dict[object, Shape] = {}
        self._stop = cache(stations.stop)
        self._position = position = cache(stations.position)
        # At least a metre: consumers need distances that grow.
        self._step = cache(lambda a, b, m: max(round(metres(position(a, m), position(b, m))), 1))

    def shape(self, stopping: StoppingPattern, first: int, last: int, mode: Mode) -> Shape:
        """Make the shape from one point of a path to a later one."""
        codes = tuple(filter(self._placed, stopping.codes[first : last + 1]))
        moved = mode is Mode.BUS and not self._stations.with_bus_position.isdisjoint(codes)
        if not (shape := self._shapes.get((codes, moved))):
            modes = repeat(Mode.BUS if moved else Mode.RAIL)
            shape = self._shapes[codes, moved] = Shape(
                digest(" ".join(codes)) + "_bus" * moved,
                codes,
                tuple(map(self._position, codes, modes)),
                tuple(accumulate(map(self._step, codes, codes[1:], modes), initial=0)),
            )
        return shape

    def pattern(
        self, stopping: StoppingPattern, calls: Calls, shape: Shape, mode: Mode, ends: Ends
    ) -> Pattern:
        locations, rules = stopping.locations, stopping.rules
        tracks = [""] * len(calls)
        if self._tracks and mode is Mode.RAIL:
            tracks = [locations[p].departure_track or locations[p].track for p in calls]
            if not ends.goes_on:
                tracks[-1] = locations[calls[-1]].track
        if len(shape.locations) == calls[-1] - calls[0] + 1:
            at = tuple(map(sub, calls, repeat(calls[0])))
        else:  # The shape leaves out the points that have no position.
            placed = map(self._placed, stopping.codes[calls[0] : calls[-1] + 1])
            at = tuple(map(bisect_left, repeat(list(compress(count(calls[0]), placed))), calls))
        pickups = tuple([rules[p].pickup for p in calls])
        dropoffs = tuple([rules[p].dropoff for p in calls])
        # Whatever the message says, passengers get on where a vehicle starts and off where it ends.
        if pickups[0] is Access.NONE and not ends.comes:
            pickups = (Access.REGULAR, *pickups[1:])
        if dropoffs[-1] is Access.NONE and not ends.goes_on:
            dropoffs = (*dropoffs[:-1], Access.REGULAR)
        key = shape, at, pickups, dropoffs, mode, ends.runs_on, self._tracks and tuple(tracks)
        if not (pattern := self._patterns.get(key)):
            stops = map(self._stop, map(shape.locations.__getitem__, at), repeat(mode), tracks)
            distances = tuple(map(shape.metres.__getitem__, at))
            pattern = self._patterns[key] = Pattern(
                tuple(stops), pickups, dropoffs, distances, shape, ends.runs_on
            )
        return pattern
