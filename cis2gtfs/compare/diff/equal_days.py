"""The days on which a train has the same trips in both feeds as on one another.

Such days need to be compared only once, so the cost follows the distinct changes and not the
length of the year. A train's own day starts after its longest pause, and not at midnight. So a
night train is whole within one day, and so is one that has moved across midnight.
"""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import NamedTuple

from cis2gtfs.base.days import DAY, NO_DAYS, Days, union
from cis2gtfs.compare.diff.runs import DatedTrip, TripWithCalls
from cis2gtfs.gtfs.clock import change_days, origin

# A trip that starts from this time until midnight reads the same when the clocks change.
_MORNING = 4 * 3600


class EqualDays(NamedTuple):
    days: Days
    # The trips of the first of those days.
    old: list[DatedTrip]
    new: list[DatedTrip]


def equal_days(
    old: Sequence[TripWithCalls],
    new: Sequence[TripWithCalls],
    wanted: Days,
    edges: Days,
    zones: Sequence[str],
    numbered: bool,
) -> Iterator[EqualDays]:
    """Split those of the wanted days on which the feeds differ.

    Each of the `edges` is wanted too. It stands alone, as a part of the train may start on a day
    that is not compared, unless all its parts start on one date. `zones` has each feed's time zone.
    """
    trips = [*old, *new]
    start_of_day = _after_longest_pause(trips, numbered)
    # How many days the train's own day is ahead of each trip's service day.
    ahead = {trip: (trip.trip.departure - start_of_day) // DAY for trip in trips}
    days = {trip: trip.trip.days.shifted(ahead[trip]) for trip in trips}
    differing = _differing(old, new, days) & (wanted | edges)
    alone = NO_DAYS if _in_one_daytime(ahead) and zones[0] == zones[1] else differing & edges
    groups = [differing - alone, *(Days.only(day) for day in alone)]
    for divider in {*days.values(), *_around_clock_changes(ahead, differing, zones[0])}:
        groups = [part for group in groups for part in (group & divider, group - divider) if part]

    def dated(side: Sequence[TripWithCalls], group: Days, zone: str) -> list[DatedTrip]:
        day = group.first
        running = ((trip, day - timedelta(ahead[trip])) for trip in side if day in days[trip])
        return [DatedTrip(trip, service, origin(service, zone)) for trip, service in running]

    for group in sorted(groups):
        yield EqualDays(group, dated(old, group, zones[0]), dated(new, group, zones[1]))


def _after_longest_pause(trips: Sequence[TripWithCalls], numbered: bool) -> int:
    """The time of day at which the first trip starts after the longest time with none under way."""
    spans = sorted(
        (
            start := trip.trip.departure % DAY,
            start + (trip.calls[-1].arrival - trip.trip.departure) * numbered,
        )
        for trip in trips
    )
    busy_until, pauses = max(end for _, end in spans) - DAY, []
    for start, end in spans:
        pauses.append((start - busy_until, start))
        busy_until = max(busy_until, end)
    return max(pauses)[1]


def _differing(
    old: Sequence[TripWithCalls], new: Sequence[TripWithCalls], days: dict[TripWithCalls, Days]
) -> Days:
    before: dict[object, Days] = {}
    after: dict[object, Days] = {}
    for trips, found in (old, before), (new, after):
        for trip in trips:
            found[trip.fingerprint] = found.get(trip.fingerprint, NO_DAYS) | days[trip]
    return union(before.get(key, NO_DAYS) ^ after.get(key, NO_DAYS) for key in before | after)


def _in_one_daytime(ahead: dict[TripWithCalls, int]) -> bool:
    """Whether all trips of the train's own day start between one morning and its midnight."""
    return len(set(ahead.values())) == 1 and all(_MORNING <= t.trip.departure < DAY for t in ahead)


def _around_clock_changes(ahead: dict[TripWithCalls, int], days: Days, zone: str) -> list[Days]:
    """Find the days on which a change of the clocks may shift the times of these trips."""
    if not days or _in_one_daytime(ahead):
        return []
    shifts = set(ahead.values())
    latest = max(trip.trip.departure for trip in ahead) // DAY
    return [
        Days.only(change).shifted(shift)
        for change in change_days(days.first.year, days.last.year, zone)
        for shift in range(min(shifts) - latest, max(shifts) + 1)
    ]
