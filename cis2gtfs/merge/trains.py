"""Our trips joined into whole trains, as the links of transfers.txt join them on each day."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cis2gtfs.base.days import DAY, Days, union
from cis2gtfs.merge.places import Stop
from cis2gtfs.merge.references import Tables, rows_of
from cis2gtfs.merge.trips import Call, Trip

TIMED, IN_SEAT = "1", "4"
# A link names no day. It means the run of the second trip that leaves within this time.
_LONGEST_WAIT_SECONDS = 4 * 3600


class TripCall(NamedTuple):
    trip: Trip
    call: Call


class Visit(NamedTuple):
    """A train at a station. Where one of its trips ends and the next starts, that is one visit."""

    station: str
    # Seconds from the midnight before the train's first departure.
    arrival: int
    departure: int
    # These are None where the train starts, and where it ends.
    arriving: TripCall | None
    leaving: TripCall | None


@dataclass(frozen=True, eq=False)
class Train:
    # The days of its first departure.
    days: Days
    trips: list[Trip]
    numbers: set[int]
    visits: list[Visit]


# A trip, and by how many days its service day follows that of another.
_Leg = tuple[Trip, int]


def whole_trains(trips: Sequence[Trip], tables: Tables, stops: Mapping[str, Stop]) -> list[Train]:
    onward = _onward(trips, tables)
    continued: dict[Trip, list[Days]] = defaultdict(list)
    for before, legs in onward.items():
        for after, later in legs:
            continued[after].append(before.days.shifted(later))

    def chains(legs: list[_Leg], days: Days) -> Iterator[Train]:
        last, offset = legs[-1]
        for after, later in onward.get(last, ()):
            both = days & after.days.shifted(-offset - later)
            if both and all(after is not trip for trip, _ in legs):
                yield from chains([*legs, (after, offset + later)], both)
                days -= both
        if days:
            yield _train(legs, days, stops)

    return [
        train
        for trip in trips
        for train in chains([(trip, 0)], trip.days - union(continued.get(trip, ())))
    ]


def _onward(trips: Sequence[Trip], tables: Tables) -> dict[Trip, list[_Leg]]:
    """The trips that each trip goes on as."""
    by_id, onward = {trip.id: trip for trip in trips}, defaultdict(list)
    columns = "from_trip_id", "to_trip_id", "transfer_type"
    for first, second, kind in rows_of(tables, "transfers", *columns).iter_rows():
        if kind in (TIMED, IN_SEAT) and first in by_id and second in by_id:
            before, after = by_id[first], by_id[second]
            earlier, wait = divmod(after.calls[0].departure - before.calls[-1].arrival, DAY)
            if wait <= _LONGEST_WAIT_SECONDS:
                onward[before].append((after, -earlier))
    return onward


def _train(legs: Sequence[_Leg], days: Days, stops: Mapping[str, Stop]) -> Train:
    late = legs[0][0].calls[0].departure // DAY
    visits: list[Visit] = []
    for trip, offset in legs:
        start, first, last = (offset - late) * DAY, trip.calls[0], trip.calls[-1]
        for call in trip.calls:
            here, station = TripCall(trip, call), stops[call.stop].station
            arrival, arriving = start + call.arrival, None if call is first else here
            if call is first and visits and visits[-1].station == station:
                _, arrival, _, arriving, _ = visits.pop()
            leaving = None if call is last else here
            visits.append(Visit(station, arrival, start + call.departure, arriving, leaving))
    trips = [trip for trip, _ in legs]
    return Train(days.shifted(late), trips, {trip.number for trip in trips} - {0}, visits)
