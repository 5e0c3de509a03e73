"""The runs that differ between two feeds.

Each trip gets a fingerprint of what passengers see of it. Only the trains whose fingerprints run on
other days than before are taken out of the columns and compared.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from cis2gtfs.base.days import DAY, NO_DAYS, Days, union
from cis2gtfs.compare.diff.coverage import common_days
from cis2gtfs.compare.diff.differences import Difference, DifferenceKind, differences
from cis2gtfs.compare.diff.equal_days import equal_days
from cis2gtfs.compare.diff.linked_buses import LinkedBuses
from cis2gtfs.compare.diff.pairing import paired
from cis2gtfs.compare.diff.runs import (
    ChangedRun,
    DatedTrip,
    Run,
    Train,
    TripWithCalls,
    join_into_runs,
    train_of,
    train_test,
)
from cis2gtfs.compare.diff.stations import as_in_old
from cis2gtfs.compare.reading.feed import Feed
from cis2gtfs.compare.reading.library import pl
from cis2gtfs.gtfs.clock import origin


class _TripFingerprint(NamedTuple):
    train: Train
    # The days from its service day to its departure.
    days_late: int
    mode: str
    headsign: str
    runs_on: bool
    # A hash of its stations, times and boarding rules.
    calls: int


class Comparison:
    def __init__(self, old: Feed, new: Feed) -> None:
        self.old, self.new = old, new
        # The days on which the two can be compared. This raises an error if there are none.
        self.days = common_days(old, new)
        # Around the ends of those days, a train may have a part that only one feed can have.
        ends = self.days ^ self.days.shifted(1)
        self._edges = union(ends.shifted(shift) for shift in range(-2, 2))
        # The station of each stop, under the old feed's id where that has the station.
        self.old_stations = {key: stop.station for key, stop in old.stops.items()}
        self.new_stations = as_in_old(old, new)
        self.names = {
            stations[key]: feed.stops[stop.station].name
            for feed, stations in ((old, self.old_stations), (new, self.new_stations))
            for key, stop in feed.stops.items()
        }
        # A trip that one feed has without its times would otherwise look cancelled, or added.
        untimed = {*old.untimed, *new.untimed}
        self._before = _fingerprints(old, self.old_stations, untimed)
        self._after = _fingerprints(new, self.new_stations, untimed)
        before, after = (
            _days_by_fingerprint(old, self._before),
            _days_by_fingerprint(new, self._after),
        )
        self._differing: dict[Train, Days] = {}
        for key in before.keys() | after.keys():
            if days := before.get(key, NO_DAYS) ^ after.get(key, NO_DAYS):
                days |= days.shifted(key.days_late)
                self._differing[key.train] = self._differing.get(key.train, NO_DAYS) | days

    @cached_property
    def changes(self) -> list[ChangedRun]:
        """All changed runs, the earliest first."""
        trains = [
            train for train, differing in sorted(self._differing.items()) if differing & self.days
        ]
        before = _with_calls(self.old, self.old_stations, self._before, trains)
        after = _with_calls(self.new, self.new_stations, self._after, trains)
        found = [
            change
            for train in trains
            if before[train] or after[train]
            for change in self._of_train(before[train], after[train], bool(train[0]))
        ]
        buses = LinkedBuses(self.new, self.new_stations)
        found = [part for change in self._with_renumbered(found) for part in buses.added_to(change)]
        return sorted(found, key=lambda c: (c.days.start, self._leaves(c)))

    def on(self, change: ChangedRun, day: date) -> ChangedRun:
        """The change with its runs as they are on one of its days."""
        old = change.old and change.old.later(day - change.day, self.old.zone)
        new, with_buses = (
            run and run.later(day - change.day, self.new.zone)
            for run in (change.new, change.with_buses)
        )
        return ChangedRun(Days.only(day), day, old, new, change.differences, with_buses)

    def _leaves(self, change: ChangedRun) -> int:
        return change.run.start - origin(change.day, self.old.zone)

    def _of_train(
        self, before: list[TripWithCalls], after: list[TripWithCalls], numbered: bool
    ) -> Iterator[ChangedRun]:
        one_train, zones = train_test(before + after), (self.old.zone, self.new.zone)
        known: dict[object, tuple[Difference, ...] | None] = {}

        def runs(trips: list[DatedTrip]) -> list[Run]:
            if numbered:
                return join_into_runs(trips, one_train)
            return sorted((Run([dated]) for dated in trips), key=lambda run: run.start)

        # A train without a number is a single trip, so the edge of a feed cannot cut it in two.
        wanted, edges = self.days | self._edges, self._edges if numbered else NO_DAYS
        for equal in equal_days(before, after, wanted, edges, zones, numbered):
            for old, new in paired(*_without_equal(runs(equal.old), runs(equal.new)), numbered):
                if equal.days & edges:
                    old, new = self._within_days(old, new)
                both, left = [run for run in (old, new) if run], equal.days
                start = both[0].start
                key = tuple([(d.content, d.origin - start) for run in both for d in run.trips])
                if key not in known:
                    known[key] = _compared(old, new)
                if (found := known[key]) is None:
                    continue
                # The change is told on the old run's day, or failing that on the new one's.
                for run in both:
                    day = self.old.clock(run.start).date()
                    shift = day.toordinal() - equal.days.start
                    if told_on := left.shifted(shift) & self.days:
                        yield ChangedRun(told_on, day, old, new, found)
                    if not (left := left - told_on.shifted(-shift)):
                        break

    def _within_days(self, old: Run | None, new: Run | None) -> tuple[Run | None, Run | None]:
        """Leave out the parts of two runs that start on a day which is not compared.

        If that would leave nothing of one, both stay whole, as the train has moved across midnight.
        """
        kept: list[Run | None] = []
        for run in old, new:
            trips = []
            for _, group in groupby(run.trips if run else (), lambda dated: dated.service_day):
                part = list(group)
                if self.old.clock(part[0].start).date() in self.days:
                    trips += part
            if run and not trips:
                return old, new
            kept.append(Run(trips) if run else None)
        return kept[0], kept[1]

    def _with_renumbered(self, changes: list[ChangedRun]) -> Iterator[ChangedRun]:
        """A train that is cancelled, and added again with the same calls, has only a new number."""

        def key(change: ChangedRun) -> object:
            run = change.run
            return self._leaves(change), run.end - run.start, change.differences[0].stations

        added: dict[object, list[ChangedRun]] = {}
        for change in (change for change in changes if not change.old):
            added.setdefault(key(change), []).append(change)
        for change in (change for change in changes if change.old):
            twins = added.get(key(change), []) if added and not change.new else []
            for index, twin in enumerate(twins):
                if both := change.days & twin.days:
                    old, new = (self.on(side, both.first).run for side in (change, twin))
                    if old.calls() == new.calls():
                        stations = change.differences[0].stations
                        renumbered = Difference(DifferenceKind.RENUMBERED, stations, name=new.name)
                        yield ChangedRun(both, both.first, old, new, (renumbered,))
                        change = change._replace(days=change.days - both)
                        twins[index] = twin._replace(days=twin.days - both)
            if change.days:
                yield change
        yield from (change for twins in added.values() for change in twins if change.days)


def _compared(old: Run | None, new: Run | None) -> tuple[Difference, ...] | None:
    """How two runs differ. None means that passengers cannot tell them apart."""
    before, after = old.calls() if old else [], new.calls() if new else []
    found = differences(before, after)
    same_signs = [call.headsign for call in before] == [call.headsign for call in after]
    return None if same_signs and not found else found


def _fingerprints(
    feed: Feed, stations: Mapping[str, str], left_out: Collection[str]
) -> dict[int, _TripFingerprint]:
    """The fingerprint of each trip, by its row."""
    hashed = pl.Series([stations[stop] for stop in feed.stops], dtype=pl.String).hash()
    station = pl.lit(hashed).gather(pl.col("stop").to_physical()).alias("station")
    seen = pl.struct(station, "arrival", "departure", "pickup", "dropoff").hash()
    hashes = feed.calls.select("trip", seen=seen).group_by("trip").agg(pl.col("seen").sum())
    return {
        row: _TripFingerprint(
            train_of(trip),
            trip.departure // DAY,
            trip.route.mode,
            trip.headsign,
            trip.runs_on,
            calls,
        )
        for row, calls in hashes.sort("trip").iter_rows()
        if (trip := feed.trips[row]).id not in left_out
    }


def _days_by_fingerprint(
    feed: Feed, fingerprints: Mapping[int, _TripFingerprint]
) -> dict[_TripFingerprint, Days]:
    found: dict[_TripFingerprint, Days] = {}
    for row, key in fingerprints.items():
        days = feed.trips[row].days
        found[key] = found[key] | days if key in found else days
    return found


def _with_calls(
    feed: Feed,
    stations: Mapping[str, str],
    fingerprints: Mapping[int, _TripFingerprint],
    wanted: Iterable[Train],
) -> dict[Train, list[TripWithCalls]]:
    """Take all trips of the wanted trains out of the columns.

    A trip that is left out of one feed alone would look cancelled or added on all its days.
    """
    found: dict[Train, list[TripWithCalls]] = {train: [] for train in wanted}
    rows = [row for row, key in fingerprints.items() if key.train in found]
    for row, calls in feed.calls_of(rows).items():
        if len(calls) > 1:
            called, key = [stations[call.stop] for call in calls], fingerprints[row]
            found[key.train].append(TripWithCalls(feed.trips[row], calls, called, key))
    return found


def _without_equal(old: list[Run], new: list[Run]) -> tuple[list[Run], list[Run]]:
    """Leave out the runs that both feeds have. A run that is published twice counts as one."""
    before, after = (
        {run: tuple([(d.content.fingerprint, d.origin) for d in run.trips]) for run in side}
        for side in (old, new)
    )
    both = set(before.values()) & set(after.values())
    return [r for r in old if before[r] not in both], [r for r in new if after[r] not in both]
