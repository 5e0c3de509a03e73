"""Which trip goes on as which, on the nights when the clocks change too, and their blocks."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import pairwise, product
from typing import NamedTuple

from cis2gtfs.base.days import Days
from cis2gtfs.findings import Findings
from cis2gtfs.gtfs.clock import night_copies, on_service_days
from cis2gtfs.model import Journey, Linked, Trip, stays_seated


class TripLink(NamedTuple):
    before: Trip
    after: Trip
    same_service_day: bool


def trip_links(linked: Linked, journeys: Sequence[Journey]) -> list[TripLink]:
    """List the trips that go on as another.

    `journeys` are those of `linked`, moved to their service days.
    """
    return _within(journeys) + list(_between_journeys(linked))


def _within(journeys: Sequence[Journey]) -> list[TripLink]:
    return [TripLink(*pair, True) for journey in journeys for pair in pairwise(journey.trips)]


def _between_journeys(linked: Linked) -> Iterator[TripLink]:
    journey_of = {j.trips[end].id: j for j in linked.journeys for end in (0, -1)}
    for link in linked.links:
        before, after = journey_of[link.before], journey_of[link.after]
        first, second, later = night_copies(before), night_copies(after), timedelta(link.offset)
        ordinary = link.days
        for day in sorted(first.keys() | {day - later for day in second}):
            if day in link.days:
                ordinary -= Days.only(day)
                a = first.get(day) or before._replace(days=Days.only(day))
                b = second.get(day + later) or after._replace(days=Days.only(day + later))
                yield TripLink(a.trips[-1], b.trips[0], a.days == b.days)
        if ordinary:
            yield TripLink(before.trips[-1], after.trips[0], not link.offset)


def blocks(journeys: Sequence[Journey], on_all_days: Linked) -> dict[str, str]:
    """The block of each trip that has one. `journeys` are those of the feed."""
    linked = on_service_days(on_all_days.journeys, Findings())
    return _blocks(_within(journeys), journeys) | _blocks(trip_links(on_all_days, linked), linked)


def _blocks(links: Sequence[TripLink], journeys: Sequence[Journey]) -> dict[str, str]:
    """Give the trips of one vehicle the first one's id as their block. A lone trip has none.

    A block is the trips of one service day in turn, so no two of them may run at once.
    """
    days = {trip.id: journey.days for journey in journeys for trip in journey.trips}
    block_of: dict[str, list[Trip]] = {}

    def clash(a: Trip, b: Trip) -> bool:
        return a.times[0] < b.arrival and b.times[0] < a.arrival and bool(days[a.id] & days[b.id])

    for before, after, same_service_day in links:
        if same_service_day and stays_seated(before, after):
            head, tail = (block_of.get(trip.id, [trip]) for trip in (before, after))
            if head is not tail and not any(clash(*pair) for pair in product(head, tail)):
                head += tail
                block_of |= {trip.id: head for trip in (before, *tail)}
    return {trip_id: block[0].id for trip_id, block in block_of.items()}
