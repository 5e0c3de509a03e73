"""The buses that stand in for a train under a number of their own.

Only the new feed's transfers tell that such a bus belongs to the train. Without them, the train
would be told as cut short although its passengers get there.
"""

from collections.abc import Iterator, Mapping
from datetime import timedelta
from functools import cache

from cis2gtfs.base.days import Days
from cis2gtfs.compare.diff.differences import DifferenceKind, differences
from cis2gtfs.compare.diff.runs import ChangedRun, DatedTrip, Run, TripWithCalls
from cis2gtfs.compare.reading.feed import Feed, FeedTrip
from cis2gtfs.gtfs.clock import origin
from cis2gtfs.model import Mode

# A link names no day. It means the run of the bus that meets the train within this time.
_LONGEST_WAIT_SECONDS = 4 * 3600


class LinkedBuses:
    def __init__(self, new: Feed, stations: Mapping[str, str]) -> None:
        self._feed, self._stations = new, stations
        self._with_calls = cache(self._read_calls)

    def added_to(self, change: ChangedRun) -> Iterator[ChangedRun]:
        """The same change, split by the days on which a bus serves the section that it loses."""
        lost = {
            station
            for difference in change.differences
            if difference.kind is DifferenceKind.CUT_SHORT
            for station in difference.stations
        }
        run = change.offered
        if not (lost and run and change.old):
            yield change
            return
        for bus, days in self._meeting(run, change):
            both = days & change.days
            if both and len(lost.intersection(bus.content.stations)) > 1:
                longer = Run(sorted([*run.trips, bus], key=lambda dated: dated.start))
                found = differences(change.old.calls(), longer.calls())
                yield from self.added_to(
                    change._replace(days=both, differences=found, with_buses=longer)
                )
                change = change._replace(days=change.days - both)
        if change.days:
            yield change

    def _meeting(self, run: Run, change: ChangedRun) -> Iterator[tuple[DatedTrip, Days]]:
        """Each bus that is linked to the run, with the days of the change on which it would run."""
        for dated in run.trips:
            for trip in self._feed.links.get(dated.trip.id, ()):
                for shift in (-1, 0, 1) if trip.route.mode is Mode.BUS else ():
                    day = dated.service_day + timedelta(shift)
                    bus = DatedTrip(self._with_calls(trip), day, origin(day, self._feed.zone))
                    wait = max(bus.start - dated.end, dated.start - bus.end)
                    overlaps = any(
                        part.start < bus.end and bus.start < part.end for part in run.trips
                    )
                    if wait <= _LONGEST_WAIT_SECONDS and not overlaps and not run.has(trip):
                        yield bus, trip.days.shifted((change.day - day).days)

    def _read_calls(self, trip: FeedTrip) -> TripWithCalls:
        calls = self._feed.calls_of([trip.row])[trip.row]
        return TripWithCalls(trip, calls, [self._stations[call.stop] for call in calls], trip.id)
