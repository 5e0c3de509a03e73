"""The stops of each leg, with their boarding rules and their distances along its shape."""

from functools import cache

from cis2gtfs.czptt.messages import Location
from cis2gtfs.model import Access, Mode, Pattern
from cis2gtfs.timetable.places.stations import Stations
from cis2gtfs.timetable.trips.layouts import Layout


class Patterns:
    """`of(layout)` gives a pattern for each of its legs. Equal patterns are one object."""

    def __init__(self, stations: Stations, tracks: bool) -> None:
        self._placed = stations.positions
        self._tracks = tracks
        self._stop = cache(stations.stop)
        self._shared = cache(Pattern)
        self.of = cache(self._patterns)

    def _patterns(self, layout: Layout) -> tuple[Pattern, ...]:
        return tuple([self._pattern(layout, index) for index in range(len(layout.legs))])

    def _pattern(self, layout: Layout, index: int) -> Pattern:
        stopping, leg, shape = layout.stopping, layout.legs[index], layout.shapes[index]
        calls, is_last = layout.calls_of(leg), index == len(layout.legs) - 1
        # Whether its vehicle comes with passengers aboard, and whether it goes on with them.
        comes = layout.legs[index - 1].mode is leg.mode if index else layout.comes_from_beyond
        goes_on = layout.goes_beyond if is_last else layout.legs[index + 1].mode is leg.mode
        pickups = [stopping.rules[point].pickup for point in calls]
        dropoffs = [stopping.rules[point].dropoff for point in calls]
        # Whatever the message says, passengers get on where a vehicle starts and off where it ends.
        if pickups[0] is Access.NONE and not comes:
            pickups[0] = Access.REGULAR
        if dropoffs[-1] is Access.NONE and not goes_on:
            dropoffs[-1] = Access.REGULAR
        codes, mode = stopping.codes, leg.mode
        tracks = dict.fromkeys(calls, "")
        if self._tracks and mode is Mode.RAIL:
            tracks = {p: _track(stopping.locations[p], goes_on or p < calls[-1]) for p in calls}
        on_shape = [p for p in range(calls[0], calls[-1] + 1) if codes[p] in self._placed]
        metres_at = dict(zip(on_shape, shape.metres, strict=True))
        return self._shared(
            stops=tuple([self._stop(codes[point], mode, tracks[point]) for point in calls]),
            pickups=tuple(pickups),
            dropoffs=tuple(dropoffs),
            metres=tuple([metres_at[point] for point in calls]),
            shape=shape,
            runs_on=is_last and layout.runs_on,
        )


def _track(location: Location, departs: bool) -> str:
    return (departs and location.departure_track) or location.track
