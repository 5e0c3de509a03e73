"""A train that meets its replacement bus with under two minutes between them gets its own stop.

MOTIS finds such a change only if both stops allow transfers in no time. Saying that of a
station's ordinary stop would offer impossible changes between all its trains, all year.
"""

from dataclasses import replace
from functools import cache

from cis2gtfs.model import TRANSFER_SECONDS, Mode, Pattern, Trip, stays_seated
from cis2gtfs.timetable.stations import Stations


class Handovers:
    def __init__(self, stations: Stations) -> None:
        self._stations = stations
        self._moved = cache(self._move)

    def apply(self, trips: list[Trip]) -> None:
        for index in range(1, len(trips)):
            before, after = trips[index - 1], trips[index]
            if stays_seated(before, after) or after.times[0] - before.times[-1] >= TRANSFER_SECONDS:
                continue
            for position, call in (index - 1, -1), (index, 0):
                if (trip := trips[position]).route.mode is Mode.RAIL:
                    trips[position] = trip._replace(pattern=self._moved(trip.pattern, call))

    def _move(self, pattern: Pattern, call: int) -> Pattern:
        stops = list(pattern.stops)
        stops[call] = self._stations.handover_stop(stops[call])
        return replace(pattern, stops=tuple(stops))
