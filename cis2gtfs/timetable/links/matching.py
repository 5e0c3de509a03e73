"""One train in two paths, and a replacement bus with a path of its own.

Where a journey ends, it goes on as one that starts there: of the same number within an hour, or
between train and bus of the same line within ten minutes. On any day a journey has one link at each
end, by number before line and then by the shorter wait. None leads back the way that it came.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cis2gtfs.base.days import DAY, NO_DAYS, Days
from cis2gtfs.model import NUMBER_MODULUS, Journey, Link, Mode, Stop, Trip, stays_seated

_BY_NUMBER, _BY_LINE = 0, 1
_LONGEST_WAIT = {_BY_NUMBER: 3600, _BY_LINE: 600}
# A bus need not list the points that it passes, so its bearing must tell that it turns back.
_TURNING_BACK = math.radians(45)


class _Candidate(NamedTuple):
    rule: int
    wait: int
    # Indexes of journeys.
    before: int
    after: int
    offset: int


def find_links(journeys: Sequence[Journey], stops: Mapping[str, Stop]) -> list[Link]:
    onward: dict[int, Days] = {}
    onto: dict[int, Days] = {}
    links = []
    for rule, _, first, second, offset in sorted(_candidates(journeys, stops)):
        before, after = journeys[first], journeys[second]
        free = (after.days - onto.get(second, NO_DAYS)).shifted(-offset)
        days = (before.days - onward.get(first, NO_DAYS)) & free
        if days and not _goes_back(before.trips[-1], after.trips[0], rule, stops):
            onward[first] = onward.get(first, NO_DAYS) | days
            onto[second] = onto.get(second, NO_DAYS) | days.shifted(offset)
            links.append(Link(before.trips[-1].id, after.trips[0].id, days, offset))
    return sorted(links)


def _keys(trip: Trip, station: str, by_bus: bool) -> Iterator[tuple[int, str, object]]:
    if trip.number and (number := int(trip.number) % NUMBER_MODULUS):
        yield _BY_NUMBER, station, number
    if trip.line:
        yield _BY_LINE, station, (trip.line, by_bus)


def _candidates(journeys: Sequence[Journey], stops: Mapping[str, Stop]) -> Iterator[_Candidate]:
    starts: dict[object, list[tuple[int, int]]] = {}
    for index, journey in enumerate(journeys):
        trip = journey.trips[0]
        station = stops[trip.pattern.stops[0]].station_id
        for key in _keys(trip, station, trip.route.mode is Mode.BUS):
            starts.setdefault(key, []).append((trip.times[0], index))
    for departures in starts.values():
        departures.sort()
    for index, journey in enumerate(journeys):
        trip = journey.trips[-1]
        station, arrival = stops[trip.pattern.stops[-1]].station_id, trip.arrival
        for key in _keys(trip, station, trip.route.mode is not Mode.BUS):
            if not (departures := starts.get(key, [])):
                continue
            latest = arrival + _LONGEST_WAIT[key[0]]
            for offset in range(arrival // DAY, latest // DAY + 1):
                low = bisect_left(departures, (arrival - offset * DAY, 0))
                high = bisect_right(departures, (latest - offset * DAY, len(journeys)))
                days = journey.days.shifted(offset)
                for departure, other in departures[low:high]:
                    if other != index and days & journeys[other].days:
                        wait = departure + offset * DAY - arrival
                        yield _Candidate(key[0], wait, index, other, offset)


def _goes_back(before: Trip, after: Trip, rule: int, stops: Mapping[str, Stop]) -> bool:
    came_from, goes_to = stops[before.pattern.stops[-2]], stops[after.pattern.stops[1]]
    if (
        came_from.station_id == goes_to.station_id
        or goes_to.location in before.pattern.shape.locations
        or came_from.location in after.pattern.shape.locations
    ):
        return True
    if rule == _BY_NUMBER and stays_seated(before, after):
        return False  # A train may reverse, and leave by another line.
    here = stops[before.pattern.stops[-1]].position
    squeeze = math.cos(math.radians(here.lat))
    back, forth = (
        math.atan2(stop.position.lat - here.lat, (stop.position.lon - here.lon) * squeeze)
        for stop in (came_from, goes_to)
    )
    return abs(math.remainder(back - forth, math.tau)) < _TURNING_BACK
