"""A train that meets its replacement bus sooner than a change allows gets its own stop.

MOTIS finds such a change only if both stops allow transfers in no time. Saying that of a
station's ordinary stop would offer impossible changes between all its trains, all year.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache, reduce
from itertools import pairwise

from cis2gtfs.base.days import DAY
from cis2gtfs.model import TRANSFER_SECONDS, Journey, Link, Mode, Pattern, Trip, stays_seated
from cis2gtfs.timetable.places.stations import Stations


def with_handovers(
    journeys: Sequence[Journey], links: Iterable[Link], stations: Stations
) -> list[Journey]:
    trips = {trip.id: trip for journey in journeys for trip in journey.trips}
    meetings = [(*pair, 0) for journey in journeys for pair in pairwise(journey.trips)]
    meetings += [(trips[link.before], trips[link.after], link.offset) for link in links]
    calls: dict[str, set[int]] = {}
    for before, after, offset in meetings:
        wait = after.times[0] + offset * DAY - before.arrival
        if stays_seated(before, after):
            continue
        usual = stations.details(stations.stops[before.pattern.stops[-1]].location).transfer_seconds
        if wait < max(TRANSFER_SECONDS, usual or 0):
            for trip, call in (before, -1), (after, 0):
                if trip.route.mode is Mode.RAIL:
                    calls.setdefault(trip.id, set()).add(call)

    @cache
    def moved(pattern: Pattern, call: int) -> Pattern:
        stops = list(pattern.stops)
        stops[call] = stations.handover_stop(stops[call])
        return replace(pattern, stops=tuple(stops))

    def changed(trip: Trip) -> Trip:
        own = calls.get(trip.id)
        return trip._replace(pattern=reduce(moved, sorted(own), trip.pattern)) if own else trip

    return [
        journey._replace(trips=tuple(map(changed, journey.trips)))
        if not calls.keys().isdisjoint([trip.id for trip in journey.trips])
        else journey
        for journey in journeys
    ]
