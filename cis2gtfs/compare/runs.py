"""A working is one train on one day: its trips and buses in turn, with their times as instants."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from cis2gtfs.base.text import clean
from cis2gtfs.compare.feed import FeedCall, FeedTrip
from cis2gtfs.model import Mode
from cis2gtfs.timetable.numbers import MODULUS

_NUMBER = re.compile(r"[0-9]{1,9}")
# The longest break within a working, and the furthest that one is taken to have moved.
_BREAK_SECONDS = _MOVED_SECONDS = 8 * 3600

# A train's number, or else 0 and its line.
Train = tuple[int, str]


def train_of(trip: FeedTrip) -> Train:
    """Replacement buses and diversions add leading digits to the number."""
    match = _NUMBER.search(trip.name)
    number = int(match[0]) % MODULUS if match else 0
    return number, "" if number else trip.route.label


@dataclass(frozen=True, slots=True, eq=False)
class Timed:
    """A trip with its calls, and with their stations under ids that both feeds share."""

    trip: FeedTrip
    calls: Sequence[FeedCall]
    stations: Sequence[str]
    # Equal for trips that passengers cannot tell apart.
    look: object


class Dated(NamedTuple):
    timed: Timed
    service_day: date
    # The instant from which its times count.
    origin: int

    @property
    def start(self) -> int:
        return self.origin + self.timed.calls[0].departure

    @property
    def end(self) -> int:
        return self.origin + self.timed.calls[-1].arrival


class Visit(NamedTuple):
    """A working's call. Where one trip ends and the next starts, that is one visit."""

    station: str
    # None where no vehicle arrives, or leaves.
    arrival: int | None
    departure: int | None
    dropoff: int | None
    pickup: int | None
    leaves_by: Mode | None

    @property
    def time(self) -> int:
        return self.departure or self.arrival or 0


@dataclass(eq=False)
class Working:
    trips: list[Dated]

    @property
    def start(self) -> int:
        return self.trips[0].start

    @property
    def end(self) -> int:
        return self.trips[-1].end

    @property
    def name(self) -> str:
        trips = [dated.timed.trip for dated in self.trips]
        trip = next((trip for trip in trips if trip.route.mode is not Mode.BUS), trips[0])
        return clean(trip.name or trip.route.label or trip.route.name or trip.id)

    @cached_property
    def offsets(self) -> list[int]:
        """For each trip, the index of its first visit."""
        offsets, last = [0], self.trips[0].timed.stations
        for dated in self.trips[1:]:
            offsets.append(offsets[-1] + len(last) - (last[-1] == dated.timed.stations[0]))
            last = dated.timed.stations
        return offsets

    def visits(self) -> list[Visit]:
        visits: list[Visit] = []
        for (timed, _, origin), offset in zip(self.trips, self.offsets, strict=True):
            mode = timed.trip.route.mode
            own = [
                Visit(station, origin + c.arrival, origin + c.departure, c.dropoff, c.pickup, mode)
                for station, c in zip(timed.stations, timed.calls, strict=True)
            ]
            came = visits.pop() if offset < len(visits) else None
            own[0] = own[0]._replace(arrival=came and came.arrival, dropoff=came and came.dropoff)
            own[-1] = own[-1]._replace(departure=None, pickup=None, leaves_by=None)
            visits += own
        return visits

    def times(self) -> dict[str, int]:
        return {
            station: origin + call.departure
            for timed, _, origin in self.trips
            for station, call in zip(timed.stations, timed.calls, strict=True)
        }


def workings(trips: Iterable[Dated], numbered: bool) -> list[Working]:
    """Of one train, in order. A trip goes on from an earlier one unless it doubles back."""
    found: list[Working] = []
    recent: list[Working] = []
    for dated in sorted(trips, key=lambda d: (d.start, d.end, d.timed.trip.id)):
        recent = [w for w in recent if numbered and dated.start - w.end <= _BREAK_SECONDS]
        stations = dated.timed.stations
        before = [
            working
            for working in recent
            if working.end <= dated.start
            and not any(stations[1] in earlier.timed.stations for earlier in working.trips)
        ]
        if before:
            max(
                before, key=lambda w: (w.trips[-1].timed.stations[-1] == stations[0], w.end)
            ).trips.append(dated)
        else:
            found.append(Working([dated]))
            recent.append(found[-1])
    return found


def paired(
    old: Sequence[Working], new: Sequence[Working], numbered: bool
) -> Iterator[tuple[Working | None, Working | None]]:
    """Each working with the one of the other feed that is nearest to it in time, if any."""
    starts, candidates = [working.start for working in new], []
    longest = max((working.end - working.start for working in new), default=0)
    for a, before in enumerate(old):
        first = bisect_left(starts, before.start - longest - _MOVED_SECONDS)
        near = range(first, bisect_right(starts, before.end + _MOVED_SECONDS))
        times = before.times() if near else {}
        for b in near:
            if (distance := _distance(times, new[b].times(), numbered)) is not None:
                candidates.append((distance, a, b))
    left, right = dict(enumerate(old)), dict(enumerate(new))
    for _, a, b in sorted(candidates):
        if a in left and b in right:
            yield left.pop(a), right.pop(b)
    yield from ((working, None) for working in left.values())
    yield from ((None, working) for working in right.values())


def _distance(
    old: Mapping[str, int], new: Mapping[str, int], numbered: bool
) -> tuple[bool, int, int] | None:
    """None if they cannot be one working."""
    shared = [station for station in old if station in new]
    if len(shared) < (1 if numbered else 2) or new[shared[0]] > new[shared[-1]]:
        return None
    gaps = sorted([abs(new[station] - old[station]) for station in shared])
    moved = gaps[len(gaps) // 2]
    return (len(shared) < 2, moved, -len(shared)) if moved <= _MOVED_SECONDS else None
