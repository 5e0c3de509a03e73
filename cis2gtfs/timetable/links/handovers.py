"""A train that meets its replacement bus sooner than a change allows gets its own stop.

MOTIS finds such a change only if both stops allow transfers in no time. Saying that of a
station's ordinary stop would offer impossible changes between all its trains, all year.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

from cis2gtfs.base.days import DAY
from cis2gtfs.model import TRANSFER_SECONDS, Journey, Link, Mode, Pattern, Trip, stays_seated
from cis2gtfs.timetable.places.stations import APART_METRES, Stations


def with_handovers(
    journeys: Sequence[Journey], links: Iterable[Link], stations: Stations
) -> list[Journey]:
    # For the id of a train's trip, which of its ends need the stop: 0 its first, -1 its last.
    ends: dict[str, set[int]] = {}
    for before, after, wait in _changes_of_vehicle(journeys, links):
        usual = stations.details(before.pattern.stops[-1].location).transfer_seconds
        if wait < max(TRANSFER_SECONDS, usual or 0):
            for trip, end in (before, -1), (after, 0):
                if trip.route.mode is Mode.RAIL:
                    ends.setdefault(trip.id, set()).add(end)
    at_handover = cache(_at_handover)

    def moved(trip: Trip) -> Trip:
        for end in sorted(ends.get(trip.id, ())):
            trip = trip._replace(pattern=at_handover(trip.pattern, end))
        return trip

    result = []
    for journey in journeys:
        if any(trip.id in ends for trip in journey.trips):
            journey = journey._replace(trips=tuple([moved(trip) for trip in journey.trips]))
        result.append(journey)
    return result


def _changes_of_vehicle(
    journeys: Sequence[Journey], links: Iterable[Link]
) -> Iterator[tuple[Trip, Trip, int]]:
    """Give the two trips of each change, and the seconds between them."""
    trips = {trip.id: trip for journey in journeys for trip in journey.trips}
    meetings = [
        (before, after, 0) for journey in journeys for before, after in pairwise(journey.trips)
    ]
    meetings += [(trips[link.before], trips[link.after], link.offset) for link in links]
    for before, after, offset in meetings:
        if not stays_seated(before, after):
            yield before, after, after.times[0] + offset * DAY - before.arrival


def _at_handover(pattern: Pattern, call: int) -> Pattern:
    stops = list(pattern.stops)
    usual = stops[call]
    north, east = usual.aside
    aside = north + APART_METRES, east
    stops[call] = usual._replace(id=f"{usual.id}_handover", aside=aside, for_handover=True)
    return replace(pattern, stops=tuple(stops))
