"""A run is one train on one day: its trips and buses in turn, with their times as instants."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from cis2gtfs.base.days import Days
from cis2gtfs.base.text import clean
from cis2gtfs.compare.diff.calls import RunCall
from cis2gtfs.compare.diff.differences import Difference
from cis2gtfs.compare.reading.feed import FeedCall, FeedTrip
from cis2gtfs.gtfs.clock import origin
from cis2gtfs.model import NUMBER_MODULUS, Mode

_NUMBER = re.compile(r"[0-9]{1,9}")
# Trips of one number that are further apart than this are two runs.
_LONGEST_BREAK_SECONDS = 8 * 3600

# A train's number, or else 0 and its line.
Train = tuple[int, str]


def number_in(name: str) -> int:
    """A train's number, or 0. The digits that a bus or a diversion puts in front are ignored."""
    match = _NUMBER.search(name)
    return int(match[0]) % NUMBER_MODULUS if match else 0


def train_of(trip: FeedTrip) -> Train:
    number = number_in(trip.name)
    return number, "" if number else trip.route.label


@dataclass(frozen=True, slots=True, eq=False)
class TripWithCalls:
    trip: FeedTrip
    calls: Sequence[FeedCall]
    # The station of each call, under an id that both feeds share.
    stations: Sequence[str]
    # This is equal for trips that passengers cannot tell apart.
    fingerprint: object


class DatedTrip(NamedTuple):
    content: TripWithCalls
    service_day: date
    # The instant from which its times count.
    origin: int

    @property
    def trip(self) -> FeedTrip:
        return self.content.trip

    @property
    def start(self) -> int:
        return self.origin + self.content.calls[0].departure

    @property
    def end(self) -> int:
        return self.origin + self.content.calls[-1].arrival


@dataclass(eq=False)
class Run:
    trips: list[DatedTrip]

    @property
    def start(self) -> int:
        return self.trips[0].start

    @property
    def end(self) -> int:
        return self.trips[-1].end

    @property
    def name(self) -> str:
        trips = [dated.trip for dated in self.trips]
        trip = next((trip for trip in trips if trip.route.mode is not Mode.BUS), trips[0])
        return clean(trip.name or trip.route.label or trip.route.name or trip.id)

    @cached_property
    def offsets(self) -> list[int]:
        """For each trip, the index of its first call among the calls of the run."""
        offsets, last = [0], self.trips[0].content.stations
        for dated in self.trips[1:]:
            offsets.append(offsets[-1] + len(last) - (last[-1] == dated.content.stations[0]))
            last = dated.content.stations
        return offsets

    def calls(self) -> list[RunCall]:
        calls: list[RunCall] = []
        for (content, _, start), offset in zip(self.trips, self.offsets, strict=True):
            shown = content.trip.route.mode, content.trip.headsign
            of_trip = [
                RunCall(
                    station, start + c.arrival, start + c.departure, c.dropoff, c.pickup, *shown
                )
                for station, c in zip(content.stations, content.calls, strict=True)
            ]
            came = calls.pop() if offset < len(calls) else None
            of_trip[0] = of_trip[0]._replace(
                arrival=came and came.arrival, dropoff=came and came.dropoff
            )
            of_trip[-1] = of_trip[-1]._replace(leaves_by=None)
            if not content.trip.runs_on:
                of_trip[-1] = of_trip[-1]._replace(departure=None, pickup=None, headsign="")
            calls += of_trip
        return calls

    def has(self, trip: FeedTrip) -> bool:
        return any(dated.trip is trip for dated in self.trips)

    def times(self) -> dict[str, int]:
        """The instant at which it leaves each station."""
        return {
            station: start + call.departure
            for content, _, start in self.trips
            for station, call in zip(content.stations, content.calls, strict=True)
        }

    def later(self, days: timedelta, zone: str) -> "Run":
        """The same trips on another day."""
        moved = ((dated.content, dated.service_day + days) for dated in self.trips)
        return Run([DatedTrip(content, day, origin(day, zone)) for content, day in moved])


class ChangedRun(NamedTuple):
    """What became of one train, on all the days on which it changed in this way."""

    # The days on which it leaves its first call.
    days: Days
    # The day that the runs are given for.
    day: date
    old: Run | None
    new: Run | None
    # This is empty if only its destination is another, which `diff` does not list.
    differences: tuple[Difference, ...]
    # The new run together with the buses that stand in for it under other numbers, if it has any.
    with_buses: Run | None = None

    @property
    def offered(self) -> Run | None:
        """What passengers get in place of the old run."""
        return self.with_buses or self.new

    @property
    def runs(self) -> list[Run]:
        return [run for run in (self.old, self.offered) if run]

    @property
    def run(self) -> Run:
        """The old run, or the new one if the train was added."""
        return self.runs[0]


def join_into_runs(
    trips: Iterable[DatedTrip], one_train: Callable[[TripWithCalls, TripWithCalls], bool]
) -> list[Run]:
    """Join the trips of one number, in the order of time. A trip that doubles back is a new run.

    A trip may go on from a station other than where the last one ended, if `one_train` says so.
    """
    found: list[Run] = []
    recent: list[Run] = []
    for dated in sorted(trips, key=lambda d: (d.start, d.end, d.trip.id)):
        recent = [run for run in recent if dated.start - run.end <= _LONGEST_BREAK_SECONDS]
        stations = dated.content.stations
        before = [
            run
            for run in recent
            if run.end <= dated.start
            and not any(stations[1] in earlier.content.stations for earlier in run.trips)
            and one_train(run.trips[-1].content, dated.content)
        ]
        if before:
            best = max(
                before, key=lambda r: (r.trips[-1].content.stations[-1] == stations[0], r.end)
            )
            best.trips.append(dated)
        else:
            found.append(Run([dated]))
            recent.append(found[-1])
    return found


def train_test(trips: Sequence[TripWithCalls]) -> Callable[[TripWithCalls, TripWithCalls], bool]:
    """Make a test of whether two of these trips, which share a number, can be parts of one train.

    Some feeds number the trips of every route from 1. So trips belong together only through a
    common route, two common stations or a meeting end to end, directly or by way of other trips.
    """
    groups: dict[TripWithCalls, TripWithCalls] = {}

    def touch(a: TripWithCalls, b: TripWithCalls) -> bool:
        return (
            a.trip.route.id == b.trip.route.id
            or a.stations[-1] == b.stations[0]
            or b.stations[-1] == a.stations[0]
            or len(set(a.stations).intersection(b.stations)) > 1
        )

    def group_of(trip: TripWithCalls) -> TripWithCalls:
        if trip not in groups:
            groups[trip], reached = trip, [trip]
            for member in reached:
                more = [other for other in trips if other not in groups and touch(member, other)]
                groups.update(dict.fromkeys(more, trip))
                reached += more
        return groups[trip]

    return lambda a, b: touch(a, b) or group_of(a) is group_of(b)
